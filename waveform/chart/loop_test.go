package chart

import (
	"image"
	"image/color"
	"math"
	"testing"
)

// loopOf samples one period of a 1 V sine, and the magnitude of a current that depends on its phase.
func loopOf(points int, current func(volts, phase float64) float64) (s Series) {
	for k := range points + 1 {
		phase := 2 * math.Pi * float64(k) / float64(points)
		s.X, s.Y = append(s.X, math.Sin(phase)), append(s.Y, math.Abs(current(math.Sin(phase), phase)))
	}
	return s
}

// switching is 1 kΩ from the positive peak to the negative one, and otherwise 1 MΩ.
func switching(volts, phase float64) float64 {
	if math.Cos(phase) < 0 {
		return volts / 1e3
	}
	return volts / 1e6
}

func TestALogarithmicAxisEndsAboveTheDips(t *testing.T) {
	dots := loopOf(100, switching)
	dots.Scatter = true
	decay := Series{}
	for k := range 101 {
		decay.X, decay.Y = append(decay.X, float64(k)), append(decay.Y, math.Pow(10, -0.13*float64(k)))
	}
	for name, c := range map[string]struct {
		curve     Series
		isLogX    bool
		low, high float64 // of the axis's lower end
	}{
		// 1 MΩ takes 20 to 80 nA at 1 to 4% of the sweep. The samples at the zeros of the sine are some 1e-22 A.
		"a fine loop":          {curve: loopOf(100_000, switching), low: 1e-8, high: 1e-8},
		"a coarse loop":        {curve: loopOf(20, switching), low: 1e-7, high: 1e-7},
		"measured dots":        {curve: dots, low: 1e-8, high: 1e-8},
		"a zero beside 0 V":    {curve: loopOf(1200, func(v, _ float64) float64 { return (v - 0.5) / 1e6 }), low: 1e-8, high: 1e-8},
		"a current that dies":  {curve: loopOf(1000, func(v, phase float64) float64 { return v * 1e-3 * math.Exp(-10*phase) }), low: 1e-12, high: 1e-12},
		"a decay is kept":      {curve: decay, low: 1e-14, high: 1e-13},
		"a few points are too": {curve: Series{X: of(0, 1, 2), Y: of(1, 1e-9, 1)}, low: 1e-10, high: 1e-9},
		"and a spectrum":       {curve: loopOf(1200, func(v, _ float64) float64 { return math.Abs(v-0.5) + 1e-9 }), isLogX: true, low: 1e-10, high: 1e-9},
	} {
		x := newScale(Axis{Log: c.isLogX})
		x.include(c.curve.X)
		x.settle(0.02)
		y, _ := Panel{Y: Axis{Unit: "A", Log: true}, Series: []Series{c.curve}}.fit(x)
		if y.low < math.Log10(c.low)-1e-9 || y.low > math.Log10(c.high)+1e-9 {
			t.Errorf("%s: the axis ends at %g A, want %g to %g", name, math.Pow(10, y.low), c.low, c.high)
		}
	}
}

func TestTheDipsOfANoisyErrorAreKept(t *testing.T) {
	var errors Series
	for k := range 1000 {
		errors.X, errors.Y = append(errors.X, float64(k)), append(errors.Y, math.Pow10(-(k%4)))
	}
	x := newScale(Axis{})
	x.include(errors.X)
	y, _ := Panel{Y: Axis{Log: true}, Series: []Series{errors}}.fit(x)
	if y.low > -3 {
		t.Errorf("the axis ends at 10^%g, above the errors of 0.001", y.low)
	}
}

// lineList is a canvas that keeps its lines.
type lineList struct {
	canvas
	lines [][]point
}

func (l *lineList) line(points []point, _ float64, _ color.RGBA) { l.lines = append(l.lines, points) }

func TestArrowsFollowALoop(t *testing.T) {
	arrowsOf := func(place func(i int) point) [][]point {
		var c lineList
		pen{}.showDirection(&c, image.Rect(0, 0, 400, 400), 1001, place)
		return c.lines
	}
	arrows := arrowsOf(func(i int) point { // clockwise, as y runs down
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 1000)
		return point{200 + 150*sin, 200 - 150*cos}
	})
	if len(arrows) != 4 {
		t.Fatalf("a circle has the arrows %v", arrows)
	}
	for _, arrow := range arrows {
		tip, tailX := arrow[1], (arrow[0].x+arrow[2].x)/2
		if math.Abs(math.Hypot(tip.x-200, tip.y-200)-150) > 1 || (tip.x > tailX) != (tip.y < 200) {
			t.Errorf("the arrow %v does not follow the circle", arrow)
		}
	}
	arrows = arrowsOf(func(i int) point { return point{0.4 * float64(i), 200 + 100*math.Sin(float64(i))} })
	if len(arrows) != 0 {
		t.Errorf("a waveform has the arrows %v", arrows)
	}
}
