package main

import (
	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// addDeckFlags adds the flags that say how a deck is read, which every command that reads one has.
func (f *runFlags) addDeckFlags(set *pflag.FlagSet) {
	set.Var(&f.dialect, "dialect", "give the deck the meanings of `SIMULATOR`: ltspice, hspice or ngspice")
	set.StringArrayVarP(&f.defines, "define", "D", nil, "set a variable: `NAME[=VALUE]`, such as ngbehavior=ltpsa")
	set.BoolVarP(&f.noInit, "no-spiceinit", "n", false, "do not read .spiceinit")
}

// dialectFlag is the value of --dialect.
type dialectFlag struct {
	name    string
	dialect expr.Dialect
}

func (d *dialectFlag) String() string { return d.name }
func (d *dialectFlag) Type() string   { return "dialect" }

func (d *dialectFlag) Set(name string) (err error) {
	d.name = name
	d.dialect, err = netlist.ParseDialect(name)
	return err
}

// over returns the dialect to read a deck in. Another simulator's own meanings replace ngbehavior's.
func (d *dialectFlag) over(ngbehavior string) expr.Dialect {
	if d.dialect == 0 || d.dialect == netlist.Ngspice {
		return d.dialect | expr.DialectOf(ngbehavior)
	}
	return d.dialect
}
