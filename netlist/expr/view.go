package expr

import (
	"sync"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/private"
)

type shared = private.Part[view]

var _ = &(&Program{}).shared // used through private.Of, which the linter cannot see

// view is what private.Of shows of a Program to the module's other packages: where its expressions have corners.
type view struct {
	graph     *compiler.Graph
	results   []value
	inputs    int
	constants [][]float64

	once       sync.Once
	conditions *compiler.Conditions
}

// Data returns what the program's variables are read from, and the number of the time among its globals.
func (v *view) Data() (data compiler.Data, time int) {
	return compiler.Data{Columns: v.constants}, timeGlobal
}

// Conditions returns those on the inputs numbered below watched, which must be the same in every call.
func (v *view) Conditions(watched int) *compiler.Conditions {
	v.once.Do(func() {
		v.conditions = v.graph.FindConditions(v.results, v.inputs, func(input int) bool { return input < watched })
	})
	return v.conditions
}

// Timeline returns the expressions as functions of time, or nil if they are none.
func (v *view) Timeline() *compiler.Timeline { return v.graph.NewTimeline(v.results, timeGlobal) }
