package compare

import (
	"testing"

	"github.com/pinch-sim/pinch/waveform"
)

func TestASmallShareOfNoiseCountsAgainstTheWhole(t *testing.T) {
	totals := func(share float64) []*waveform.Plot {
		return all(plot(waveform.IntegratedNoise, "onoise_total onoise_total_r1", of(1e-6), of(share)))
	}
	if err := Results(totals(0), totals(1e-12), Options{}).Check(0.01); err != nil {
		t.Errorf("a millionth of the whole: %v", err)
	}
	if Results(totals(1e-7), totals(1.1e-7), Options{}).Check(0.01) == nil {
		t.Error("a tenth of the whole may be 10 % off")
	}
}
