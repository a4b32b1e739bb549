// Package veriloga reads Verilog-A, the analog subset of Verilog-AMS 2.4, into
// trees whose names are resolved. The trees are never changed, so simulations may share them.
package veriloga

import (
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/textfile"
)

// Opener finds and reads a file that the file at from names.
type Opener func(name, from string) (path, text string, err error)

// Library is the modules of some files. Its modules may make instances of each other. The zero Library is empty.
type Library struct {
	// Modules are in the order in which they were read.
	Modules []*Module
}

// Load reads a file, and those that it includes, from a file system.
func Load(files fs.FS, name string) (*Library, error) {
	library := &Library{}
	return library, library.Read(name, "", func(name, from string) (string, string, error) {
		name = path.Join(path.Dir(from), name)
		text, err := fs.ReadFile(files, name)
		return name, string(text), err
	})
}

// ReadFile reads a file on disk and those that it includes, and returns all their paths.
func ReadFile(name string) (library *Library, paths []string, err error) {
	library, isLoaded := &Library{}, false
	err = library.Read(name, "", func(name, from string) (string, string, error) {
		if from != "" && !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(from), filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")))
		}
		text, err := textfile.Read(name)
		if err == nil && !isLoaded {
			paths = append(paths, name)
		}
		return name, text, err
	})
	isLoaded = true
	return library, paths, err
}

// Read adds the modules of one more file, which open is given with from.
func (l *Library) Read(name, from string, open Opener) (err error) {
	path, text, err := open(name, from)
	if err != nil {
		return err
	}
	defer Catch(&err)
	newParser(l, newPreprocessor(path, text, open)).file()
	return nil
}

// Module returns the module with a name, if need be in another letter case, or nil.
func (l *Library) Module(name string) *Module {
	k := slices.IndexFunc(l.Modules, func(m *Module) bool { return m.Name == name })
	if k < 0 {
		k = slices.IndexFunc(l.Modules, func(m *Module) bool { return strings.EqualFold(m.Name, name) })
	}
	if k < 0 {
		return nil
	}
	return l.Modules[k]
}

// Module is a device's description.
type Module struct {
	Name, Doc string
	Pos       Pos
	Library   *Library
	Ports     []*Symbol
	// Symbols holds all that is declared, in blocks and functions too, each at its Index.
	Symbols []*Symbol
	// Analog holds the analog blocks, in the order in which they run.
	Analog    []Stmt
	Instances []*Instance
	// Targets holds the left side of every contribution.
	Targets []*Expr
	// DefaultTransition is the rise time of a transition that gives none, or 0.
	DefaultTransition float64
	// Calls holds the names of the simulator's functions and the events that the module uses.
	Calls map[string]bool
	// IsRandom is set if it draws random numbers.
	IsRandom bool
	// Open reads the files that the module names.
	Open Opener

	parameters map[string][]*Symbol // by name or alias, in lower case
}

// Parameters returns the parameters that may be set by a name or an alias in any
// letter case. There are several only if their names differ in nothing else.
func (m *Module) Parameters(name string) []*Symbol { return m.parameters[strings.ToLower(name)] }

// HasParameter reports whether Parameters finds any.
func (m *Module) HasParameter(name string) bool { return len(m.Parameters(name)) > 0 }

// Instance is the use of one module within another.
type Instance struct {
	Pos          Pos
	Module, Name string
	Parameters   []Binding
	Ports        []Binding
}

// Binding gives a value to a parameter or a net to a port: by its name, or by its place if Name is "".
type Binding struct {
	Name  string
	Value *Expr // or nil
}

// Function returns the module's function of a name, or nil.
func (m *Module) Function(name string) *Symbol {
	k := slices.IndexFunc(m.Symbols, func(s *Symbol) bool { return s.Kind == Function && s.Name == name })
	if k < 0 {
		return nil
	}
	return m.Symbols[k]
}

// Calls reports whether any module uses one of the simulator's functions or events.
func (l *Library) Calls(name string) bool {
	return slices.ContainsFunc(l.Modules, func(m *Module) bool { return m.Calls[name] })
}
