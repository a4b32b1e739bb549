package netlist

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/pinch-sim/pinch/internal/textfile"
)

// readSource reads a file of any kind that the deck depends on, for the card at the given place. The file
// joins the deck's Files and Digests, so no output replaces it, and a sweep does not resume once it has changed.
func (d *Deck) readSource(path string, at Pos) (*source, error) {
	read := readLibrary
	if !strings.HasPrefix(path, libraryPrefix) {
		read = readText
		d.Files = append(d.Files, path)
	}
	text, err := read(path)
	if err != nil {
		return nil, err
	}
	file := &source{path: path, text: text, includedAt: at, search: d.search}
	d.sources = append(d.sources, file)
	return file, nil
}

func readText(path string) (string, error) {
	text, err := textfile.Read(path)
	if errors.Is(err, textfile.ErrBinary) {
		text = headOf(path)
	}
	if isEncrypted(text) {
		err = errors.New("it is encrypted for another simulator; ask its author for the plain text")
	}
	if err != nil {
		return "", cannotRead(path, err)
	}
	return text, nil
}

func cannotRead(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}
