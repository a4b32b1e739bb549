package netlist

import (
	"embed"
	"fmt"
	"strings"
)

// libraryPrefix starts the name of a file that is built in, as in ".include pinch:neurons.lib".
const libraryPrefix = "pinch:"

//go:embed library/*.lib
var libraryFiles embed.FS

// locateInclude is locate for a file that may be built in.
func (p Pos) locateInclude(name string) (string, error) {
	if path := fold(name); strings.HasPrefix(path, libraryPrefix) {
		return path, nil
	}
	return p.locate(name)
}

// readInclude returns the text at a path from locateInclude, and notes a file on disk among the deck's.
func (d *Deck) readInclude(path string) (string, error) {
	name, builtIn := strings.CutPrefix(path, libraryPrefix)
	if !builtIn {
		d.Files = append(d.Files, path)
		return readText(path)
	}
	if text, err := libraryFiles.ReadFile("library/" + name); err == nil {
		return string(text), nil
	}
	entries, _ := libraryFiles.ReadDir("library") // it is embedded
	var known []string
	for _, entry := range entries {
		known = append(known, libraryPrefix+entry.Name())
	}
	return "", fmt.Errorf("there is no built-in library %s; there is %s", path, strings.Join(known, ", "))
}
