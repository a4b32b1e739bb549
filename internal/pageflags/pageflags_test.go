package pageflags

import (
	"math"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/waveform/chart"
)

func parse(line string) (chart.Page, error) {
	var flags Flags
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.Add(set, "")
	err := set.Parse(strings.Fields(line))
	return flags.page(), err
}

func TestSizesAreReadInEveryUnit(t *testing.T) {
	for line, want := range map[string]chart.Page{
		"":                             {},
		"--size 85mm":                  {Width: 85},
		"--size 8.5X6CM --dpi 600":     {Width: 85, Height: 60, DPI: 600},
		"--size 2inx1in --font-size 7": {Width: 50.8, Height: 25.4, FontSize: 7},
		"--size 144pt --font-size 9pt": {Width: 50.8, FontSize: 9},
		"--size 960×480":               {Width: 254, Height: 127, DPI: 96, FontSize: 9.75},
		"--size 960px --dpi 192":       {Width: 127, DPI: 192, FontSize: 9.75},
		"--size 960pxx480px":           {Width: 254, Height: 127, DPI: 96, FontSize: 9.75},
	} {
		got, err := parse(line)
		if err != nil || math.Hypot(got.Width-want.Width, got.Height-want.Height) > 1e-9 || got.DPI != want.DPI || got.FontSize != want.FontSize {
			t.Errorf("%q gives %+v and %v, want %+v", line, got, err, want)
		}
	}
}

func TestBadSizesAreRefused(t *testing.T) {
	for _, line := range []string{
		"--size 85", "--size 85x", "--size x60mm", "--size 85mmx2in", "--size 0mm", "--size=-5cm", "--size nan", "--size infmm",
		"--size 1x2x3cm", "--size 3m", "--size 999cm", "--size 1e6px", "--dpi 0", "--dpi nan", "--font-size 1e3",
	} {
		if page, err := parse(line); err == nil {
			t.Errorf("%q gives %+v", line, page)
		}
	}
}
