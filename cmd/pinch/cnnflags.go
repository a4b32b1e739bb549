package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/circuits/cnn"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/safefile"
)

const cnnUsage = `pinch cnn runs an image through a cellular neural network whose weights are memristors.

Usage:
  pinch cnn IMAGE [flags]   IMAGE is a PNG, PGM or JPEG file, or - for standard input; black is +1

Examples:
  pinch cnn in.png --template denoise,edge --out out.png --gif settling.gif
  pinch cnn in.png -A "0 1 0 / 1 3 1 / 0 1 0" -B 4 -I -1 --x0 1 --time 200 --out filled.png

Flags:
%s
A weight is never rounded: one between the memristor's levels is programmed there, and
one below about 0.001 becomes that. Every run lists the weights that it used.
`

// ownTemplate is the name of the template that -A, -B, -I and --x0 make.
const ownTemplate = "custom"

type cnnFlags struct {
	image, out, gif, netlist string
	names                    []string
	a, b                     string
	x0                       float64
	own                      cnn.Template
	cell, boundary           string
	options                  cnn.Options
	threads                  int
	threshold, stats, help   bool
}

func (f *cnnFlags) set() *pflag.FlagSet {
	var names []string
	for _, t := range cnn.Templates() {
		names = append(names, t.Name)
	}
	set := pflag.NewFlagSet("pinch cnn", pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	set.StringSliceVarP(&f.names, "template", "t", nil, "apply the `NAMES` in turn: "+strings.Join(names, ", ")+", "+ownTemplate)
	set.StringVarP(&f.a, "feedback", "A", "", "the custom template's A: a `MATRIX` file, or rows parted by /")
	set.StringVarP(&f.b, "control", "B", "", "its B, a `MATRIX` too")
	set.Float64VarP(&f.own.I, "bias", "I", 0, "its bias `I`")
	set.Float64Var(&f.x0, "x0", 0, "its initial state `X` (default: each cell's input)")
	set.StringVar(&f.boundary, "boundary", "white", "the `KIND` of rim: white, black, zero, zero-flux or periodic")
	set.Float64Var(&f.options.Time, "time", 20, "run each template for `T` cell time constants")
	set.StringVar(&f.cell, "cell", "compact", "the `LEVEL` of detail: compact, or full with op-amps, switches and live memristors")
	set.StringVarP(&f.out, "out", "o", "", "write the last output to `FILE`, a .png or .pgm")
	set.BoolVar(&f.threshold, "threshold", false, "leave no grey in that file: black where the state is positive")
	set.StringVar(&f.gif, "gif", "", "write an animation of the settling to `FILE`")
	set.IntVar(&f.options.Frames, "frames", 41, "take `N` frames of each template for it")
	set.StringVar(&f.netlist, "netlist", "", "write the last template's deck to `FILE`")
	set.BoolVar(&f.stats, "stats", false, "print the size of the problem, the work done and the time of each phase")
	set.IntVarP(&f.threads, "threads", "j", 0, "use at most `N` threads (default: one per processor)")
	set.BoolVarP(&f.help, "help", "h", false, "print this help")
	return set
}

// check refuses flags that do not go together, and fills in what they imply.
func (f *cnnFlags) check(set *pflag.FlagSet) (err error) {
	hasOwn := slices.ContainsFunc([]string{"feedback", "control", "bias", "x0"}, set.Changed)
	if hasOwn && len(f.names) == 0 {
		f.names = []string{ownTemplate}
	}
	for k, name := range f.names {
		f.names[k] = strings.ToLower(strings.TrimSpace(name))
	}
	switch usesOwn := slices.Contains(f.names, ownTemplate); {
	case set.NArg() == 0:
		return errors.New("no image was given")
	case set.NArg() > 1:
		return fmt.Errorf("expected one image, found %q; to write a file, use --out", set.Args())
	case len(f.names) == 0:
		return errors.New("no template was given; use --template, or -A, -B and -I")
	case usesOwn && !hasOwn:
		return errors.New("the custom template needs -A, -B or -I")
	case hasOwn && !usesOwn:
		return errors.New("-A, -B, -I and --x0 make the template custom, which --template does not list")
	case f.cell != "compact" && f.cell != "full":
		return fmt.Errorf("--cell is compact or full, not %q", f.cell)
	case f.out != "" && !hasExtension(f.out, ".png") && !hasExtension(f.out, ".pgm"):
		return fmt.Errorf("cannot write %s: --out must end in .png or .pgm", f.out)
	case f.gif != "" && !hasExtension(f.gif, ".gif"):
		return fmt.Errorf("cannot write %s: --gif must end in .gif", f.gif)
	case f.gif == "" && set.Changed("frames"):
		return errors.New("--frames needs --gif")
	case f.options.Time == 0 || f.options.Frames == 0:
		return errors.New("--time and --frames cannot be 0")
	case f.threads < 0:
		return fmt.Errorf("--threads cannot be %d", f.threads)
	}
	if f.gif == "" {
		f.options.Frames = 0
	}
	if set.Changed("x0") {
		f.own.X0 = &f.x0
	}
	f.image, f.own.Name, f.options.Full = set.Arg(0), ownTemplate, f.cell == "full"
	f.options.Boundary, err = cnn.ParseBoundary(f.boundary)
	fileA, _ := matrix.SplitSource(f.a)
	fileB, _ := matrix.SplitSource(f.b)
	image := f.image
	if image == "-" {
		image = os.Stdin.Name()
	}
	return cmp.Or(err, safefile.Check([]string{image, fileA, fileB}, f.out, f.gif, f.netlist))
}

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

func (f *cnnFlags) templates() (templates []cnn.Template, err error) {
	if f.own.A, err = cnn.LoadWeights(f.a); err != nil {
		return nil, fmt.Errorf("-A: %w", err)
	}
	if f.own.B, err = cnn.LoadWeights(f.b); err != nil {
		return nil, fmt.Errorf("-B: %w", err)
	}
	for _, name := range f.names {
		template := f.own
		if name != ownTemplate {
			if template, err = cnn.TemplateNamed(name); err != nil {
				return nil, err
			}
		}
		templates = append(templates, template)
	}
	return templates, nil
}
