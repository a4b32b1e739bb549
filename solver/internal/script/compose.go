package script

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/solver/internal/script/vector"
)

// compose makes a vector of listed values, of a range, or of random numbers.
func (s *Session) compose(text string) error {
	name, rest := cutWord(text)
	if name == "" || rest == "" {
		return errors.New("expected a name, and then values or a range")
	}
	build := s.composeRange
	word, list := cutWord(rest)
	if word == "values" {
		build, rest = s.composeValues, list
	}
	v, err := build(rest)
	if err != nil {
		return err
	}
	return s.store(name, v)
}

func (s *Session) composeValues(text string) (*vector.Vector, error) {
	list, err := s.evaluateList(text)
	joined := &vector.Vector{}
	for _, v := range list {
		if joined.Len()+v.Len() > vector.MaxLength {
			return nil, fmt.Errorf("a vector has at most %d elements", vector.MaxLength)
		}
		joined.Append(v)
	}
	return joined, err
}

// rangeKeys are the values that compose was given.
type rangeKeys map[string]float64

func (r rangeKeys) has(keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool { _, ok := r[key]; return !ok })
}

func (r rangeKeys) or(key string, otherwise float64) float64 {
	if r.has(key) {
		return r[key]
	}
	return otherwise
}

func (s *Session) composeRange(text string) (*vector.Vector, error) {
	known := []string{"start", "stop", "step", "lin", "log", "dec", "oct", "center", "span", "gauss", "mean", "sd", "unif"}
	given := rangeKeys{}
	err := assignments(strings.ReplaceAll(text, ",", " "), func(key string, value variable) (err error) {
		if !slices.Contains(known, key) {
			return fmt.Errorf("unknown parameter %s: use %s", key, strings.Join(known, ", "))
		}
		given[key], err = s.number(value.String())
		return err
	})
	if err != nil {
		return nil, err
	}
	if given.has("center", "span") {
		given["start"], given["stop"] = given["center"]-given["span"]/2, given["center"]+given["span"]/2
	}
	switch {
	case given.has("gauss"):
		return s.evaluate(fmt.Sprintf("%g + %g * sgauss(vector(%g))", given["mean"], given.or("sd", 1), given["gauss"]))
	case given.has("unif") && given.has("start", "stop"):
		given["mean"], given["span"] = (given["start"]+given["stop"])/2, given["stop"]-given["start"]
		fallthrough
	case given.has("unif"):
		return s.evaluate(fmt.Sprintf("%g + %g * sunif(vector(%g))", given.or("mean", given.or("center", 0.5)), given.or("span", 1)/2, given["unif"]))
	case given.has("log") || given.has("dec") || given.has("oct"):
		return given.geometric()
	}
	return given.linear()
}

func (r rangeKeys) linear() (*vector.Vector, error) {
	start, step, count := r["start"], r["step"], r["lin"]
	switch {
	case r.has("start", "stop", "lin"):
		step = (r["stop"] - start) / max(count-1, 1)
	case r.has("start", "stop", "step"):
		count = math.Floor(math.Abs((r["stop"]-start)/step)+1e-9) + 1
		step = math.Copysign(step, r["stop"]-start)
	case r.has("stop", "step", "lin"):
		start = r["stop"] - step*(count-1)
	case !r.has("start", "step", "lin"):
		return nil, errors.New("a range needs three of start, stop, step and lin")
	}
	return vector.Generate(count, func(k float64) float64 { return start + k*step })
}

func (r rangeKeys) geometric() (*vector.Vector, error) {
	start, ratio := r["start"], r["stop"]/r["start"]
	if !(start > 0 && ratio > 0) {
		return nil, errors.New("a logarithmic range needs a positive start and stop")
	}
	steps := r["log"] - 1
	if !r.has("log") {
		steps = math.Round(math.Abs(r["dec"]*math.Log10(ratio) + r["oct"]*math.Log2(ratio)))
	}
	return vector.Generate(steps+1, func(k float64) float64 { return start * math.Pow(ratio, k/max(steps, 1)) })
}
