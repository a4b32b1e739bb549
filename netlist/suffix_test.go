package netlist_test

import (
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

func TestASuffixInAnotherCodePageIsWarnedOf(t *testing.T) {
	for card, warns := range map[string]bool{
		"c1 a 0 2\xe6":          true, // DOS
		"c1 a 0 2\x83\xca":      true, // Shift JIS
		"r1 a 0 10к":            true,
		"c1 a 0 2\xb5":          false,
		"r1 a 0 10Ω ; 3мм":      false,
		"r1 né 0 10kΩ temp=27°": false,
		"* 2æ":                  false,
	} {
		deck, err := netlist.Parse("deck.cir", []byte("title 2é\n"+card+"\n"))
		if err != nil {
			t.Fatal(err)
		}
		if warns != (len(deck.Warnings) == 1) {
			t.Errorf("%q gives the warnings %v", card, deck.Warnings)
		}
	}
}
