package expr

import "github.com/pinch-sim/pinch/internal/compiler"

// Lanes computes expressions, without derivatives, for a few instances at a time
// that the caller picks. Each lane holds one instance. Lanes serves one goroutine.
type Lanes struct {
	// Instances gives each lane's instance, and so its constants.
	Instances []int32
	// In and Out hold, for each input and each expression, a value for each lane.
	// Run leaves In as it is. Out must not be written to.
	In, Out [][]float64

	code  *compiler.Program
	data  compiler.Data
	lanes *compiler.Lanes
}

// NewLanes compiles trees as Compile does.
func NewLanes(trees []*Node, inputs int, constants [][]float64) (*Lanes, error) {
	t := newTranslator(constants, 0)
	results, err := t.lowerAll(trees)
	if err != nil {
		return nil, err
	}
	return (&Lanes{code: t.Compile(results, inputs, 0), data: compiler.Data{Columns: constants}}).Another(), nil
}

// Another returns Lanes with the same expressions, for another goroutine.
func (l *Lanes) Another() *Lanes {
	lanes := l.code.NewLanes()
	return &Lanes{lanes.Instances, lanes.In, lanes.Out, l.code, l.data, lanes}
}

// Run fills Out for the first count lanes. The time is 0.
func (l *Lanes) Run(count int) {
	l.lanes.Instances, l.lanes.In = l.Instances, l.In
	l.lanes.Run(&l.data, count)
}
