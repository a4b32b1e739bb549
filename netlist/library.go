package netlist

import (
	"embed"
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/netlist/internal/search"
)

// libraryPrefix starts the name of a file that is built in, as in ".include pinch:neurons.lib".
const libraryPrefix = "pinch:"

//go:embed library/*.lib
var libraryFiles embed.FS

// locateInclude is find for a file that may be built in.
func (p Pos) locateInclude(name string) (search.Found, error) {
	path := fold(name)
	if strings.HasPrefix(path, libraryPrefix) {
		return search.Found{Path: path}, nil
	}
	return p.find(name)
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
