package sweep_test

import (
	"math"
	"testing"

	"github.com/pinch-sim/pinch/solver/sweep"
)

// B6, in per cent.
func TestMarroneWindow(t *testing.T) {
	rows := example(t, "marrone_window", sweep.Spec{Steps: steps(t, "gap=0,0.1u,5u")})
	for result, wants := range map[string][]float64{"pre_post": {0.13010, 0.10579, 0.07871}, "post_pre": {-0.05062, -0.04116, -0.03063}} {
		for k, want := range wants {
			near(t, result+" at "+rows[k].Label(), rows[k].Value(result), want, 1e-3*math.Abs(want))
		}
	}
}

// B8, for a rest of 0.1 µs and of 5 µs between the groups.
func TestMarroneProtocols(t *testing.T) {
	for deck, results := range map[string]map[string][2]float64{
		"marrone_pairs":       {"pre_post": {1.09118e-3, 1.10945e-3}},
		"marrone_triplets":    {"post_pre_post": {1.40571e-3, 1.29929e-3}, "pre_post_pre": {1.02661e-3, 1.03896e-3}},
		"marrone_quadruplets": {"post_pre_pre_post": {1.21674e-3, 1.16063e-3}, "pre_post_post_pre": {1.21937e-3, 1.25092e-3}},
	} {
		rows := example(t, deck, sweep.Spec{Steps: steps(t, "gap=0.1u")})
		for result, wants := range results {
			for k, want := range wants {
				near(t, result+" at "+rows[k].Label(), rows[k].Value(result), want, 5e-4*want)
			}
		}
	}
}
