package engine

import "math"

// The edges of a pulse train are much alike: a first step that was too long after two of them will be so after the next.
// Corners count as alike if the same time lies between them and the next breakpoint.

// corner is one kind, with the first steps that would have suited its last two.
type corner struct{ gap, latest, before float64 }

// corners has the latest kinds after which the usual first step was too long.
type corners struct {
	known  [knownCorners]corner
	oldest int
}

// like returns nil if no corner with that gap is known.
func (c *corners) like(gap float64) *corner {
	for k := range c.known {
		if math.Abs(c.known[k].gap-gap) < likeGap*gap {
			return &c.known[k]
		}
	}
	return nil
}

// firstStep returns the longest that is worth trying.
func (c *corners) firstStep(gap float64) float64 {
	known := c.like(gap)
	if known == nil {
		return math.Inf(1)
	}
	return max(known.latest, known.before)
}

// note follows a first step of h with the given error, in tolerances. It may have been retried, after a longer one.
func (c *corners) note(gap, h, ratio float64, retried bool) {
	known, suited := c.like(gap), h*safety/math.Sqrt(ratio)
	if known != nil {
		known.latest, known.before = suited, known.latest
	} else if retried {
		c.known[c.oldest], c.oldest = corner{gap, suited, math.Inf(1)}, (c.oldest+1)%knownCorners
	}
}

// startsAtBreak reports whether the step to be taken starts afresh from a breakpoint.
func (r *Transient) startsAtBreak() bool { return r.restart && r.Time() == r.lastBreak }
