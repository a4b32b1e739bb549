//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

// limitedSite skips under the race detector, which maps terabytes.
func limitedSite(t *testing.T) *sweepSite {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector cannot run under ulimit -v")
	}
	return newSweepSite(t, t.TempDir())
}

func underLimit(kilobytes int, arguments string) []string {
	return []string{"sh", "-c", fmt.Sprintf("ulimit -v %d && exec pinch %s", kilobytes, arguments)}
}

func TestWhatWouldNotFitIsRefused(t *testing.T) {
	t.Parallel()
	s := limitedSite(t)
	var nested, summed, inductors, names strings.Builder
	for k := 1; k <= 19; k++ {
		fmt.Fprintf(&nested, ".func f%d(x) {f%d(f%[2]d(x))}\n", k, k-1)
		fmt.Fprintf(&summed, ".func f%d(x) {f%d(x)+f%[2]d(x)}\n", k, k-1)
	}
	for k := range 20_000 {
		fmt.Fprintf(&inductors, "l%d a 0 1m\n", k)
		fmt.Fprintf(&names, " l%d", k)
	}
	const calls = ".func f0(x) {x+1}\nb1 a 0 v=f19(time)\n.op\n"
	for cards, want := range map[string]string{
		nested.String() + calls:                                    "operations deep once its functions are expanded",
		summed.String() + calls:                                    "terms once its functions are expanded",
		"v1 a 0 1\n.control\ntran 1n 1\n.endc\n":                   `keeping 1e\+09 points .* GB of memory`,
		inductors.String() + "k1" + names.String() + " 0.5\n.op\n": "20000 inductors .* GB of memory",
	} {
		s.write("deck.cir", "too large\n"+cards)
		s.run(2, `^pinch: deck.cir:\d+: .*`+want, underLimit(4_000_000, "deck.cir")...)
	}

	s.write("long.csv", "1,2")
	s.check(os.Truncate(filepath.Join(s.folder, "long.csv"), 1e9))
	s.run(2, "long.csv: a line is longer than", underLimit(4_000_000, "crossbar long.csv --inputs long.csv")...)
	s.write("wide.csv", strings.Repeat("1,", 1<<23+1))
	s.run(2, "wide.csv: line 1: the limit is", underLimit(4_000_000, "crossbar wide.csv --inputs wide.csv")...)
}

func TestALargeDeckOfCommentsRuns(t *testing.T) {
	t.Parallel()
	s := limitedSite(t)
	for _, comment := range []string{"* " + strings.Repeat("remark ", 10) + "\n", "*\n"} {
		s.write("deck.cir", "large\nv1 a 0 2\nr1 a 0 1\n"+strings.Repeat(comment, 50_000_000/len(comment))+".op\n")
		s.run(0, `i\(v1\) +-2 A`, underLimit(3_000_000, "deck.cir")...)
	}
}
