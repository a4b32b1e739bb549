package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// addDeckFlags adds the flags that say how a deck is read, which every command that reads one has.
func (f *runFlags) addDeckFlags(set *pflag.FlagSet) {
	set.Var(&f.dialect, "dialect", "give the deck the meanings of `SIMULATOR`: ltspice, hspice or ngspice")
	set.Var(&f.libraries, "lib-path", "seek symbols, libraries and data files also in `FOLDER` and below it; may be repeated")
	set.StringArrayVarP(&f.defines, "define", "D", nil, "set a variable: `NAME[=VALUE]`, such as ngbehavior=ltpsa")
	set.BoolVarP(&f.noInit, "no-spiceinit", "n", false, "do not read .spiceinit")
}

// folderList is the value of --lib-path, which may list several folders as PATH does.
type folderList []string

func (l *folderList) String() string { return strings.Join(*l, string(filepath.ListSeparator)) }
func (l *folderList) Type() string   { return "folders" }

func (l *folderList) Set(list string) error {
	for _, folder := range filepath.SplitList(list) {
		if info, err := os.Stat(folder); err != nil || !info.IsDir() {
			return fmt.Errorf("there is no folder %s", folder)
		}
		*l = append(*l, folder)
	}
	return nil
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
