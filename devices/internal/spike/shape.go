package spike

import (
	"fmt"
	"math"
)

// shapeParams describe one spike as segments that follow each other. A list that
// is given replaces that of the named shape.
type shapeParams struct {
	Shape  string    `choices:"rect haas_pre haas_d haas_t haas_tstar haas_s haas_spre serb marrone_pre marrone_post yang merrikh" doc:"named shape, which gives the four lists that follow"`
	Widths []float64 `range:">0" unit:"s" doc:"list: the length of each segment"`
	Levels []float64 `unit:"V" doc:"list: the voltage at which each segment starts"`
	Ends   []float64 `unit:"V" doc:"list: the voltage at which each ends; flat without it"`
	Taus   []float64 `unit:"s" doc:"list: the time constant of each; positive decays, negative grows, 0 is straight"`
}

func namedShape(name string) shapeParams {
	type list = []float64
	switch name {
	// Haas (2015), Tables 4.2, 4.3 and 5.2. He gives no numbers for the S pulses.
	case "haas_pre":
		return shapeParams{Widths: list{10e-3}, Levels: list{-5.83e-3}}
	case "haas_d":
		return shapeParams{Widths: list{0.5e-3, 1e-3}, Levels: list{37e-3, -43e-3}}
	case "haas_t":
		return shapeParams{Widths: list{0.5e-3, 1e-3, 0.5e-3}, Levels: list{37e-3, -43e-3, 44.7e-3}}
	case "haas_tstar":
		return shapeParams{Widths: list{0.5e-3, 1e-3, 0.5e-3}, Levels: list{34.5e-3, -41e-3, 43.15e-3}}
	case "haas_s":
		return shapeParams{Widths: list{1e-3}, Levels: list{-29e-3}}
	case "haas_spre":
		return shapeParams{Widths: list{10e-3}, Levels: list{5.83e-3}}
	case "serb":
		return shapeParams{Widths: list{1e-6, 10e-6, 1e-6}, Levels: list{0, 2, 2}, Ends: list{2, 2, 0}}
	// Marrone et al. (2022): a programming and a heating pulse, as the device sees them.
	case "marrone_pre":
		return shapeParams{Widths: list{20e-9, 1e-6}, Levels: list{2, -0.8}}
	case "marrone_post":
		return shapeParams{Widths: list{20e-9, 1e-6}, Levels: list{-2, 0.8}}
	case "yang": // Yang (2014), Eq. 74
		return shapeParams{Widths: list{5e-3, 75e-3}, Levels: list{0, -0.25}, Ends: list{1, 0}, Taus: list{-3e-3, 40e-3}}
	case "merrikh":
		return shapeParams{Widths: list{1e-3, 20e-3}, Levels: list{1, -0.5}, Ends: list{1, 0}}
	}
	return shapeParams{Widths: list{1e-3}, Levels: list{1}}
}

// segment is a part of a spike. Its times count from the spike's start.
type segment struct {
	start, end float64
	from, to   float64
	tau        float64
	span       float64 // expm1(−width/|τ|)
}

func (p *shapeParams) segments() ([]segment, error) {
	named := namedShape(p.Shape)
	widths := listOr(p.Widths, named.Widths)
	levels := listOr(p.Levels, named.Levels)
	ends := listOr(p.Ends, listOr(named.Ends, levels))
	taus := listOr(p.Taus, listOr(named.Taus, make([]float64, len(widths))))
	for k, list := range [...][]float64{levels, ends, taus} {
		if len(list) != len(widths) {
			return nil, fmt.Errorf("%s has %d values and widths has %d, but each needs one for every segment; separate them with commas",
				[...]string{"levels", "ends", "taus"}[k], len(list), len(widths))
		}
	}
	segments, start := make([]segment, len(widths)), 0.0
	for k, width := range widths {
		segments[k] = segment{start, start + width, levels[k], ends[k], taus[k], math.Expm1(-width / math.Abs(taus[k]))}
		start += width
	}
	return segments, nil
}

func listOr(list, otherwise []float64) []float64 {
	if list == nil {
		return otherwise
	}
	return list
}

// at returns the voltage at a spike's age. A growing exponential is a decaying
// one seen from the segment's end, so neither overflows.
func (s *segment) at(age float64) float64 {
	if s.from == s.to {
		return s.from
	}
	switch age = min(max(age, s.start), s.end); {
	case s.tau > 0:
		return s.from + (s.to-s.from)*math.Expm1((s.start-age)/s.tau)/s.span
	case s.tau < 0:
		return s.to + (s.from-s.to)*math.Expm1((s.end-age)/s.tau)/s.span
	}
	return s.from + (s.to-s.from)*(age-s.start)/(s.end-s.start)
}
