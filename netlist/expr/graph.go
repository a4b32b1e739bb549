package expr

import "github.com/pinch-sim/pinch/internal/compiler"

type value = compiler.Value

func known(number float64) value { return compiler.Known(number) }

var zero, one = known(0), known(1)

// graph gives a deck's functions their meanings. If Exact, they are those of .param, and else those of behavioural sources.
type graph struct {
	compiler.Graph
	dialect Dialect
}
