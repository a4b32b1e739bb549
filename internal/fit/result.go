package fit

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/internal/printable"
	"github.com/pinch-sim/pinch/waveform"
)

// Result is a finished fit.
type Result struct {
	Estimates []Estimate
	// Cards are the lines that give a deck the fitted values.
	Cards []string
	// Missed names the goals that are not met within their tolerances.
	Missed []string

	title  string
	isLog  bool
	sets   []*dataset
	curves map[*trace][]float64 // as they are compared
	effort string
}

// Estimate is a fitted parameter.
type Estimate struct {
	Name  string
	Value float64
	// Error is its standard error, or +Inf if it is not determined.
	Error float64
	// Low and High are the values that the data still allow, at three standard deviations. They are both 0 after a fit to goals.
	Low, High float64
}

// newResult runs the fitted deck once more, for its curves and its warnings.
func (f *fitter) newResult(o *objective, x []float64, estimates []Estimate) (*Result, error) {
	curves, err := o.predict(x, f.warn)
	if err != nil {
		return nil, err
	}
	r := &Result{Estimates: estimates, title: f.outline.deck.Title, isLog: f.spec.Log, sets: f.sets, curves: map[*trace][]float64{}}
	for k, t := range o.traces {
		for _, value := range curves[k] {
			r.curves[t] = append(r.curves[t], t.compared(value))
		}
		if r.misses(t) {
			r.Missed = append(r.Missed, t.signal)
		}
	}
	r.effort = fmt.Sprintf("%d of %d starts ended this low; %d runs, of which %d failed", f.agreeing, f.starts, f.simulator.runs.Load(), f.simulator.failed.Load())
	r.Cards, err = f.cardsAt(x)
	return r, err
}

func (r *Result) misses(t *trace) bool {
	return t.tolerance > 0 && math.Abs(r.curves[t][0]-t.data[0]) > t.tolerance
}

// WriteCards writes a file that a deck can include.
func (r *Result) WriteCards(w io.Writer) error {
	_, err := fmt.Fprintf(w, "* Fitted by pinch: %s\n%s\n", printable.Line(r.title, " "), strings.Join(r.Cards, "\n"))
	return err
}

// WriteTable writes the estimates as CSV.
func (r *Result) WriteTable(w io.Writer) error {
	text := "name,value,error\n"
	for _, e := range r.Estimates {
		text += fmt.Sprintf("%s,%g,%s\n", waveform.CSVCell(e.Name), e.Value, strings.Replace(fmt.Sprintf("%.3g", e.Error), "+Inf", "inf", 1))
	}
	_, err := io.WriteString(w, text)
	return err
}

// Summarize writes the cards, the estimates and the residuals for a person.
func (r *Result) Summarize(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s\n\nparameter\tvalue\terror\n", printable.Keeping("\n", strings.Join(r.Cards, "\n"), " "))
	for _, e := range r.Estimates {
		fmt.Fprintf(table, "%s\t%s\t%s\n", printable.Line(e.Name, " "), spiceNumber(e.Value, reportDigits), e.errorText())
	}
	for _, d := range r.sets {
		if d.path == "" {
			r.summarizeGoals(table, d)
			continue
		}
		fmt.Fprintf(table, "\n%s: %s\n", printable.Line(d.path, " "), strings.Join(append([]string{fmt.Sprint(d.rows(), " rows")}, d.remarks...), "; "))
		for _, t := range d.traces {
			fmt.Fprintf(table, "  residual of %s: %s\n", t.label(), r.residualText(t))
		}
	}
	fmt.Fprintf(table, "\n%s\n", r.effort)
	return table.Flush()
}

func (e Estimate) errorText() string {
	share := e.Error / math.Abs(e.Value)
	if math.IsInf(e.Error, 0) {
		return "not determined"
	} else if share > looseShare && e.Low < e.High { // its limits may lie far more to one side
		return fmt.Sprintf("%s (between %s and %s)", spiceNumber(e.Error, errorDigits), spiceNumber(e.Low, errorDigits), spiceNumber(e.High, errorDigits))
	} else if e.Value == 0 {
		return spiceNumber(e.Error, errorDigits)
	}
	return fmt.Sprintf("%s (%s)", spiceNumber(e.Error, errorDigits), percent(share))
}

func percent(share float64) string { return waveform.FormatQuantity(100*share, "%", errorDigits) }

func (t *trace) label() string {
	if strings.EqualFold(t.column, t.signalName()) {
		return t.column
	}
	return t.column + " against " + t.signalName()
}

func (r *Result) residualText(t *trace) string {
	curve := r.curves[t]
	if !r.isLog {
		residual := rms(floats.SubTo(make([]float64, len(curve)), curve, t.data))
		return fmt.Sprintf("%s rms, %s of the data's", waveform.FormatQuantity(residual, t.probe.Unit, 3), percent(residual/rms(t.data)))
	}
	s, logs := scale{knee: t.floor}, make([]float64, len(curve))
	for row, value := range curve {
		logs[row] = s.of(value) - s.of(t.data[row])
	}
	return fmt.Sprintf("%.2g decades rms, a factor of %.4g, above a floor of %s", rms(logs)/math.Ln10, math.Exp(rms(logs)), waveform.FormatQuantity(t.floor, t.probe.Unit, errorDigits))
}

func (r *Result) summarizeGoals(table io.Writer, d *dataset) {
	fmt.Fprint(table, "\nmeasurement\tgoal\tresult\tresidual\n")
	for _, t := range d.traces {
		goal, got, verdict := t.data[0], r.curves[t][0], "within"
		if r.misses(t) {
			verdict = "beyond"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s, %s %s\n", printable.Line(t.signal, " "), spiceNumber(goal, reportDigits), spiceNumber(got, reportDigits),
			spiceNumber(got-goal, errorDigits), verdict, spiceNumber(t.tolerance, errorDigits))
	}
}
