package mna

import (
	"cmp"
	"slices"

	"github.com/pinch-sim/pinch/internal/native"
)

// A small system that is solved often has its lists unrolled into machine code, which adds up each sum in a register.
// It takes the terms of a sum in the order of the portable loops, so the results are the same.

// maxUnrolled bounds the matrix's entries plus the batches' outputs. The code of more would not stay in the cache.
const maxUnrolled = 5000

// unrolled is that code. It has the constant terms in it, so it is made anew when they change.
type unrolled struct {
	observing, assembling, charging native.Deferred
	frame                           native.Frame
	rate                            [1]float64
}

// The arrays of all the System's kernels. The sums are the residual, the charges or the inputs.
const unknownArray, sumArray, outputArray native.Array = 0, 1, 2

// An assembly has the first two beside them, and an extrapolation the last two.
const jacobianArray, rateArray, observedArray, evaluatedArray native.Array = 3, 4, 3, 4

func (s *System) newUnrolled() *unrolled {
	if len(s.linearG)+len(s.outputs) > maxUnrolled {
		return nil
	}
	u := &unrolled{}
	u.frame.Arrays[outputArray] = s.outputs
	return u
}

// observeUnrolled does the work of Observe, and reports whether it could. The next two are like it.
func (s *System) observeUnrolled(x []float64) bool {
	code := s.unrolled.observing.Get(1, s.unrollObserving)
	if code != nil {
		f := &s.unrolled.frame
		f.Arrays[unknownArray], f.Arrays[sumArray] = x, s.observed
		code.Run(f, 1)
	}
	return code != nil
}

func (s *System) assembleUnrolled(x []float64, rate float64, residual, jacobian []float64) bool {
	u := s.unrolled
	code := u.assembling.Get(1, s.unrollAssembling)
	if code != nil {
		f := &u.frame
		u.rate[0] = rate
		f.Arrays[unknownArray], f.Arrays[sumArray], f.Arrays[jacobianArray], f.Arrays[rateArray] = x, residual, jacobian, u.rate[:]
		code.Run(f, 1)
	}
	return code != nil
}

func (s *System) chargesUnrolled(x, q []float64) bool {
	code := s.unrolled.charging.Get(1, s.unrollCharging)
	if code != nil {
		f := &s.unrolled.frame
		f.Arrays[unknownArray], f.Arrays[sumArray], f.Arrays[observedArray], f.Arrays[evaluatedArray] = x, q, s.observed, s.evaluated
		code.Run(f, 1)
	}
	return code != nil
}

// unrolling collects the terms of sums, and then writes one sum after the other.
type unrolling struct {
	*native.Builder
	addends           []addend
	unknowns, outputs []native.Value // those that have been loaded or computed
}

// addend is scale·value for one sum. A scale of 0 stands for 1.
type addend struct {
	to      int32
	isMinus bool
	scale   native.Value
	value   func() native.Value
}

func (s *System) newUnrolling() *unrolling {
	return &unrolling{Builder: native.NewBuilder(1), unknowns: make([]native.Value, s.Size()), outputs: make([]native.Value, len(s.outputs))}
}

func (u *unrolling) loaded(known []native.Value, from native.Array, i int32) native.Value {
	if known[i] == 0 {
		known[i] = u.Load(from, int(i))
	}
	return known[i]
}

func (u *unrolling) across(p Pair) native.Value {
	if p.N == Ground {
		return u.loaded(u.unknowns, unknownArray, p.P)
	}
	return u.Sub(u.loaded(u.unknowns, unknownArray, p.P), u.loaded(u.unknowns, unknownArray, p.N))
}

func (u *unrolling) addStamp(st stamp, scale native.Value) {
	var flow native.Value
	value := func() native.Value {
		if flow == 0 {
			flow = u.scaled(scale, u.Mul(u.across(st.in), u.Constant(st.value)))
		}
		return flow
	}
	u.addends = append(u.addends, addend{st.out.P, false, 0, value})
	if st.out.N != Ground {
		u.addends = append(u.addends, addend{st.out.N, true, 0, value})
	}
}

func (u *unrolling) addLinks(s *scatter, scale native.Value) {
	for k, l := range slices.Concat(s.plus.all, s.minus.all) {
		u.addends = append(u.addends, addend{l.to, k >= len(s.plus.all), scale, func() native.Value { return u.loaded(u.outputs, outputArray, l.from) }})
	}
}

func (u *unrolling) addConstant(to int32, number float64, scale native.Value) {
	if number != 0 {
		u.addends = append(u.addends, addend{to, false, scale, func() native.Value { return u.Constant(number) }})
	}
}

func (u *unrolling) scaled(scale, v native.Value) native.Value {
	if scale == 0 {
		return v
	}
	return u.Mul(scale, v)
}

// storeSums sets so many numbers of an array to the sums of their addends, or if it keeps them adds those.
func (u *unrolling) storeSums(into native.Array, count int, keeps bool) {
	slices.SortStableFunc(u.addends, func(a, b addend) int { return cmp.Compare(a.to, b.to) })
	zero := u.Constant(0)
	for i := range int32(count) {
		sum := zero
		if keeps && i != Ground {
			sum = u.Load(into, int(i))
		}
		for ; len(u.addends) > 0 && u.addends[0].to == i; u.addends = u.addends[1:] {
			a := &u.addends[0]
			switch term := u.scaled(a.scale, a.value()); {
			case a.isMinus:
				sum = u.Sub(sum, term)
			case sum == zero:
				sum = term
			default:
				sum = u.Add(sum, term)
			}
		}
		u.Store(into, int(i), sum)
	}
}

// addCharges follows System.addCharges.
func (u *unrolling) addCharges(s *System, scale native.Value) {
	for st := range s.reactive.all {
		u.addStamp(st, scale)
	}
	u.addLinks(&s.toQ, scale)
}

func (s *System) unrollObserving() *native.Kernel {
	u := s.newUnrolling()
	for k, in := range s.inputs {
		u.Store(sumArray, k, u.across(in))
	}
	return u.Compile()
}

func (s *System) unrollAssembling() *native.Kernel {
	u := s.newUnrolling()
	rate := u.Load(rateArray, 0)
	u.addCharges(s, rate)
	for _, st := range slices.Concat(s.resistive.grounded, s.resistive.floating) {
		u.addStamp(st, 0)
	}
	u.addLinks(&s.toF, 0)
	u.storeSums(sumArray, s.Size(), true)

	for slot, g := range s.linearG {
		u.addConstant(int32(slot), g, 0)
	}
	for k := range s.bands {
		b := &s.bands[k]
		for slot, c := range b.denseC {
			u.addConstant(int32(b.from+slot), c, rate)
		}
		for _, c := range b.linearC {
			u.addConstant(c.slot, c.value, rate)
		}
		u.addLinks(&b.toC, rate)
		u.addLinks(&b.toG, 0)
	}
	u.storeSums(jacobianArray, len(s.linearG), false)
	return u.Compile()
}

func (s *System) unrollCharging() *native.Kernel {
	u := s.newUnrolling()
	for _, g := range s.parts.groups {
		for instance := range g.owners {
			from, _ := g.span(instance, 1)
			g.unrollExtrapolation(u.Builder, from, g.firstOut+instance*g.width, true, u.outputs)
		}
	}
	u.addCharges(s, 0)
	u.storeSums(sumArray, s.Size(), false)
	return u.Compile()
}
