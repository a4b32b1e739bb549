package expr

// Lanes computes expressions, without derivatives, for a few instances at a time
// that the caller picks. Each lane holds one instance. Lanes serves one goroutine.
type Lanes struct {
	// Instances gives each lane's instance, and so its constants.
	Instances []int32
	// In and Out hold, for each input and each expression, a value for each lane.
	// Run leaves In as it is. Out must not be written to.
	In, Out [][]float64

	program   *Program
	registers []float64
	// One lane's inputs, outputs and registers, for the scalar path.
	in, out, scalars []float64
}

// NewLanes compiles trees as Compile does. They may share subtrees to any depth.
func NewLanes(trees []*Node, inputs int, constants [][]float64) (*Lanes, error) {
	c := newCompiler(inputs, constants, 0)
	c.lowered = map[*Node]value{}
	results, err := c.lowerAll(trees)
	if err != nil {
		return nil, err
	}
	p := &Program{inputs: inputs}
	c.allocate(p, results)
	return (&Lanes{program: p}).Another(), nil
}

// Another returns Lanes with the same expressions, for another goroutine.
func (l *Lanes) Another() *Lanes {
	p := l.program
	other := &Lanes{
		Instances: make([]int32, blockSize), program: p, registers: make([]float64, p.Scratch(blockSize)),
		in: make([]float64, p.inputs), out: make([]float64, len(p.outputs)), scalars: make([]float64, p.registers),
	}
	for r, number := range p.fixed {
		other.scalars[r] = number
		fill(blockAt(other.registers, int32(r))[:], number)
	}
	for range p.inputs {
		other.In = append(other.In, make([]float64, blockSize))
	}
	for _, r := range p.outputs {
		other.Out = append(other.Out, blockAt(other.registers, r)[:])
	}
	return other
}

// fewLanes is the count below which the scalar path is the quicker.
const fewLanes = 3

// Run fills Out for the first count lanes. The time is 0.
func (l *Lanes) Run(count int) {
	if count < fewLanes {
		for lane := range count {
			l.runOne(lane)
		}
		return
	}
	for _, ld := range l.program.loads {
		switch target := blockAt(l.registers, ld.register)[:count]; {
		case ld.column != nil:
			for lane := range target {
				target[lane] = ld.column[l.Instances[lane]]
			}
		case ld.input == timeInput:
			clear(target)
		default:
			copy(target, l.In[ld.input])
		}
	}
	l.program.execute(count, l.registers)
}

func (l *Lanes) runOne(lane int) {
	for k, column := range l.In {
		l.in[k] = column[lane]
	}
	l.program.runOne(0, int(l.Instances[lane]), l.in, l.out, l.scalars)
	for k, column := range l.Out {
		column[lane] = l.out[k]
	}
}
