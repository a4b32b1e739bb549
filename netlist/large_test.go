package netlist_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

// A comma at the end changes no card's meaning, but keeps it from being read as a plain one.
func TestPlainCardsMeanWhatAnyCardWould(t *testing.T) {
	names := strings.Fields("a n1 0 gnd x1.a x1:a params: vccs vcr pole opamp transformer laplace value table 2 é")
	values := strings.Fields("1 4.7k -2e-3 10a 3af 1meg 4k7 1x 2µ gain 1e999 {2} r=3 0")
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		card := string("rcleg"[random.IntN(5)]) + "1"
		for range []int{2, 2, 4, 4, 1, 3, 5}[random.IntN(7)] {
			card += []string{" ", "\t", "  "}[random.IntN(3)] + names[random.IntN(len(names))]
		}
		card += " " + values[random.IntN(len(values))]
		read := func(end string) (string, error) {
			return listing(netlist.Parse("deck", []byte("title\n.param gain=5\n"+card+end+"\n")))
		}
		got, gotErr := read("")
		want, wantErr := read(",")
		if (gotErr == nil) != (wantErr == nil) || gotErr == nil && got != want {
			t.Fatalf("%q gives %q, %v; with a comma it gives %q, %v", card, got, gotErr, want, wantErr)
		}
	}
}

func TestLargeDeckIsQuotedAsWritten(t *testing.T) {
	const cards = 60_000
	var text strings.Builder
	text.WriteString("A Large Deck\n")
	for k := range cards {
		fmt.Fprintf(&text, "Rwire%d Node%d Node%d 1K ; %s\n", k, k, k+1, strings.Repeat("Remark ", 17))
	}
	sound := text.String()
	for _, fault := range []struct{ card, want string }{
		{"Dbad Node1 0\n+ NoSuchModel", fmt.Sprintf("deck:%d: dbad: ", cards+2)},
		{"RWIRE12345 A B 1MEG", "the name rwire12345 is already used at deck:12347"},
	} {
		_, err := listing(netlist.Parse("deck", []byte(sound+fault.card)))
		quote := "\n    " + strings.ReplaceAll(fault.card, "\n", "\n    ")
		if err == nil || !strings.Contains(err.Error(), fault.want) || !strings.HasSuffix(err.Error(), quote) {
			t.Errorf("got %v, want %q and %q", err, fault.want, quote)
		}
	}
	deck, err := netlist.Parse("deck", []byte(sound))
	if err != nil {
		t.Fatal(err)
	}
	circuit, err := deck.Elaborate()
	if err != nil {
		t.Fatal(err)
	}
	if deck.Title != "A Large Deck" || circuit.Digests()[0].Sum != sha256.Sum256([]byte(sound)) {
		t.Errorf("the deck %q has lost its text as written", deck.Title)
	}
}

// Cards that are joined, or too long to be noted by their place, stand among others that are.
func TestCardsOfEveryLength(t *testing.T) {
	long := strings.Repeat("n", 70_000)
	got, err := listing(netlist.Parse("deck", []byte("title\nR1 a b 1\nR2 b\n+ c 2\nR3 c "+long+" 3\nR4 c d 4\n")))
	want := "r1 a b 1 | r2 b c 2 | r3 c " + long + " 3 | r4 c d 4"
	if err != nil || got != want {
		t.Errorf("got %.80q, %v", got, err)
	}
}

// formulas lists each formula's form, the nodes that it reads and its constants.
func formulas(t *testing.T, text string) (lines []string) {
	t.Helper()
	deck, err := netlist.Parse("deck", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	circuit, err := deck.Elaborate()
	if err != nil {
		t.Fatal(err)
	}
	err = circuit.Walk(func(e *netlist.Element) error {
		if e.Formula != nil {
			line := fmt.Sprint(circuit.NodeName(e.Nodes[0]), circuit.NodeName(e.Nodes[1]), e.Formula.Key, e.Formula.IsVoltage, e.Formula.Constants, e.Args)
			for _, in := range e.Formula.Inputs {
				line += " " + circuit.NodeName(in.Plus) + "," + circuit.NodeName(in.Minus)
			}
			lines = append(lines, line)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return lines
}

func TestRepeatedFormulaMeansWhatItWouldAlone(t *testing.T) {
	const head = "title\n.param drop={v(a)} k=2\n.func ofb(x) {x*v(b)}\n.func dev(a) {2*a}\nR1 a b 1\nR2 c k 1\n"
	forms := []string{
		"I=1n*sinh(v(%s,%s)/0.12)", "V=v(%s)*v(%s)", "I=v(%s)*v (%s)", "I=v( %s , %s )", "R=1+v(%s,%s)", "I=v(%s)+v(%s)*drop",
		"I=ofb(v(%s,%s))", "I=dev(k)*v(%s,%s)", "I=v(%s,%s)*agauss(1,1,1)", "I=v(%s,%s) tc1=1m", "I={v(%s)}*v(%s)",
	}
	nodes, random := strings.Fields("a b c k 0"), rand.New(rand.NewPCG(3, 4))
	node := func() string { return nodes[random.IntN(len(nodes))] }
	for _, form := range forms {
		var cards, want []string
		for k := range 60 {
			cards = append(cards, fmt.Sprintf("B%d %s %s "+form+"\n", k, node(), node(), node(), node()))
			want = append(want, formulas(t, head+cards[k])...)
		}
		for k, got := range formulas(t, head+strings.Join(cards, "")) {
			if got != want[k] {
				t.Fatalf("among others, %q gives %q; alone it gives %q", cards[k], got, want[k])
			}
		}
	}
}
