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

// readLibrary returns the text of a file that is built in.
func readLibrary(path string) (string, error) {
	name := strings.TrimPrefix(path, libraryPrefix)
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
