package netlist

import (
	"crypto/sha256"
	"slices"
)

// Digest is the SHA-256 of the text that was read from a file, which is empty if it could not be read.
type Digest struct {
	File string
	Sum  [sha256.Size]byte
}

// Digests tells one version of a deck from another. It covers the deck, its
// includes, and the data files of the sources that this circuit has.
func (c *Circuit) Digests() (digests []Digest) {
	for _, file := range c.deck.sources {
		digests = append(digests, Digest{file.path, sha256.Sum256([]byte(file.contents()))})
	}
	again, err := c.Again()
	if err != nil {
		return digests
	}
	// A run reports whatever cannot be read.
	_ = again.Walk(func(e *Element) error {
		for k, arg := range e.Args {
			if arg.Key == "" && arg.Word == "file" && k+1 < len(e.Args) {
				arg = Arg{Key: "file", Word: e.Args[k+1].Word}
			}
			if arg.Key != "file" {
				continue
			}
			path, _ := e.Pos.locate(arg.Word)
			if path != "" && !slices.ContainsFunc(digests, func(d Digest) bool { return d.File == path }) {
				text, _ := readText(path)
				digests = append(digests, Digest{path, sha256.Sum256([]byte(text))})
			}
		}
		return nil
	})
	return digests
}
