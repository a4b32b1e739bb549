package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

const (
	tutorialPage   = "../../docs/tutorial.md"
	tutorialFolder = "../../circuits/tutorial"
	// shownTolerance lets the page's figures stand through a change of the solver's steps, or of the processor.
	shownTolerance = 0.03
)

var (
	codeBlock   = regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```")
	shownNumber = regexp.MustCompile(`-?\d+\.?\d*(e[-+]?\d+)?`)
)

// tutorialScript turns the page's blocks into a script. An sh block has commands, a text block has lines
// that the command before it prints, and a spice block has the whole of the file that it names.
func tutorialScript(page string) string {
	var commands, files strings.Builder
	for k, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		kind, file, text := block[1], block[2], block[3]
		switch kind {
		case "sh":
			for line := range strings.Lines(strings.ReplaceAll(text, "\\\n", " ")) {
				if strings.HasPrefix(line, "cd ") {
					commands.WriteString(line)
				} else {
					fmt.Fprintf(&commands, "exec %s! stderr warning\n", line)
				}
			}
		case "text":
			fmt.Fprintf(&commands, "prints $WORK/block%d\n", k)
		case "spice":
			fmt.Fprintf(&commands, "cmp %s $WORK/block%d\n", file, k)
		}
		fmt.Fprintf(&files, "-- block%d --\n%s", k, text)
	}
	return commands.String() + "found fit.csv\n" + files.String()
}

// prints checks that the last command printed each line of a file, but for those that mark a gap: prints FILE
func prints(ts *testscript.TestScript, _ bool, args []string) {
	printed := strings.Split(ts.ReadFile("stdout")+ts.ReadFile("stderr"), "\n")
	for shown := range strings.Lines(ts.ReadFile(args[0])) {
		if shown != "...\n" && !slices.ContainsFunc(printed, func(line string) bool { return readsAs(line, shown) }) {
			ts.Fatalf("the page shows %q, which was not printed", shown)
		}
	}
}

// readsAs reports whether two lines have the same words, and nearly the same numbers.
func readsAs(line, shown string) bool {
	words := func(text string) []string { return strings.Fields(shownNumber.ReplaceAllString(text, "#")) }
	near := func(a, b string) bool {
		x, _ := strconv.ParseFloat(a, 64) // the pattern matches only numbers
		y, _ := strconv.ParseFloat(b, 64)
		return math.Abs(x-y) <= shownTolerance*math.Abs(y)
	}
	return slices.Equal(words(line), words(shown)) &&
		slices.EqualFunc(shownNumber.FindAllString(line, -1), shownNumber.FindAllString(shown, -1), near)
}

// found checks a fit's table against the values from which circuits/internal/tutorialdata made iv.csv: found FILE
func found(ts *testscript.TestScript, _ bool, args []string) {
	const mostErrors = 3
	table := ts.ReadFile(args[0])
	for name, want := range map[string]float64{"a1": 100e-6, "a2": 80e-6, "b": 2, "vp": 0.8, "vn": 0.6, "ap": 40e3, "an": 200e3, "x0": 0.02} {
		var value, standardError float64
		_, row, _ := strings.Cut(table, "mem["+name+"],")
		_, err := fmt.Sscanf(row, "%g,%g", &value, &standardError)
		if err != nil || !(math.Abs(value-want) <= mostErrors*standardError) {
			ts.Fatalf("%s is %g ± %g, want %g (%v)", name, value, standardError, want, err)
		}
	}
}

func TestTutorial(t *testing.T) {
	page, err := os.ReadFile(tutorialPage)
	if err != nil {
		t.Fatal(err)
	}
	script := filepath.Join(t.TempDir(), "tutorial.txtar")
	if err := os.WriteFile(script, []byte(tutorialScript(string(page))), 0o666); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Files: []string{script},
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"prints": prints, "found": found},
		Setup: func(env *testscript.Env) error {
			return os.CopyFS(filepath.Join(env.WorkDir, "circuits", "tutorial"), os.DirFS(tutorialFolder))
		},
	})
}
