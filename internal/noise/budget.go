package noise

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/mna"
)

// Budget sums a circuit's noise at one output, frequency by frequency, and integrates it.
// All its results are powers.
type Budget struct {
	// Shares names the parts that are reported on their own, such as "_r1_thermal" and "_r1".
	Shares []string
	// LacksGain is set once the input has had no effect on the output.
	LacksGain bool

	accounts      []account
	frequency     float64 // the latest, or 0
	gain          float64 // squared, from the input at that frequency
	inputIntegral float64 // of the density at the input
}

// account is one source's noise at the output.
type account struct {
	Source
	share, deviceShare      int     // among the Shares, or -1
	density                 float64 // at the latest frequency
	outputTotal, inputTotal float64
}

// leastGain is ngspice's floor on the squared gain from the input.
const leastGain = 1e-20

// Include adds a device, with shares of its own if it has a Name.
func (b *Budget) Include(device Device) error {
	firstShare, firstAccount := len(b.Shares), len(b.accounts)
	prefix := device.Separator + device.Name
	for _, source := range device.Sources {
		if !(source.Power >= 0) || math.IsInf(source.Power, 0) {
			return fmt.Errorf("its noise %q has the power %g at the operating point", source.Name, source.Power)
		}
		share := -1
		if device.Name != "" && source.Name != "" {
			share = b.share(firstShare, prefix+device.Separator+strings.Join(strings.Fields(strings.ToLower(source.Name)), "_"))
		}
		if source.Power > 0 {
			b.accounts = append(b.accounts, account{Source: source, share: share, deviceShare: -1})
		}
	}
	if device.Name != "" {
		whole := b.share(firstShare, prefix)
		for k := firstAccount; k < len(b.accounts); k++ {
			b.accounts[k].deviceShare = whole
		}
	}
	return nil
}

// share finds a name among the Shares from first on, or adds it.
func (b *Budget) share(first int, name string) int {
	if !slices.Contains(b.Shares[first:], name) {
		b.Shares = append(b.Shares, name)
	}
	return first + slices.Index(b.Shares[first:], name)
}

// Add takes the next, higher frequency, with the gains to the output from any flow and from the input.
func (b *Budget) Add(frequency float64, gainFrom func(mna.Pair) complex128, inputGain complex128) {
	gain := max(squared(inputGain), leastGain)
	step := interval{b.frequency, frequency, math.Log(frequency / b.frequency)}
	before, sum := 0.0, 0.0
	for k := range b.accounts {
		a := &b.accounts[k]
		var transfer complex128
		for _, flow := range a.Flows {
			transfer += complex(flow.Gain, 2*math.Pi*frequency*flow.Rate) * gainFrom(flow.Pair)
		}
		density := a.Density(frequency) * squared(transfer)
		if b.frequency > 0 {
			power := step.integral(a.density, density)
			a.outputTotal += power
			a.inputTotal += power / gain // ngspice's rule
		}
		before, sum, a.density = before+a.density, sum+density, density
	}
	if b.frequency > 0 {
		b.inputIntegral += step.integral(before/b.gain, sum/gain)
	}
	b.LacksGain = inputGain == 0 && (b.LacksGain || b.frequency == 0)
	b.frequency, b.gain = frequency, gain
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// Densities returns, for the latest frequency, the whole at the output and at the input, and then each of the Shares at the output.
func (b *Budget) Densities() []float64 {
	whole, shares := b.sums(func(a *account) float64 { return a.density })
	return append([]float64{whole, whole / b.gain}, shares...)
}

// Totals returns the integrals at the output and at the input in turn, for the whole and then for each of the Shares.
func (b *Budget) Totals() []float64 {
	output, outputShares := b.sums(func(a *account) float64 { return a.outputTotal })
	input, inputShares := b.sums(func(a *account) float64 { return a.inputTotal })
	totals := []float64{output, input}
	for k := range b.Shares {
		totals = append(totals, outputShares[k], inputShares[k])
	}
	return totals
}

// InputTotalError returns by what part the RMS total at the input exceeds the integral of the density there.
func (b *Budget) InputTotalError() float64 {
	input, _ := b.sums(func(a *account) float64 { return a.inputTotal })
	return math.Sqrt(input/b.inputIntegral) - 1
}

// sums adds a value up over all sources, and over each of the Shares.
func (b *Budget) sums(value func(*account) float64) (whole float64, shares []float64) {
	shares = make([]float64, len(b.Shares))
	for k := range b.accounts {
		a := &b.accounts[k]
		whole += value(a)
		for _, share := range [...]int{a.share, a.deviceShare} {
			if share >= 0 {
				shares[share] += value(a)
			}
		}
	}
	return whole, shares
}

// interval lies between two frequencies.
type interval struct{ low, high, logRatio float64 }

// integral returns that of a density which is a power of the frequency, given its values at the
// two ends. This is the logarithmic mean of f·density, times the interval's length in ln f.
func (i interval) integral(atLow, atHigh float64) float64 {
	if atLow == 0 || atHigh == 0 {
		return (atLow + atHigh) / 2 * (i.high - i.low)
	}
	u, v := i.low*atLow, i.high*atHigh
	if math.Abs(v-u) <= 1e-6*u {
		return (u + v) / 2 * i.logRatio
	}
	return (v - u) / math.Log(v/u) * i.logRatio
}
