package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/internal/fit/leastsq"
	"github.com/pinch-sim/pinch/waveform"
)

const (
	// A parameter is loose if its error is this part of its value and, if it may be 0, its limits span this part of its range.
	looseShare = 0.2
	// closeCorrelation links two loose parameters.
	closeCorrelation = 0.95
)

// outlier is the number of standard deviations that noise does not reach.
const outlier = 6

func (a *assessment) warnOfResiduals() {
	parts, k := a.split(a.Residuals), 0
	for _, d := range a.objective.sets {
		for _, t := range d.traces {
			residuals := parts[k]
			peak := floats.Norm(residuals, math.Inf(1))
			worst := slices.IndexFunc(residuals, func(r float64) bool { return math.Abs(r) == peak })
			if a.isMisfit(k, residuals, mostlyNoise) {
				a.warn(fmt.Errorf("%s: the fit misses %s by more than noise, so the errors, though widened for that, are only a guide; --plot shows where", d.path, t.column))
			} else if peak > max(outlier*rms(residuals), asSimulated*outlier*rms(a.sizes(k))) {
				a.warn(fmt.Errorf("%s: %s: %s is %.0f times as far from the fit as most rows are; if it is a glitch, delete the row",
					d.path, placeOf(d.lines, worst), t.column, peak/rms(residuals)))
			}
			k++
		}
	}
}

// listOf names some parameters: "a, b and c".
func (f *fitter) listOf(members []int) string {
	var names []string
	for _, p := range pick(f.spec.Parameters, members) {
		names = append(names, p.Name)
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

func (f *fitter) warnOfTies(l *leastsq.Linear) {
	for _, tie := range l.Ties {
		known := "a change in one is made up for by the rest"
		if tie.Normal != nil {
			known = "near these values they determine only " + f.combination(tie, l.X)
		}
		f.warn(fmt.Errorf("the data cannot tell %s apart: %s; leave one of them out of the fit", f.listOf(tie.Members), known))
	}
}

// combination writes what a tie's members act by: a plain sum, or else a product of powers.
func (f *fitter) combination(tie leastsq.Tie, x []float64) string {
	var slopes, powers []float64
	for i, k := range tie.Members {
		p := f.spec.Parameters[k]
		slopes = append(slopes, tie.Normal[i]/p.slopeAt(x[k]))
		powers = append(powers, slopes[i]*p.valueAt(x[k]))
	}
	first := f.spec.Parameters[tie.Members[0]].Name
	sum, product := first, first
	for i, k := range tie.Members[1:] {
		name, slope, power := f.spec.Parameters[k].Name, slopes[i+1]/slopes[0], powers[i+1]/powers[0]
		plus, times := " + ", " * "
		if slope < 0 {
			plus = " - "
		}
		if power < 0 {
			times = " / "
		}
		sum += plus + strings.TrimPrefix(fmt.Sprintf("%.2g*%s", math.Abs(slope), name), "1*")
		product += times + strings.TrimSuffix(fmt.Sprintf("%s^%.2g", name, math.Abs(power)), "^1")
	}
	if !strings.Contains(sum, "*") {
		return sum
	}
	return product
}

func (a *assessment) warnOfLooseness(estimates []Estimate) {
	isLoose := func(k int) bool {
		p, e := a.spec.Parameters[k], estimates[k]
		isLarge := e.Error > looseShare*math.Abs(e.Value) && (p.isLogarithmic() || e.High-e.Low > looseShare*(p.High-p.Low))
		return isLarge && !a.IsTied(k) && !a.IsFlat(k)
	}
	areLinked := func(i, j int) bool {
		return isLoose(i) && isLoose(j) && math.Abs(a.Correlation(i, j)) > closeCorrelation
	}
	for _, members := range leastsq.Groups(len(estimates), areLinked) {
		a.warn(fmt.Errorf("the data can hardly tell %s apart: their errors are large and correlated; leave one of them out of the fit, or add other data", a.listOf(members)))
	}
}

func (a *assessment) warnOfLimits() {
	for k, p := range a.spec.Parameters {
		below, above := a.limits[k][0], a.limits[k][1]
		isFar := math.Abs(a.X[k]-below.X) > looseShare || math.Abs(a.X[k]-above.X) > looseShare
		isFree := below.IsOpen && above.IsOpen
		if !a.IsTied(k) && !isFree {
			a.warnOfBound(k, a.X[k])
		}
		switch {
		case a.IsTied(k):
		case isFree:
			a.warn(fmt.Errorf("the data do not determine %s: any value in its range fits about as well", p.Name))
		case below.IsOpen && isFar:
			a.warn(fmt.Errorf("the data show only that %s is below %s", p.Name, spiceNumber(p.valueAt(above.X), errorDigits)))
		case above.IsOpen && isFar:
			a.warn(fmt.Errorf("the data show only that %s is above %s", p.Name, spiceNumber(p.valueAt(below.X), errorDigits)))
		}
	}
}

func (f *fitter) warnOfBound(k int, x float64) {
	p := f.spec.Parameters[k]
	end, isOnBound := map[float64]string{0: "lower", 1: "upper"}[x]
	if isOnBound {
		f.warn(fmt.Errorf("%s ends on its %s bound, %s; widen the range if it can lie beyond", p.Name, end, spiceNumber(p.valueAt(x), cardDigits)))
	}
}

const (
	// A current is at its compliance if it stays within plateauFlatness of its peak over plateauRows
	// rows in which the voltage changes by plateauSwing of its own.
	plateauRows, plateauFlatness, plateauSwing = 5, 0.001, 0.05
)

// warnOfCompliance tells of a current that stays level while the voltage moves on.
func (f *fitter) warnOfCompliance(d *dataset) {
	if f.spec.Compliance != nil || d.driveLabel.Unit != "V" || d.traces[0].probe.Unit != "A" {
		return
	}
	current, swing := d.traces[0].data, plateauSwing*floats.Norm(d.drive, math.Inf(1))
	for _, side := range []float64{1, -1} {
		peak := 0.0
		for row, volts := range d.drive {
			if side*volts > 0 {
				peak = max(peak, math.Abs(current[row]))
			}
		}
		var level []float64 // the voltages of a stretch of rows at the peak
		for row, volts := range d.drive {
			level = append(level, volts)
			if side*volts <= 0 || math.Abs(current[row]) <= peak*(1-plateauFlatness) {
				level = level[:0]
			} else if len(level) >= plateauRows && math.Abs(volts-level[0]) > swing {
				f.warn(fmt.Errorf("%s: %s stays at %s while the voltage changes, as at %s; if that is the instrument's limit, give --compliance",
					d.path, d.traces[0].column, waveform.FormatQuantity(peak, "A", 3), placeOf(d.lines, row)))
				break
			}
		}
	}
}
