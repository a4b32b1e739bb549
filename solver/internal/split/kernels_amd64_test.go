//go:build !purego

package split

import (
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

func TestKernelsGiveTheBitsOfTheirTwins(t *testing.T) {
	if !cpu.X86.HasAVX2 {
		t.Skip("the processor has no AVX2")
	}
	defer func() { cpu.X86.HasAVX2 = true }()
	for name, m := range map[string]*matrix{"crossbar": crossbar(41, 2e-2, 0, 1), "access": access(31, 1e-2, 1), "ragged": ragged(3002, 1)} {
		cpu.X86.HasAVX2 = true
		s, x, _ := splitKnown(t, m, 1e-6, nil)
		cpu.X86.HasAVX2 = false
		twin, want, _ := splitKnown(t, m, 1e-6, nil)
		if x == nil || !slices.Equal(x, want) || !slices.Equal(s.weight, twin.weight) || s.parts[0].size != twin.parts[0].size {
			t.Errorf("%s: the solutions differ", name)
		}
	}
}
