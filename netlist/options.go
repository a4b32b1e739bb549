package netlist

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Options are the settings of .options and .temp, under their SPICE names.
type Options struct {
	RelTol float64 // relative tolerance
	AbsTol float64 // absolute tolerance of currents, A
	VnTol  float64 // absolute tolerance of voltages, V
	ChgTol float64 // charge below which RelTol no longer tightens, C
	TrTol  float64 // scales the truncation error allowed in a step
	Gmin   float64 // conductance across every junction, S
	RShunt float64 // resistance from every node to ground, or 0 for none
	CShunt float64 // capacitance from every node to ground
	Temp   float64 // circuit temperature, °C
	TNom   float64 // temperature at which model parameters hold, °C
	Scale  float64 // multiplies the lengths on element lines

	DefL, DefW, DefAD, DefAS float64 // default MOSFET geometry

	Itl1   int    // most Newton iterations for an operating point
	Itl4   int    // most Newton iterations in a time step
	Method string // "trap" or "gear"
	MaxOrd int    // 1 for backward Euler, else 2

	NFreqs, FourGridSize int // harmonics and samples of a Fourier series, or 0 for 10 and 200

	// Seed and Sample choose the values of the random functions. In sample 0 all are nominal.
	Seed, Sample int64

	SaveCurrents bool // save the current of every element
	Interp       bool // give a transient's results at the multiples of its step only
	ASCII        bool // filetype=ascii: write raw files as text
}

var defaultOptions = Options{
	RelTol: 1e-3, AbsTol: 1e-12, VnTol: 1e-6, ChgTol: 1e-14, TrTol: 7, Gmin: 1e-12,
	Temp: 27, TNom: 27, Scale: 1, DefL: 100e-6, DefW: 100e-6,
	Itl1: 100, Itl4: 10, Method: "trap", MaxOrd: 2, Seed: 1, Sample: 1,
}

// passedOver are options for other simulators' listings and search strategies. They change no result.
var passedOver = []string{
	"acct", "noacct", "list", "node", "nomod", "nopage", "opts", "noinit", "post", "probe", "ingold", "brief",
	"numdgt", "measdgt", "plotwinsize", "width", "limpts", "limtim", "lvlcod", "lvltim", "cptime", "keepopinfo",
	"klu", "sparse", "itl2", "itl3", "itl5", "itl6", "srcsteps", "gminsteps", "noopiter", "pivtol", "pivrel",
	"norefvalue", "warn", "maxwarns", "accurate", "timeint", "device",
	// LTspice's
	"plotreltol", "plotvntol", "plotabstol", "meascplxfmt", "solver", "topologycheck", "fastaccess", "nomarch", "ptrantau", "logparams", "logopinfo",
	// HSPICE's
	"runlvl", "converge", "bdfrtol", "bdfatol", "measfile", "measform", "measout", "lis_new", "co", "captab", "dccap", "dcon", "dvdt", "fast",
	"nowarn", "warnlimit", "noelck", "notop", "post_version", "csdf", "psf", "artist", "statfl", "itlpz", "kcltest", "unwrap", "symb",
	// Xyce's
	"restart", "measure", "parser", "newlte", "newbpstepping", "erroption", "voltlim",
}

func (c *Circuit) readOptions(keyword, text string, pos Pos) error {
	fields, err := (&scanner{strings.TrimPrefix(text, "=")}).fields(nil, never)
	if err != nil {
		return err
	}
	if keyword == ".temp" {
		if len(fields) != 1 {
			return errors.New(".temp needs a temperature")
		}
		fields[0].key = "temp"
	}
	if len(fields) > 0 && fields[0].key == "" && (strings.HasPrefix(fields[0].word, "nonlin") || fields[0].word == "linsol" || fields[0].word == "output") {
		return nil // Xyce's solvers and files, whose reltol and maxstep mean other things
	}
	for _, f := range fields {
		if f.key == "" {
			f = field{key: f.word, number: 1, literal: true}
		}
		if err := c.setOption(f, pos); err != nil {
			return err
		}
	}
	return nil
}

func (c *Circuit) changeOptions(kind ChangeKind) error {
	for k, change := range c.changes {
		if change.Kind != kind {
			continue
		}
		f := field{key: change.Key, word: change.Target, number: 1, literal: change.Target == ""}
		if len(change.Values) > 0 {
			f.number = change.Values[0]
		}
		if err := c.setOption(f, Pos{}); err != nil {
			return err
		}
		c.changeUsed[k] = true
	}
	return nil
}

func (c *Circuit) setOption(f field, pos Pos) error {
	o := &c.Options
	switch f.key {
	case "method":
		method, ok := map[string]string{"trap": "trap", "trapezoidal": "trap", "modtrap": "trap", "gear": "gear", "bdf": "gear", "7": "trap", "8": "gear"}[f.word] // the numbers are Xyce's
		if !ok {
			return fmt.Errorf("unknown method %q: use trap or gear", f.word)
		}
		o.Method = method
	case "filetype":
		o.ASCII = f.word == "ascii"
	case "seed", "sample", "process", "mismatch", RedrawOption: // see readRandomOptions
	case alterOption: // see Deck.version
	case "interp":
		o.Interp = true
	case "parhier":
		c.outerWins = f.word == "global"
	case "savecurrents":
		o.SaveCurrents = true
	default:
		return c.setNumericOption(f, pos)
	}
	return nil
}

func (c *Circuit) setNumericOption(f field, pos Pos) error {
	o := &c.Options
	positive := map[string]*float64{
		"reltol": &o.RelTol, "abstol": &o.AbsTol, "vntol": &o.VnTol, "chgtol": &o.ChgTol, "trtol": &o.TrTol,
		"rshunt": &o.RShunt, "scale": &o.Scale, "defl": &o.DefL, "defw": &o.DefW,
	}[f.key]
	notNegative := map[string]*float64{"gmin": &o.Gmin, "cshunt": &o.CShunt, "maxstep": &c.maxStep, "delmax": &c.maxStep, "gshunt": new(0.0), "defad": &o.DefAD, "defas": &o.DefAS}[f.key]
	temperature := map[string]*float64{"temp": &o.Temp, "tnom": &o.TNom}[f.key]
	count := map[string]*int{"itl1": &o.Itl1, "itl4": &o.Itl4, "maxord": &o.MaxOrd, "nfreqs": &o.NFreqs, "fourgridsize": &o.FourGridSize}[f.key]
	if positive == nil && notNegative == nil && temperature == nil && count == nil {
		if !slices.Contains(passedOver, f.key) {
			c.Warn(pos, fmt.Errorf("the option %q is not known and has no effect", f.key))
		}
		return nil
	}
	value, err := c.top.number(f)
	switch {
	case err != nil:
		return fmt.Errorf("option %s: %w", f.key, err)
	case positive != nil && value > 0 && (f.key != "reltol" || value < 1):
		*positive = value
	case f.key == "gshunt" && value > 0:
		o.RShunt = 1 / value
	case notNegative != nil && value >= 0:
		*notNegative = value
	case temperature != nil && value > -ZeroCelsius:
		*temperature = value
	case count != nil && value >= 1:
		*count = int(min(value, 1e6))
	default:
		return fmt.Errorf("option %s cannot be %g", f.key, value)
	}
	return nil
}
