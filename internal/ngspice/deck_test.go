package ngspice

import (
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

func prepare(t *testing.T, cards string) (*Job, error) {
	t.Helper()
	deck, err := netlist.Parse("deck.cir", []byte("title\nv1 a 0 1\nr1 a 0 1k\n.op\n"+cards+"\n"))
	if err != nil {
		t.Fatal(err)
	}
	return Prepare(deck, "", nil, false)
}

func TestNothingThatRunsOrWritesReachesNgspice(t *testing.T) {
	script := func(line string) string { return ".control\nop\n" + line + "\n.endc" }
	for _, cards := range []string{
		script("shell touch marker"), script("SHELL touch marker"), script("pre_shell touch marker"), script("cd marker"), script("alias op marker"),
		script("write marker"), script("wrdata marker v(a)"), script("run marker"), script("hardcopy marker v(a)"), script("gnuplot marker v(a)"),
		script("echo text > marker"), script("meas tran m max v(a) >> marker"), script("setplot >marker"), script("op >& marker"),
		script("set x = `marker`"), script("let x = `marker`"), script("set x = \"> marker\""), script("$command marker"), script("op; shell marker"),
		script("set measoutfile=marker"), script("option measoutfile=marker"), script("strcmp measoutfile marker b"), script("op \xbe marker"),
		"*# shell touch marker", ".options measoutfile=marker", ".title `marker`", ".model m d_process(process_file=marker)", ".print op `marker`",
	} {
		if job, err := prepare(t, cards); err != nil || strings.Contains(string(job.Text()), "marker") {
			t.Errorf("%q: %v", cards, err)
		}
	}
	if _, err := prepare(t, script("foreach x `marker`\nend")); err == nil || !strings.Contains(err.Error(), "deck.cir:7") {
		t.Errorf("a loop over a program's output gives %v", err)
	}
}

func TestBothSimulatorsGetTheSameScript(t *testing.T) {
	job, err := prepare(t, ".control\nn = 1\nif n<=2\nalter r1 = 2k\nelse\nshell ls\nend\nquit 3\n.endc")
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, line := range job.Deck.Script {
		lines = append(lines, line.Text)
	}
	const want = "let n = 1\nif n le 2\nalter r1 = 2k\nelse\necho\nend\necho\nrun\n"
	got := strings.Join(lines, "\n")
	if got != want+"quit" || !strings.Contains(string(job.Text()), want) || len(job.Omitted) != 1 {
		t.Errorf("pinch gets\n%s\nngspice gets\n%s\nand %v is left out", got, job.Text(), job.Omitted)
	}
}
