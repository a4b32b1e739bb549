package solver_test

import (
	"os"
	"testing"
)

// A script's vectors have ngspice's types, which decide their names in a raw file.
func TestWrittenNamesFollowTypes(t *testing.T) {
	t.Chdir(t.TempDir())
	o, _ := runScript(t, scriptedDivider, `save all @v1[dc] @r1[i] | dc v1 1 2 1 | let root = sqrt(out) | let square = out*out
		let doubled = 2*out | let level = db(out) | let z = out/i(v1) | let drive = @v1[dc] | write out.raw all`)
	o.succeeded()
	written, err := os.ReadFile("out.raw")
	if err != nil {
		t.Fatal(err)
	}
	expectWords(t, string(written), "\tv(root)\t", "\tv(square)\t", "\tdoubled\t", "\tlevel\t", "\tz\timpedance", "\tv(drive)\t", "\tv(@v1[dc])\t", "\ti(@r1[i])\t")
}
