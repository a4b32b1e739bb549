package netlist

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/textfile"
)

// warnOfForeignSuffixes tells of a number that a letter outside ASCII follows. SPICE takes that for
// a unit, but it is more likely a µ in a code page that was not recognised, or a prefix in another alphabet.
func (d *Deck) warnOfForeignSuffixes(file *source) {
	isCards := !slices.Contains([]string{".va", ".vams", ".h", ".asy"}, strings.ToLower(filepath.Ext(file.path)))
	if !isCards || textfile.IsASCII(file.text) {
		return
	}
	suspect := regexp.MustCompile(`(?:^|[\s=(,{*/+-])(\d[\d.]*[^\x00-\x7fω°℃]\S*)`)
	c := card{source: file}
	for line := range strings.Lines(file.text) {
		c.line++
		if textfile.IsASCII(line) || c.line == 1 && file == d.sources[0] {
			continue
		}
		text := withoutComment(trim(fold(line)), false, d.dialect)
		if text == "" || !strings.Contains(elementLetters+".+", text[:1]) || strings.HasPrefix(text, ".title") || strings.HasPrefix(text, "echo") {
			continue
		}
		match := suspect.FindStringSubmatch(text)
		if match != nil {
			d.warn(c.pos(), fmt.Errorf("the letters in %.30q do not scale the number; for micro write u", match[1]))
		}
	}
}
