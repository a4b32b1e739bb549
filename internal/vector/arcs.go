package vector

import "math"

// Span is the values from Below up to, but not including, Above.
type Span struct{ Below, Above float64 }

// Arcs is some values along a step: parabolas that go From one value To another, and bend by
//
//	EndWeight·(To − From) + ThirdWeight·(Third − From)
type Arcs struct {
	From, To, Third        []float64
	EndWeight, ThirdWeight float64
}

// NextLeaving returns the first arc from number i on that may leave its span, or else the number of spans.
// An arc strays from its chord by a quarter of its bend at most.
func (a *Arcs) NextLeaving(i int, spans []Span) int {
	n := len(spans)
	from, to, third := a.From[:n], a.To[:n], a.Third[:n]
	endWeight, thirdWeight := a.EndWeight/4, a.ThirdWeight/4
	if inLanes(n - i) {
		i += stayingAVX2((n-i)&^(lanes-1), &from[i], &to[i], &third[i], &spans[i], endWeight, thirdWeight)
	}
	for ; i < n; i++ {
		move := to[i] - from[i]
		middle := from[i] + float64(0.5*move)
		reach := float64(0.5*math.Abs(move)) + math.Abs(float64(endWeight*move)+float64(thirdWeight*(third[i]-from[i])))
		if middle-reach < spans[i].Below || middle+reach >= spans[i].Above {
			break
		}
	}
	return i
}
