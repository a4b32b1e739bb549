package main

import (
	"os/exec"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/matrix"
)

// The network has every kind of step, and testdata/resnet/make.py has stored what PyTorch 1.13 makes of it.
func TestResNetGivesTheOutputsOfPyTorch(t *testing.T) {
	const model = "testdata/resnet/model.npz"
	out := filepath.Join(t.TempDir(), "out.npy")
	report, err := exec.CommandContext(t.Context(), "pinch", "crossbar", "--network", "testdata/resnet/layers.txt", "--inputs", model+":images", "--tile", "16x6", "--out", out).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, report)
	}
	got, gotErr := matrix.Load(out)
	want, wantErr := matrix.Load(model + ":outputs")
	if gotErr != nil || wantErr != nil {
		t.Fatal(gotErr, wantErr)
	}
	if !mat.EqualApprox(got, want, 1e-12) {
		t.Errorf("the outputs are\n%v\nwant\n%v", mat.Formatted(got), mat.Formatted(want))
	}
}
