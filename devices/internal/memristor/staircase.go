package memristor

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// staircase is Yang's memristor with plateaus (2014, Eq. 53-57 and 70). With z the charge or the flux,
//
//	s = Σ w_j·σ(kp_j·z − ρ_j − θ_j)      R = roff + (ron − roff)·s   or   G = gmax + (gmin − gmax)·s
type staircase struct {
	Preset  string    `choices:"s12 s4 s5 asymmetric" doc:"one of Yang's sets"`
	Control string    `choices:"charge flux" doc:"what z is"`
	Ron     float64   `default:"1" range:">0" unit:"Ω" doc:"resistance at s = 1, under charge control"`
	Roff    float64   `default:"40" range:">0" unit:"Ω" doc:"resistance at s = 0, under charge control"`
	Gmax    float64   `default:"2" range:">0" unit:"S" doc:"conductance at s = 0, under flux control"`
	Gmin    float64   `default:"1m" range:">0" unit:"S" doc:"conductance at s = 1, under flux control"`
	W       []float64 `range:">0" doc:"heights of the steps, which sum to 1; four of 0.25 if not given"`
	Kp      []float64 `range:">0" unit:"1/C, 1/(V·s)" doc:"steepness, for all steps or for each; 20 if not given"`
	Rho     []float64 `doc:"offset, for all steps or for each; 10 if not given"`
	Theta   []float64 `doc:"threshold of each step; 0, 14, 28, ... if not given"`

	Asymmetric bool    `doc:"while z rises, follow the single step σ(kpr·z − rhor) instead"`
	Kpr        float64 `default:"20" range:">0" unit:"1/C, 1/(V·s)" doc:"steepness of that step"`
	Rhor       float64 `doc:"offset of that step"`
	Rising0    int     `default:"1" range:"[0,1]" doc:"whether an asymmetric device starts on that step"`
	Z0         float64 `unit:"C, V·s" doc:"initial state"`
	common
}

var staircaseType = define[staircase](declaration{
	name: "staircase", summary: "staircase memristor, with plateaus in charge or flux", states: []string{"z", "rising"}, starts: []string{"z0"},
	presets: []preset{
		newPreset("preset=s12", "control=charge asymmetric=0 ron=1 roff=40 w=.25 .25 .25 .25"),
		newPreset("preset=s4", "control=charge asymmetric=0 ron=1 roff=400 w=.25 .25 .25 .25"),
		newPreset("preset=s5", "control=flux asymmetric=0 gmax=2 gmin=1m w=.25 .25 .25 .125 .125"),
		newPreset("preset=asymmetric", "control=charge asymmetric=1 ron=1 roff=300 w=.25 .25 .25 .25"),
	},
})

func (p *staircase) prepare(cards) error {
	if err := cmp.Or(p.fillLists(), ordered("ron", p.Ron, "roff", p.Roff), ordered("gmin", p.Gmin, "gmax", p.Gmax)); err != nil || !param.Given(p.R0) {
		return err
	}
	shape, bottom, top, s := linearR, p.Roff, p.Ron, 0.0
	if p.Control == "flux" {
		shape, bottom, top = linearG, 1/p.Gmax, 1/p.Gmin
	}
	if err := p.start("s", &s, shape, end{0, bottom}, end{1, top}); err != nil {
		return err
	}
	p.Z0 = p.solve(s)
	return nil
}

// fillLists gives every list an element for each step.
func (p *staircase) fillLists() error {
	if p.W == nil {
		p.W = []float64{0.25, 0.25, 0.25, 0.25}
	}
	n, sum := len(p.W), 0.0
	for _, w := range p.W {
		sum += w
	}
	if math.Abs(sum-1) > 1e-6 || n > mostLevels {
		return fmt.Errorf("w has %d steps that sum to %g, but must have at most %d that sum to 1", n, sum, mostLevels)
	}
	fill := func(list []float64, otherwise float64) []float64 {
		if len(list) > 1 {
			return list
		}
		return slices.Repeat(append(slices.Clip(list), otherwise)[:1], n)
	}
	p.Kp, p.Rho = fill(p.Kp, 20), fill(p.Rho, 10)
	if p.Theta == nil {
		for j := range n {
			p.Theta = append(p.Theta, 14*float64(j))
		}
	}
	if len(p.Kp) != n || len(p.Rho) != n || len(p.Theta) != n {
		return errors.New("theta must have a value for each step in w, and kp and rho one for each or one for all")
	}
	return nil
}

func (p *staircase) list(name string) []float64 {
	switch name {
	case "w":
		return p.W
	case "kp":
		return p.Kp
	case "rho":
		return p.Rho
	}
	return p.Theta
}

// solve returns the z that gives s. The outer levels are only approached, so it stops 10 widths short of infinity.
func (p *staircase) solve(s float64) float64 {
	const widths = 10
	w, kp, rho, theta := p.W, p.Kp, p.Rho, p.Theta
	if p.Asymmetric && p.Rising0 == 1 {
		w, kp, rho, theta = []float64{1}, []float64{p.Kpr}, []float64{p.Rhor}, []float64{0}
	}
	low, high := math.Inf(1), math.Inf(-1)
	for j := range w {
		low, high = min(low, (rho[j]+theta[j]-widths)/kp[j]), max(high, (rho[j]+theta[j]+widths)/kp[j])
	}
	for range 50 {
		z, reached := (low+high)/2, 0.0
		for j := range w {
			reached += w[j] / (1 + math.Exp(rho[j]+theta[j]-kp[j]*z))
		}
		if reached < s {
			low = z
		} else {
			high = z
		}
	}
	return low
}

func (p *staircase) variant() variant { return variant{p.Control, len(p.W), [2]bool{p.Asymmetric}} }

func (p *staircase) equations() equations {
	s := "0"
	for j := range p.W {
		s += fmt.Sprintf(" + w_%d*", j) + sigmoid(fmt.Sprintf("kp_%d*z - rho_%[1]d - theta_%[1]d", j))
	}
	eq := equations{resistance: "roff + (ron-roff)*min(s, 1)", states: []state{{name: "z", unit: "C", scale: "1/kp_0", rate: "i"}}}
	if p.Control == "flux" {
		eq.resistance, eq.states[0].unit, eq.states[0].rate = "1/(gmax + (gmin-gmax)*min(s, 1))", "V·s", "v"
	}
	if p.Asymmetric {
		s = "rising ? " + sigmoid("kpr*z - rhor") + " : " + s
		eq.modes = []mode{{name: "rising", initial: "rising0", sets: "terminal", resets: "-terminal", effect: mna.Jump}}
	}
	eq.where = map[string]string{"s": s}
	return eq
}
