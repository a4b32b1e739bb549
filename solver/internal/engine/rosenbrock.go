package engine

import (
	"slices"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// A multirate device's whole time step is one compiled expression, so that it runs on vectors
// of devices and skips the zeros of their Jacobian. The method is RODAS (Hairer and Wanner,
// Solving Ordinary Differential Equations II): of order 4, L-stable, and without iteration. For y' = f(t,y),
//
//	(I − γhJ)·kᵢ = γh·f(t + αᵢh, y + Σ aᵢⱼkⱼ) + γ·Σ cᵢⱼkⱼ + γ·dᵢh²·∂f/∂t
//
// The last stage is at a solution of order 3, and its k is the correction to order 4.
const rodasGamma = 0.25

var rodasStages = [...]struct {
	alpha, d float64
	a, c     []float64
}{
	{0, 0.25, nil, nil},
	{0.386, -0.1043, []float64{1.544}, []float64{-5.6688}},
	{0.21, 0.1035, []float64{0.9466785280815826, 0.2557011698983284}, []float64{-2.430093356833875, -0.2063599157091915}},
	{0.63, -0.0362, []float64{3.314825187068521, 2.896124015972201, 0.9986419139977817},
		[]float64{-0.1073529058151375, -9.594562251023355, -20.47028614809616}},
	{1, 0, []float64{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
		[]float64{7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160}},
	{1, 0, []float64{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1},
		[]float64{8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054}},
}

// stepper computes one step in each lane. Its slices are columns of the Lanes.
type stepper struct {
	*expr.Lanes
	// Inputs: the voltage and its slope in time, the length of the step, and the states and then the modes.
	voltage, slope, h []float64
	values            [][]float64

	// begun are the values once the modes that were due have changed, and ended the states after the step.
	begun, ended           [][]float64
	startGuards, endGuards [][]float64
	startGuard, endGuard   []float64 // the largest
	ratio, current         []float64 // the error in tolerances, and the current at the end
}

func newStepper(lanes *expr.Lanes, states, modes int) *stepper {
	in, out := lanes.In, lanes.Out
	take := func(count int) (columns [][]float64) {
		columns, out = out[:count], out[count:]
		return columns
	}
	return &stepper{
		Lanes: lanes, voltage: in[0], values: in[1 : len(in)-2], h: in[len(in)-2], slope: in[len(in)-1],
		begun: take(states + modes), ended: take(states), startGuards: take(modes), endGuards: take(modes),
		startGuard: take(1)[0], endGuard: take(1)[0], ratio: take(1)[0], current: take(1)[0],
	}
}

type tree = *expr.Node

func add(a, b tree) tree           { return expr.Apply("+", a, b) }
func sub(a, b tree) tree           { return expr.Apply("-", a, b) }
func mul(a, b tree) tree           { return expr.Apply("*", a, b) }
func div(a, b tree) tree           { return expr.Apply("/", a, b) }
func abs(a tree) tree              { return expr.Apply("abs", a) }
func times(k float64, a tree) tree { return mul(expr.Literal(k), a) }
func largest(trees ...tree) tree   { return expr.Apply("max", trees...) }

// substitution returns a function that puts the given trees in the place of a tree's inputs.
func substitution(inputs []tree) func(tree) tree {
	inputs, done := slices.Clone(inputs), map[tree]tree{}
	var substitute func(tree) (tree, error)
	substitute = func(n tree) (tree, error) {
		if n.Kind == expr.Input {
			return inputs[n.Index], nil
		}
		if done[n] == nil {
			done[n], _ = n.MapArgs(substitute)
		}
		return done[n], nil
	}
	return func(n tree) tree {
		n, _ = substitute(n)
		return n
	}
}

// compileStep returns the Lanes for newStepper. relative is the tolerance.
func compileStep(eq *devices.Equations, relative float64) (*expr.Lanes, error) {
	n := len(eq.States)
	start := make([]tree, 1+n+len(eq.Modes)+2)
	for k := range start {
		start[k] = &expr.Node{Kind: expr.Input, Index: k}
	}
	for k, mode := range eq.Modes {
		at := substitution(start)
		start[1+n+k] = expr.Apply("if", expr.Apply("gt0", at(mode.Guard)), at(mode.Next), start[1+n+k])
	}
	for k, state := range eq.States {
		start[1+k] = state.Bounded
	}
	end, ratio := rodasStep(eq, start, relative)
	atStart, atEnd := substitution(start), substitution(end)
	var startGuards, endGuards []tree
	for _, mode := range eq.Modes {
		startGuards, endGuards = append(startGuards, atStart(mode.Guard)), append(endGuards, atEnd(mode.Guard))
	}
	none := expr.Literal(-1)
	totals := []tree{largest(append(startGuards, none)...), largest(append(endGuards, none)...), ratio, atEnd(eq.Current)}
	return expr.NewLanes(slices.Concat(start[1:len(start)-2], end[1:1+n], startGuards, endGuards, totals), len(start), eq.Constants)
}

// rodasStep returns the inputs as they are at the end of the step, and its error in tolerances.
func rodasStep(eq *devices.Equations, start []tree, relative float64) (end []tree, ratio tree) {
	n, h, slope := len(eq.States), start[len(start)-2], start[len(start)-1]
	gammaH, ramp, first := times(rodasGamma, h), mul(slope, h), ratesAt(eq, start)
	matrix := make([][]tree, n)
	for i, rate := range first {
		for j := range n {
			matrix[i] = append(matrix[i], mul(times(-1, gammaH), expr.Slope(rate, start[1+j])))
		}
		matrix[i][i] = add(expr.Literal(1), matrix[i][i])
	}
	factorTrees(matrix)

	var stages [][]tree
	var rates []tree
	for _, stage := range rodasStages {
		end = slices.Clone(start)
		end[0] = add(start[0], times(stage.alpha, ramp))
		for j, a := range stage.a {
			for i := range n {
				end[1+i] = add(end[1+i], times(a, stages[j][i]))
			}
		}
		rates = ratesAt(eq, end)
		k := make([]tree, n)
		for i, rate := range rates {
			k[i] = mul(gammaH, add(rate, times(stage.d, mul(expr.Slope(first[i], start[0]), ramp))))
			for j, c := range stage.c {
				k[i] = add(k[i], times(rodasGamma*c, stages[j][i]))
			}
		}
		stages = append(stages, solveTrees(matrix, k))
	}

	bends := make([]tree, n)
	for i := range bends {
		bends[i] = sub(sub(end[1+i], start[1+i]), mul(times(0.5, h), add(first[i], rates[i])))
	}
	bends = solveTrees(matrix, solveTrees(matrix, bends))

	var errors []tree
	for i, state := range eq.States {
		m := move{h: h, scale: state.Scale, from: start[1+i], near: end[1+i], correction: stages[len(stages)-1][i], firstRate: first[i], lastRate: rates[i], bend: bends[i]}
		end[1+i], errors = add(m.near, m.correction), append(errors, m.ratio(relative))
	}
	return end, largest(append(errors, expr.Literal(0))...)
}

func ratesAt(eq *devices.Equations, inputs []tree) (rates []tree) {
	at := substitution(inputs)
	for _, state := range eq.States {
		rates = append(rates, at(state.Rate))
	}
	return rates
}

// move is one state in one step. The last stage is at near. The bend is by how much
// the trapezoidal rule misses the move, without the part that (I − γhJ)⁻² shows to be stiff.
type move struct{ h, scale, from, near, correction, firstRate, lastRate, bend tree }

const (
	// The correction is the error of the solution that is not used, so it may exceed each part
	// of a state's tolerance. With these factors a run's error is that of the circuit's own states, or less.
	changeExcess, scaleExcess = 80, 8
	// A Jacobian that is too stiff for the step's end damps the move and its error
	// estimate alike. So 1 − γhJ may change by only this part, unless the state hardly moves.
	maxStiffnessChange = 0.15
	// maxReach is the part of its scale that a state may move, so that a step passes nothing unseen.
	maxReach = 0.25
	// Across a kink in the rate, such as a threshold, the correction can vanish by
	// chance. The bend does not, so it may be only this part of the change, plus so many tolerances.
	maxBend, bendExcess = 0.1, 20
)

// ratio returns the largest of the error and the spans above, each over its limit. The error goes with h⁴, so the spans are made to as well.
func (m move) ratio(relative float64) tree {
	zero, change := expr.Literal(0), abs(sub(add(m.near, m.correction), m.from))
	tolerance := add(times(relative, add(times(changeExcess*stateChangeShare, change), times(scaleExcess*stateScaleShare, m.scale))), times(stateRounding, abs(m.from)))
	firstSpan, lastSpan := mul(m.h, expr.Slope(m.firstRate, m.from)), mul(m.h, expr.Slope(m.lastRate, m.near))
	moves := expr.Apply("<", tolerance, mul(m.h, largest(abs(m.firstRate), abs(m.lastRate))))
	stiffening := div(abs(sub(lastSpan, firstSpan)), add(expr.Literal(1/rodasGamma), abs(firstSpan)))
	span := largest(
		expr.Apply("if", m.firstRate, times(1/maxGrowthSpan, firstSpan), zero),
		expr.Apply("if", moves, times(1/maxStiffnessChange, stiffening), zero),
		div(change, times(maxReach, largest(m.scale, abs(m.from)))))
	bending := div(abs(m.bend), add(times(maxBend, change), times(bendExcess, tolerance)))
	return largest(div(abs(m.correction), tolerance), expr.Apply("sqr", largest(bending, expr.Apply("sqr", span))))
}

// factorTrees replaces a matrix by its LU factors. It needs no pivoting: a short enough step makes it the identity.
func factorTrees(m [][]tree) {
	for k := range m {
		for i := k + 1; i < len(m); i++ {
			m[i][k] = div(m[i][k], m[k][k])
			for j := k + 1; j < len(m); j++ {
				m[i][j] = sub(m[i][j], mul(m[i][k], m[k][j]))
			}
		}
	}
}

// solveTrees overwrites b with the solution, and returns it.
func solveTrees(factors [][]tree, b []tree) []tree {
	for i, row := range factors {
		for j := range i {
			b[i] = sub(b[i], mul(row[j], b[j]))
		}
	}
	for i, row := range slices.Backward(factors) {
		for j := i + 1; j < len(b); j++ {
			b[i] = sub(b[i], mul(row[j], b[j]))
		}
		b[i] = div(b[i], row[i])
	}
	return b
}
