// Package cnn runs images through a memristive cellular neural network, after
// X. Yang, Memristor Based Neural Networks (thesis, Kent, 2014). Each pixel is a cell
//
//	τ·dx/dt = −x + I + Σ A·y + Σ B·u      y = ½(|x+1| − |x−1|)
//
// whose weights A and B are staircase memristors, programmed by pulses. The
// package builds an ordinary deck for each template, and package solver runs it.
//
// A weight is never rounded. One that is not a level of the staircase (2, 1.5, 1,
// 0.5 or 0.25 S) is programmed onto the slope between two levels, and one above 2
// raises its summer's gain. The least conductance is about 0.001 S, and a zero
// becomes that. Result.Weights tells what became of each.
package cnn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"time"

	"github.com/pinch-sim/pinch/solver"
)

// tau is the cells' time constant, s. It is short so that reading hardly moves the memristors.
const tau = 1e-6

// Limits that are checked before memory is spent.
const (
	maxLinks       = 10_000_000    // pixels × entries of A, with compact cells
	maxControls    = 1_000_000_000 // pixels × entries of B
	maxMemristors  = 100_000       // with full cells
	maxFrames      = 1000          // of a template
	maxFramePixels = 1 << 29       // in all frames
	minTime        = 0.01          // τ
	maxTime        = 100_000       // τ
)

// Options adjust a Network. The zero value suits most uses.
type Options struct {
	// Full builds every cell of op-amp summers, switches and live memristors, which
	// are programmed in place. Otherwise a cell is one node, with frozen weights.
	Full     bool
	Boundary Boundary
	// Time is how long each template runs, in cell time constants, or 0 for 20.
	Time float64
	// Frames is how many pictures to take of each template's settling: none, or at least 2.
	Frames int
	// Solver is given to the simulation of each template. Its Changes and Save must be empty.
	// Its Warn is also told of a grey input to edge, dilate or erode.
	Solver solver.Options
}

// Result is what one template did.
type Result struct {
	Template Template
	// State holds every cell's x at the end, and Output its y.
	State, Output *Image
	// Unsettled counts the cells whose output was still moving, by over 0.01 in a time constant.
	Unsettled int
	// Frames show the output at even times from the start to the end.
	Frames []*image.Gray
	// Weights has an element for each distinct value and train of pulses.
	Weights []Weight
	// Deck is the netlist that was run. The state in row r and column c is v(xr_c).
	Deck []byte
	// Stats is the solver's work on Deck, and Elapsed the whole time that the template took.
	Stats   solver.Stats
	Elapsed time.Duration
}

// Network is an image and the templates that it will pass through.
type Network struct {
	input     *Image
	templates []Template
	options   Options
}

// New checks all that a run needs, so any error is a fault in its arguments. It keeps them, uncopied.
func New(input *Image, templates []Template, options Options) (*Network, error) {
	options.Time = cmp.Or(options.Time, 20)
	if err := cmp.Or(checkInput(input), options.check()); err != nil {
		return nil, err
	}
	if len(templates) == 0 {
		return nil, errors.New("no template was given")
	}
	pixels := int64(options.Frames) * int64(len(templates)) * int64(len(input.Pix))
	if pixels > maxFramePixels {
		return nil, fmt.Errorf("the frames would hold %d pixels, past the limit of %d; take fewer", pixels, maxFramePixels)
	}
	for k, t := range templates {
		if err := cmp.Or(t.check(), options.checkCircuit(len(input.Pix), t)); err != nil {
			return nil, inTemplate(k, t, err)
		}
	}
	return &Network{input, templates, options}, nil
}

func inTemplate(k int, t Template, err error) error {
	return fmt.Errorf("template %s: %w", cmp.Or(t.Name, fmt.Sprint(k+1)), err)
}

func checkInput(m *Image) error {
	if m == nil {
		return errors.New("no image was given")
	}
	if err := checkSize(m.Width, m.Height); err != nil {
		return err
	}
	if len(m.Pix) != m.Width*m.Height {
		return fmt.Errorf("an image of %d x %d cannot have %d pixels", m.Width, m.Height, len(m.Pix))
	}
	for k, u := range m.Pix {
		if !(math.Abs(u) <= 1) {
			return fmt.Errorf("the pixel in row %d, column %d is %g, not from -1 to 1", k/m.Width+1, k%m.Width+1, u)
		}
	}
	return nil
}

func (o *Options) check() error {
	switch {
	case o.Boundary < White || o.Boundary > Periodic:
		return fmt.Errorf("there is no boundary %d", o.Boundary)
	case !(o.Time >= minTime && o.Time <= maxTime):
		return fmt.Errorf("the time is %g, but must be from %g to %d time constants", o.Time, minTime, maxTime)
	case o.Frames < 0 || o.Frames == 1 || o.Frames > maxFrames:
		return fmt.Errorf("a template can have from 2 to %d frames, not %d", maxFrames, o.Frames)
	case len(o.Solver.Changes) > 0 || len(o.Solver.Save) > 0:
		return errors.New("the solver's Changes and Save cannot be used; run a Result's Deck with them instead")
	}
	return nil
}

func (o *Options) checkCircuit(cells int, t Template) error {
	a, b := int64(cells)*int64(len(t.A)*len(t.A)), int64(cells)*int64(len(t.B)*len(t.B))
	switch memristors := max(a+b, int64(cells)); {
	case o.Full && memristors > maxMemristors:
		return fmt.Errorf("%d full cells with %d memristors are past the limit of %d; use compact cells or a smaller image", cells, a+b, maxMemristors)
	case a > maxLinks:
		return fmt.Errorf("%d cells have %d weights in A, past the limit of %d; use a smaller radius or image", cells, a, maxLinks)
	case b > maxControls:
		return fmt.Errorf("%d cells have %d weights in B, past the limit of %d; use a smaller radius or image", cells, b, maxControls)
	}
	return nil
}

// Run applies the templates in turn. Each takes the output of the one before as its
// input, and reprograms the same memristors. After a failure or a cancellation it
// returns the results of the templates that finished, and the error.
func (n *Network) Run(ctx context.Context) ([]Result, error) {
	var results []Result
	s := &stage{Options: n.options, input: n.input, fluxes: map[site]float64{}, drifts: map[site][]float64{}}
	for k, t := range n.templates {
		if warning := checkPurity(t, s.input); warning != nil && n.options.Solver.Warn != nil {
			n.options.Solver.Warn(warning)
		}
		started := time.Now()
		result, err := s.run(ctx, t)
		if err != nil {
			return results, inTemplate(k, t, err)
		}
		result.Elapsed = time.Since(started)
		results, s.input = append(results, result), result.Output
	}
	return results, nil
}
