package devices_test

import (
	"math"
	"os"
	"strings"
	"testing"
)

// spikingExample runs an example deck, after replacing pairs of strings in it.
func spikingExample(t *testing.T, name string, replacements ...string) *outcome {
	text, err := os.ReadFile("../circuits/models/" + name + ".cir")
	if err != nil {
		t.Fatal(err)
	}
	return runCards(t, "* "+strings.NewReplacer(replacements...).Replace(string(text)))
}

// crossings returns the times at which a signal passes a level, upwards and downwards.
func (r *outcome) crossings(name string, level float64) (up, down []float64) {
	r.t.Helper()
	times, values := r.Real[0], r.signal(name)
	for k := 1; k < len(times); k++ {
		from, to := values[k-1], values[k]
		time := times[k-1] + (times[k]-times[k-1])*(level-from)/(to-from)
		if from < level && to >= level {
			up = append(up, time)
		} else if from >= level && to < level {
			down = append(down, time)
		}
	}
	return up, down
}

// follows checks a signal against a function at every point. A point on an ideal
// edge may lie on either side of it.
func (r *outcome) follows(name string, want func(time float64) float64, tolerance float64) {
	r.t.Helper()
	for k, got := range r.signal(name) {
		time := r.Real[0][k]
		slack := 1e-13 * r.last("time")
		if !(min(math.Abs(got-want(time-slack)), math.Abs(got-want(time+slack))) <= tolerance) {
			r.t.Fatalf("%s at %g s is %.9g, want %.9g", name, time, got, want(time))
		}
	}
}

func spikingTimes(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d times %.6g, want %d: %.6g", what, len(got), got, len(want), want)
	}
	for k := range got {
		checkNear(t, what, got[k], want[k], tolerance)
	}
}
