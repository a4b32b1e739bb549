package netlist

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

const maxStepValues = 1_000_000

var errTooManyValues = fmt.Errorf("one name can take at most %d values", maxStepValues)

// parseValues reads the numbers and ranges of ParseStep.
func parseValues(list string) (values []float64, err error) {
	for item := range strings.SplitSeq(list, ",") {
		words, spacing := strings.Split(trim(item), ":"), ""
		if isSpacing(words[0]) {
			spacing, words = words[0], words[1:]
		}
		numbers := make([]float64, len(words))
		for k, word := range words {
			var ok bool
			if numbers[k], ok = expr.ParseNumber(word); !ok {
				return nil, fmt.Errorf("%.40q is not a number", word)
			}
		}
		if len(numbers) == 3 {
			numbers, err = stepRange(spacing, numbers[0], numbers[1], numbers[2])
		} else if len(numbers) != 1 || spacing != "" {
			err = fmt.Errorf("expected START:STOP:STEP or dec:START:STOP:POINTS, found %.40q", item)
		}
		values = append(values, numbers...)
		if err != nil {
			return nil, err
		} else if len(values) > maxStepValues {
			return nil, errTooManyValues
		}
	}
	return values, nil
}

// stepRange lists the values from start towards stop, which is the last if a step falls on it.
func stepRange(spacing string, start, stop, step float64) ([]float64, error) {
	if start == stop {
		return []float64{start}, nil
	}
	// Sums are taken of the decimals as written, so that 0.1 + 2·0.1 is 0.3 and a range passes through 0 itself.
	intervals, sum, increment := (stop-start)/step, decimal(start), decimal(step)
	next := func(float64) float64 {
		value, _ := sum.Float64()
		sum.Add(sum, increment)
		return value
	}
	if base, ok := map[string]float64{"dec": 10, "oct": 2}[spacing]; ok {
		if !(stop/start > 0) || start == 0 || step <= 0 {
			return nil, fmt.Errorf("%s needs START and STOP of one sign, and a positive number of points", spacing)
		}
		spans := math.Log(stop/start) / math.Log(base)
		intervals = math.Abs(spans) * step
		next = func(k float64) float64 { return tidy(start * math.Pow(base, math.Copysign(k/step, spans))) }
	}
	if step == 0 || !(intervals >= 0) {
		return nil, fmt.Errorf("steps of %g do not lead from %g to %g", step, start, stop)
	} else if intervals >= maxStepValues {
		return nil, errTooManyValues
	}
	values := make([]float64, int(intervals+1e-9)+1)
	for k := range values {
		values[k] = next(float64(k))
	}
	return values, nil
}

// tidy rounds away the last digits of a computed value, which a table would show.
func tidy(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 14, 64), 64)
	return rounded
}

// withStop ends a range at its stop value even if no step falls on that, as LTspice does.
func withStop(values []float64, stop float64) []float64 {
	if len(values) == 0 || math.Abs(values[len(values)-1]-stop) <= 1e-9*max(math.Abs(stop), math.Abs(values[0]-stop)/float64(len(values))) {
		return values
	}
	return append(values, stop)
}

// decimal returns the shortest decimal that reads back as a finite value.
func decimal(value float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'g', -1, 64))
	return exact
}
