package netlist

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/private"
)

type sharedInputs = private.Part[namedFiles]

var _ = &(&Deck{}).sharedInputs // used through private.Of, which the linter cannot see

// namedFiles finds the files that a deck names but that loading it has not read, so that no output replaces them.
type namedFiles struct{ deck *Deck }

// Data returns the data files that cards give as file=, whether or not the circuit uses these cards.
func (n *namedFiles) Data() (paths []string) {
	note := func(c card) {
		if strings.Contains(c.text, "file") {
			paths = append(paths, c.filesAfter("file")...)
		}
	}
	var visit func(s *subcircuit)
	visit = func(s *subcircuit) {
		if s.parent != nil || s.elements.mayHold("file") {
			for _, element := range s.elements.all() {
				note(element)
			}
		}
		for _, directive := range s.directives {
			note(directive.card)
		}
		for _, child := range s.children {
			visit(child)
		}
	}
	visit(n.deck.top)
	for _, version := range n.deck.versions {
		visit(version)
	}
	return paths
}

// Loaded returns the files that the script loads, as far as their names are known before it runs.
func (n *namedFiles) Loaded() (paths []string) {
	for _, line := range n.deck.Script {
		words := strings.Fields(line.Text)
		if len(words) == 0 || !strings.EqualFold(words[0], "load") {
			continue
		}
		for _, word := range words[1:] {
			paths = append(paths, strings.Replace(strings.Trim(word, `"'`), "$inputdir", filepath.Dir(n.deck.Files[0]), 1))
		}
	}
	return paths
}

const longestPath = 4096

// filesAfter returns the existing files whose names follow a word that starts with keyword.
func (c card) filesAfter(keyword string) (paths []string) {
	for text := c.text; strings.Contains(text, keyword); {
		_, text, _ = strings.Cut(text, keyword)
		rest := strings.TrimLeft(text[:min(len(text), longestPath)], "abcdefghijklmnopqrstuvwxyz")
		rest = strings.TrimLeft(rest, " \t=(")
		names := []string{rest, rest[:strings.IndexAny(rest+" ", " \t,)")]}
		if strings.IndexAny(rest, `"'`) == 0 {
			quoted, _, _ := strings.Cut(rest[1:], rest[:1])
			names = []string{quoted}
		}
		for _, name := range slices.Compact(names) {
			if path, err := c.pos().locate(name); err == nil {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// loadFailure is the cause in the error of a deck that did not load.
type loadFailure struct {
	error
	deck *Deck    // as far as it was read
	more []string // the files that continue it
}

func (f loadFailure) Unwrap() error { return f.error }

func (d *Deck) failure(err error, more []string) error {
	placed, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	return &Error{placed.Pos, loadFailure{placed.Err, d, more}}
}

// fileKeywords start the words after which a deck, a script or a Verilog-A file names a file.
var fileKeywords = []string{"file", ".inc", ".lib", ".hdl", "`include", "osdi", "load"}

// Inputs returns the files that the deck would have read. Its cards cannot be trusted, so every line
// is searched, in every file that is found.
func (f loadFailure) Inputs() []string {
	paths := slices.Clone(f.deck.Files)
	pending := slices.Clone(f.deck.sources)
	seen := map[string]bool{}
	follow := func(found []string) {
		for _, path := range found {
			key := identity(path, "")
			if !seen[key] {
				seen[key] = true
				text, _ := readText(path) // what is not text names nothing
				paths, pending = append(paths, path), append(pending, &source{path: path, text: text, search: f.deck.search})
			}
		}
	}
	follow(f.more)
	for len(pending) > 0 {
		c := card{source: pending[0]}
		pending = pending[1:]
		for line := range strings.Lines(fold(c.source.text)) {
			c.text, c.line = trim(line), c.line+1
			for _, keyword := range fileKeywords {
				if strings.Contains(c.text, keyword) && c.text[0] != '*' {
					follow(c.filesAfter(keyword))
				}
			}
		}
	}
	return paths
}
