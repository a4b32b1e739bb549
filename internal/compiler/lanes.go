package compiler

// Lanes runs a program for a few instances at a time that the caller picks. Each
// lane holds one instance. Lanes serves one goroutine.
type Lanes struct {
	// Instances gives each lane's instance, and so its columns.
	Instances []int32
	// In and Out hold, for each input and each output, a value for each lane.
	// Run leaves In as it is. Out must not be written to.
	In, Out [][]float64

	program   *Program
	registers blocks
	// One lane's inputs, outputs and registers, for the scalar path.
	in, out, scalars []float64
}

// NewLanes returns BlockSize lanes.
func (p *Program) NewLanes() *Lanes {
	l := &Lanes{
		Instances: make([]int32, BlockSize), program: p, registers: blocks{make([]float64, p.registers*BlockSize), BlockSize},
		in: make([]float64, p.inputs), out: make([]float64, len(p.outputs)), scalars: make([]float64, p.registers),
	}
	for r, number := range p.fixed {
		l.scalars[r] = number
		fill(l.registers.at(int32(r)), number)
	}
	for range p.inputs {
		l.In = append(l.In, make([]float64, BlockSize))
	}
	for _, r := range p.outputs {
		l.Out = append(l.Out, l.registers.at(r))
	}
	return l
}

// Run fills Out for the first count lanes.
func (l *Lanes) Run(data *Data, count int) {
	if count < fewInstances {
		for lane := range count {
			l.runOne(data, lane)
		}
		return
	}
	for _, ld := range l.program.loads {
		switch target := l.registers.at(ld.register)[:count]; ld.Kind {
		case Input:
			copy(target, l.In[ld.Index])
		case Global:
			fill(target, data.Globals[ld.Index])
		default:
			column := data.column(ld.Variable)
			for lane := range target {
				target[lane] = column[l.Instances[lane]]
			}
		}
	}
	l.program.execute(count, l.registers)
}

func (l *Lanes) runOne(data *Data, lane int) {
	for k, column := range l.In {
		l.in[k] = column[lane]
	}
	l.program.runOne(data, int(l.Instances[lane]), l.in, l.out, l.scalars)
	for k, column := range l.Out {
		column[lane] = l.out[k]
	}
}
