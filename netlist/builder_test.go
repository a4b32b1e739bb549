package netlist_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

func textOf(t *testing.T, b *netlist.Builder) string {
	t.Helper()
	text, err := b.Text()
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func builtDeck(t *testing.T, b *netlist.Builder) *netlist.Deck {
	t.Helper()
	deck, err := b.Deck()
	if err != nil {
		t.Fatal(err)
	}
	return deck
}

// expanded lists all that a device is told of each element, with every bit of its numbers.
func expanded(deck *netlist.Deck) (list []string, err error) {
	c, err := deck.Elaborate()
	if err != nil {
		return nil, err
	}
	err = c.Walk(func(e *netlist.Element) error {
		line := fmt.Sprint(e.Pos, " ", c.ElementName(e.ID), " m=", e.Multiplier, e.Controls, e.Formula != nil)
		for _, node := range e.Nodes {
			line += " " + c.NodeName(node)
		}
		if e.Model != nil {
			line += " " + e.Model.Name
		}
		for _, arg := range e.Args {
			if arg.IsNumber {
				arg.Word = fmt.Sprintf("%x", arg.Value)
			}
			line += " " + arg.Key + "=" + arg.Word
		}
		list = append(list, line)
		return nil
	})
	return list, err
}

func TestBuilderPrintsEachKindOfCard(t *testing.T) {
	b := netlist.NewBuilder("built", "A title")
	b.Comment("a comment")
	b.Model("Cell", "hp", netlist.Param("ron", 100), netlist.Text("window=Biolek"))
	b.Subcircuit("load", []string{"p"}, []netlist.Field{netlist.Param("r", 1e3)}, func() {
		b.Element("R1", []string{"p", "0"}, netlist.Text("{r}"))
	})
	b.Element("v1", []string{"IN", "0"}, netlist.Wave("pwl", 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 0.1))
	b.Element("n1", []string{"in", "out"}, netlist.Word("cell"), netlist.Param("x0", math.Copysign(0, -1)))
	b.Element("x1", []string{"out"}, netlist.Word("load"), netlist.Param("r", 1.0/3))
	b.Element("f1", []string{"out", "0"}, netlist.Word("v1"), netlist.Value(2))
	b.Cards("\nc1 out 0\n+ 1n ; as written\n")
	b.Command(".tran", netlist.Value(1e-6), netlist.Value(1e-3), netlist.Word("uic"))
	const want = `A title
* a comment
.model cell hp(ron=100 window=Biolek)
.subckt load p r=1000
r1 p 0 {r}
.ends
v1 in 0 pwl(0 0 1 1 2 2 3 3 4 4 5 5 6 6 7 7
+ 8 0.1)
n1 in out cell x0=0
x1 out load r=0.3333333333333333
f1 out 0 v1 2
c1 out 0
+ 1n ; as written
.tran 1e-06 0.001 uic
.end
`
	got := textOf(t, b)
	if got != want {
		t.Errorf("the deck is\n%s\nwant\n%s", got, want)
	}
	cards := builtDeck(t, b).Cards()
	if !slices.ContainsFunc(cards, func(c netlist.Line) bool { return c.Text == "n1 in out cell x0=0" && c.Pos.Line() == 9 }) {
		t.Errorf("the deck's cards are %v", cards)
	}
}

func addRandomElement(b *netlist.Builder, r *rand.Rand, number int) {
	value := func() float64 { return math.Float64frombits(r.Uint64() &^ (1 << 62)) } // any bytes, but finite
	values := make([]float64, r.IntN(50))
	for k := range values {
		values[k] = value()
	}
	forms := []struct {
		kind   string
		nodes  int
		fields []netlist.Field
	}{
		{"r", 2, []netlist.Field{netlist.Value(value())}},
		{"C", 2, []netlist.Field{netlist.Value(value()), netlist.Param("ic", value())}},
		{"l", 2, []netlist.Field{netlist.Value(value())}},
		{"v", 2, []netlist.Field{netlist.Wave("pwl", values...)}},
		{"i", 2, []netlist.Field{netlist.Value(value()), netlist.Wave("sin", values...), netlist.Param("ac", 1)}},
		{"e", 4, []netlist.Field{netlist.Value(value())}},
		{"b", 2, []netlist.Field{netlist.Text("v=time*2")}},
		{"n", 2, []netlist.Field{netlist.Word("cell"), netlist.Param("R0", value()), netlist.Param("m", 2)}},
		{"d", 2, []netlist.Field{netlist.Word("junction"), netlist.Word("off")}},
		{"x", 2, []netlist.Field{netlist.Word("pair"), netlist.Param("r", value())}},
	}
	form := forms[r.IntN(len(forms))]
	nodes := make([]string, form.nodes)
	for k := range nodes {
		nodes[k] = []string{"0", "a", "B", "in+", "bus[3]", "µ", "/net-1"}[r.IntN(7)]
	}
	b.Element(fmt.Sprint(form.kind, number), nodes, form.fields...)
}

func TestBuiltAndPrintedDecksAreTheSameCircuit(t *testing.T) {
	r, b := rand.New(rand.NewPCG(1, 2)), netlist.NewBuilder("built", "random")
	b.Model("cell", "hp")
	b.Model("junction", "d")
	b.Subcircuit("pair", []string{"p", "n"}, []netlist.Field{netlist.Param("r", 1)}, func() {
		b.Element("r1", []string{"p", "inner"}, netlist.Word("r"))
		b.Element("r2", []string{"inner", "n"}, netlist.Value(2))
	})
	const count = 2000 // several chunks
	for k := range count {
		addRandomElement(b, r, k)
	}
	parsed, err := netlist.Parse("built", []byte(textOf(t, b)))
	if err != nil {
		t.Fatal(err)
	}
	want, parsedErr := expanded(parsed)
	got, builtErr := expanded(builtDeck(t, b))
	if parsedErr != nil || builtErr != nil || len(got) != len(want) || len(got) < count {
		t.Fatalf("built: %d elements, %v; printed: %d elements, %v", len(got), builtErr, len(want), parsedErr)
	}
	for k := range want {
		if got[k] != want[k] {
			t.Fatalf("built:   %s\nprinted: %s", got[k], want[k])
		}
	}
}

func TestNamesCannotAddCards(t *testing.T) {
	two := []string{"a", "0"}
	for _, bad := range []string{"r\n.include x", "r\r.end", "r\u2028x", "r\u0085x", "r;", "r $x", `r\\`, "r//", "r\xff"} {
		for place, add := range map[string]func(b *netlist.Builder){
			"element":    func(b *netlist.Builder) { b.Element(bad, two, netlist.Value(1)) },
			"node":       func(b *netlist.Builder) { b.Element("r1", []string{"a", bad}, netlist.Value(1)) },
			"target":     func(b *netlist.Builder) { b.Element("n1", two, netlist.Word(bad)) },
			"key":        func(b *netlist.Builder) { b.Element("n1", two, netlist.Word("cell"), netlist.Param(bad, 1)) },
			"wave":       func(b *netlist.Builder) { b.Element("v1", two, netlist.Wave(bad)) },
			"text":       func(b *netlist.Builder) { b.Element("v1", two, netlist.Text(bad)) },
			"model":      func(b *netlist.Builder) { b.Model(bad, "hp") },
			"type":       func(b *netlist.Builder) { b.Model("cell", bad) },
			"subcircuit": func(b *netlist.Builder) { b.Subcircuit(bad, two, nil, func() {}) },
			"port":       func(b *netlist.Builder) { b.Subcircuit("s", []string{bad}, nil, func() {}) },
			"command":    func(b *netlist.Builder) { b.Command(bad) },
		} {
			b := netlist.NewBuilder("built", "")
			add(b)
			_, textErr := b.Text()
			if _, err := b.Deck(); err == nil || textErr == nil || !strings.HasPrefix(err.Error(), "built:2: ") {
				t.Errorf("the %s %q gives %v and %v", place, bad, err, textErr)
			}
		}
	}
}

func TestBuilderRefusesWhatADeckWouldMisread(t *testing.T) {
	for _, name := range []string{"", "a b", "a\u00a0b", "a=1", "a,b", "(a)", "{a}", "‘a’", `"a"`, "params:"} {
		b := netlist.NewBuilder("built", "")
		b.Element("r1", []string{name, "0"}, netlist.Value(1))
		if _, err := b.Deck(); err == nil || !strings.Contains(err.Error(), "cannot be a name") {
			t.Errorf("the node %q gives %v", name, err)
		}
	}
	for want, add := range map[string]func(b *netlist.Builder){
		"must start with the letter": func(b *netlist.Builder) { b.Element(".include", []string{"file"}) },
		"name of a waveform":         func(b *netlist.Builder) { b.Element("v1", []string{"a", "0"}, netlist.Wave("1k")) },
		`no command "control"`:       func(b *netlist.Builder) { b.Command("control") },
		"NaN is not a finite number": func(b *netlist.Builder) { b.Element("v1", []string{"a", "0"}, netlist.Wave("sin", math.NaN())) },
		"Inf is not a finite number": func(b *netlist.Builder) { b.Model("cell", "hp", netlist.Param("ron", math.Inf(1))) },
		"built:3: .control has no":   func(b *netlist.Builder) { b.Cards("r1 a 0 1\n.control") },
	} {
		b := netlist.NewBuilder("built", "")
		add(b)
		if _, err := b.Deck(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTitlesAndCommentsStayText(t *testing.T) {
	b := netlist.NewBuilder("built", "*ng_script\n.include x \\\\")
	b.Comment("# shell\r\nr1 a 0 1\\\\")
	const want = ".title *ng_script .include x\n* # shell r1 a 0 1\n.end\n"
	got := textOf(t, b)
	if got != want {
		t.Errorf("the deck is %q, want %q", got, want)
	}
	deck := builtDeck(t, b)
	if deck.Title != "*ng_script .include x" || len(deck.Cards()) > 0 {
		t.Errorf("the title is %q, and the cards are %v", deck.Title, deck.Cards())
	}
}

func TestTheZeroBuilderHasAnEmptyTitle(t *testing.T) {
	var b netlist.Builder
	empty := textOf(t, &b)
	b.Element("r1", []string{"a", "0"}, netlist.Value(1))
	got := empty + textOf(t, &b)
	if got != "\n.end\n\nr1 a 0 1\n.end\n" || len(builtDeck(t, &b).Cards()) != 1 {
		t.Errorf("the decks are %q", got)
	}
}

func TestAFaultInABuiltDeckHasItsCard(t *testing.T) {
	b := netlist.NewBuilder("built", "")
	b.Element("v1", []string{"a", "0"}, netlist.Wave("pwl", make([]float64, 40)...))
	line := b.Line()
	b.Element("n1", []string{"a", "0"}, netlist.Word("absent"), netlist.Param("r0", 1e4))
	_, err := expanded(builtDeck(t, b))
	const want = "built:5: n1: unknown model \"absent\": no .model card defines it\n    n1 a 0 absent r0=10000"
	fault, ok := errors.AsType[*netlist.Error](err)
	if !ok || fault.Pos.Line() != line || err.Error() != want {
		t.Errorf("got %v, want line %d and %s", err, line, want)
	}
}

func TestABuiltDeckIncludesFilesAndStaysAsItWas(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "Parts.lib"), []byte("r2 a 0 2\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	b := netlist.NewBuilder(filepath.Join(folder, "built"), "")
	b.Element("r1", []string{"a", "0"}, netlist.Value(1))
	b.Cards(".include Parts.lib")
	first := builtDeck(t, b)
	b.Element("r3", []string{"a", "0"}, netlist.Value(3))
	var digests []netlist.Digest
	for k, deck := range []*netlist.Deck{first, builtDeck(t, b)} {
		c, err := deck.Elaborate()
		if err != nil || len(deck.Cards()) != 2+k {
			t.Fatalf("deck %d has the cards %v, and gives %v", k, deck.Cards(), err)
		}
		digests = append(digests, c.Digests()[0])
	}
	if digests[0] == digests[1] {
		t.Error("two different decks have one digest")
	}
}

func TestAnElementOfNumbersAllocatesNothing(t *testing.T) {
	b := netlist.NewBuilder("built", "")
	allocations := testing.AllocsPerRun(1000, func() {
		b.Element("n1", []string{"a", "b"}, netlist.Word("cell"), netlist.Param("r0", 1e4))
	})
	if allocations > 0 {
		t.Errorf("an element takes %g allocations", allocations)
	}
}
