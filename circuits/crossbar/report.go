package crossbar

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/waveform"
)

// deviation compares two matrices of one shape. It returns the root mean square of their
// difference over that of ideal, and the largest difference over the largest ideal value.
func deviation(got, ideal *mat.Dense) (rms, worst float64) {
	var difference mat.Dense
	difference.Sub(got, ideal)
	if peakOf(&difference).Value == 0 {
		return 0, 0
	}
	return difference.Norm(2) / ideal.Norm(2), math.Abs(peakOf(&difference).Value / peakOf(ideal).Value)
}

// report is lines of a name and a value.
type report struct{ strings.Builder }

func (r *report) line(name, value string) { fmt.Fprintf(r, "%-14s%s\n", name, value) }

func quantity(value float64, unit string) string { return waveform.FormatQuantity(value, unit, 4) }

func percent(part float64) string {
	size := math.Abs(100 * part)
	if size >= 1e3 && size < 1e9 { // where four digits would soon need an exponent
		return fmt.Sprintf("%.0f%%", 100*part)
	}
	return fmt.Sprintf("%.4g%%", 100*part)
}

func (r *report) conversion(name string, c Conversion, unit string) {
	bits := fmt.Sprint(c.Bits, " bits")
	switch c.Bits {
	case 0:
		return
	case 1:
		bits = "1 bit"
	}
	r.line(name, fmt.Sprintf("%s from %s to %s; %d of %d values clipped", bits, quantity(c.Low, unit), quantity(c.High, unit), c.Clipped, c.Values))
}

func (r *report) peak(name, value string, p Peak) {
	if p.Value != 0 {
		value += fmt.Sprintf(" at row %d, column %d", p.Row+1, p.Column+1)
	}
	r.line(name, value)
}

func (r *report) deviation(got, ideal *mat.Dense) {
	rms, worst := deviation(got, ideal)
	if math.IsInf(worst, 0) {
		r.line("error", fmt.Sprintf("the ideal outputs are all 0, and these reach %.4g", peakOf(got).Value))
	} else {
		r.line("error", fmt.Sprintf("%s rms, and at worst %s of the largest ideal output", percent(rms), percent(worst)))
	}
}

func (r *report) array(a *Array, m *Maps) {
	rows, columns := m.State.Dims()
	r.line("array", fmt.Sprintf("%d x %d, %s cells of %s", rows, columns, a.Cell, cmp.Or(a.Model, "resistors")))
}

// Summary returns a few lines for people.
func (r *Reading) Summary() string {
	var text report
	text.array(r.array, &r.Maps)
	outputs := map[Readout]string{VirtualGround: "amperes", LoadResistor: "volts", Summer: "volts", Neuron: "spikes"}[r.array.Readout]
	if r.array.Readout == VirtualGround && r.array.Unit == Weights {
		outputs = "volts times weights"
	}
	count, width := r.Outputs.Dims()
	text.line("outputs", fmt.Sprintf("%d x %d, in %s", count, width, outputs))
	text.conversion("DAC", r.DAC, "V")
	if r.array.Readout == VirtualGround {
		text.conversion("ADC", r.ADC, "A")
	} else if r.ADC.Bits > 0 {
		text.conversion("ADC", r.ADC, "V")
		text.line("", "the error below is that of the currents, before the ADC")
	}
	text.deviation(r.Products, r.Ideal)
	text.peak("IR drop", quantity(r.Drop.Value, "V"), r.Drop)
	text.line("sneak current", quantity(r.Sneak, "A"))
	text.line("power", quantity(r.Power, "W"))
	disturbance := peakOf(r.Maps.Disturbance)
	if r.duration > 0 {
		text.line("energy", fmt.Sprintf("%s in %s", quantity(r.Energy, "J"), quantity(r.duration, "s")))
		text.peak("disturbance", percent(disturbance.Value), disturbance)
	}
	return text.String()
}

// Summary returns a few lines for people.
func (w *Writing) Summary() string {
	var text report
	text.array(w.array, &w.Maps)
	text.line("write pulses", strconv.Itoa(w.Pulses))
	if w.Reads > 0 {
		text.line("verify reads", fmt.Sprintf("%d, of %s each", w.Reads, quantity(w.readTime, "s")))
		text.line("missed cells", strconv.Itoa(w.Missed))
		for cause := range strings.Lines(w.causes) {
			text.line("", strings.TrimSpace(cause))
		}
		text.peak("device error", percent(w.Error.Value), w.Error)
	}
	text.peak("disturbance", percent(w.Disturbance.Value), w.Disturbance)
	text.peak("stress", quantity(w.Stress.Value, "V"), w.Stress)
	text.peak("IR drop", quantity(w.Drop.Value, "V"), w.Drop)
	text.line("sneak current", quantity(w.Sneak, "A"))
	text.line("power", quantity(w.Power, "W"))
	text.line("energy", fmt.Sprintf("%s in %s", quantity(w.Energy, "J"), quantity(w.Duration, "s")))
	return text.String()
}

// Summary returns a few lines for people, with the accuracies unless labels is nil.
func (r *Inference) Summary(labels []float64) (string, error) {
	var text report
	count, width := r.Outputs.Dims()
	text.line("tiles", fmt.Sprintf("%d, with %d cells", r.Tiles, r.Cells))
	text.line("outputs", fmt.Sprintf("%d x %d", count, width))
	text.compensations(r.Compensations())
	text.conversion("DAC", r.DAC, "V")
	text.conversion("ADC", r.ADC, "A")
	text.deviation(r.Outputs, r.Ideal)
	if labels != nil {
		accuracy, err := Accuracy(r.Outputs, labels)
		if err != nil {
			return "", err
		}
		ideal, _ := Accuracy(r.Ideal, labels) // the labels have passed
		text.line("accuracy", fmt.Sprintf("%s, against %s in exact arithmetic", percent(accuracy), percent(ideal)))
	}
	text.line("power", quantity(r.Power, "W"))
	if r.Energies != nil {
		total := mat.Sum(r.Energies)
		text.line("energy", fmt.Sprintf("%s in all, with reads of %s", quantity(total, "J"), quantity(r.readTime, "s")))
		text.line("each sample", fmt.Sprintf("%s on average, from %s to %s", quantity(total/float64(count), "J"), quantity(mat.Min(r.Energies), "J"), quantity(mat.Max(r.Energies), "J")))
	}
	return text.String(), nil
}
