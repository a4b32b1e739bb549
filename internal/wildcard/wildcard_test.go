package wildcard

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestMatchAgreesWithRegularExpressions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	draw := func(alphabet string) (text string) {
		letters := []rune(alphabet)
		for range r.IntN(6) {
			text += string(letters[r.IntN(len(letters))])
		}
		return text
	}
	for range 5000 {
		pattern, name := draw(`aaΩ[/\**?`), draw(`aaΩ[/\`)
		spelled := strings.NewReplacer(`\*`, ".*", `\?`, ".", `\\`, `\\`).Replace(regexp.QuoteMeta(pattern))
		want := regexp.MustCompile("^" + spelled + "$").MatchString(name)
		if Match(pattern, name) != want {
			t.Fatalf("Match(%q, %q) should be %v", pattern, name, want)
		}
	}
}
