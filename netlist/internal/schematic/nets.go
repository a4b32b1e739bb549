package schematic

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const ground = "0"

// maxBusWidth bounds a range such as [0:7], in a label, a pin's name or a part's.
const maxBusWidth = 4096

// nets names the nodes of a sheet. A piece of wiring carries one signal or, as a
// bus, several. Signals of one name are one node wherever they are on the sheet.
type nets struct {
	*wiring
	signals map[int][]int  // of each piece
	open    map[int]bool   // the pieces that are a pin and nothing else
	byLabel map[string]int // in lower case
	nodes   sets           // of signals
	names   []string       // by signal; a node has the name of the signal that stands for it
	taken   map[string]bool
	counts  map[string]int // of the names made from each pattern
}

// newNets names a sheet's nodes as LTspice does, since directives may use those names: by a label,
// or else N001, N002... from the top of the sheet down, P001... where pins touch, and NC_01... at open pins.
func newNets(s *sheet, ports []string, budget *budget) (*nets, error) {
	n := &nets{
		wiring: newWiring(s), signals: map[int][]int{}, open: map[int]bool{},
		byLabel: map[string]int{}, taken: map[string]bool{}, counts: map[string]int{},
	}
	// Of a node's several names the first made is kept: ground, a port's, and then the first label.
	n.labelled(ground)
	for _, port := range ports {
		n.labelled(port)
	}
	for _, f := range s.flags {
		if err := n.addFlag(f, budget); err != nil {
			return nil, err
		}
	}
	widths, pinCounts := map[int]int{}, map[int]int{}
	for _, p := range s.parts {
		for _, pin := range p.symbol.pins {
			piece := n.piece(p.position(pin.at))
			width := p.widthOf(pin)
			if err := budget.spend(width); err != nil {
				return nil, p.wrap(err)
			}
			widths[piece] = max(widths[piece], width)
			pinCounts[piece]++
		}
	}
	var ends []point
	for _, wire := range s.wires {
		ends = append(ends, slices.MaxFunc([]point{wire.from, wire.to}, byRow))
	}
	slices.SortFunc(ends, byRow)
	for _, end := range ends {
		piece := n.piece(end)
		n.nameUnlabelled(piece, "N%03d", widths[piece])
	}
	for _, p := range s.parts {
		for _, pin := range p.symbol.pins {
			piece := n.piece(p.position(pin.at))
			switch {
			case n.signals[piece] != nil:
			case pinCounts[piece] > 1:
				n.nameUnlabelled(piece, "P%03d", widths[piece])
			case p.letter() == 'A':
				n.open[piece] = true
			default:
				n.nameUnlabelled(piece, "NC_%02d", widths[piece])
			}
		}
	}
	return n, nil
}

func (n *nets) addFlag(f flag, budget *budget) error {
	labels, err := expandBus(f.label)
	if err == nil {
		err = budget.spend(len(labels))
	}
	if err != nil {
		return f.place.errorf("%s: %w", f.label, err)
	}
	var signals []int
	for _, label := range labels {
		signals = append(signals, n.labelled(label))
	}
	piece := n.piece(f.at)
	others := n.signals[piece]
	switch {
	case others == nil:
		n.signals[piece] = signals
	case len(others) != len(signals):
		return f.place.errorf("%s is %d wide, but another label makes its wire %d wide", f.label, len(signals), len(others))
	}
	for k, other := range others {
		n.nodes.join(other, signals[k])
	}
	return nil
}

// labelled returns the signal of a label.
func (n *nets) labelled(label string) int {
	key := strings.ToLower(label)
	if key == "gnd" {
		key = ground
	}
	signal, known := n.byLabel[key]
	if !known {
		name := plainName(label)
		for n.taken[strings.ToLower(name)] {
			name += "_"
		}
		signal = n.newSignal(name)
		n.byLabel[key] = signal
	}
	return signal
}

func (n *nets) newSignal(name string) int {
	n.names = append(n.names, name)
	n.taken[strings.ToLower(name)] = true
	return n.nodes.add()
}

func (n *nets) nameUnlabelled(piece int, pattern string, width int) {
	if n.signals[piece] != nil {
		return
	}
	for len(n.signals[piece]) < width {
		n.counts[pattern]++
		name := fmt.Sprintf(pattern, n.counts[pattern])
		if !n.taken[strings.ToLower(name)] {
			n.signals[piece] = append(n.signals[piece], n.newSignal(name))
		}
	}
}

func (n *nets) nodeOf(signal int) string { return n.names[n.nodes.find(signal)] }

// aliases yields each label that lost to another name of its node, and that name.
func (n *nets) aliases(yield func(label, node string) bool) {
	for signal, label := range n.names {
		if n.nodes.find(signal) != signal && !yield(label, n.nodeOf(signal)) {
			return
		}
	}
}

// nodesAt returns the nodes at a pin of one of the copies in an array of parts. Copies
// share a bus that is as wide as the pin, and take their turns of one that is wide enough for all.
func (n *nets) nodesAt(p *part, pin pin, index, copies int) ([]string, error) {
	signals, width := n.signals[n.piece(p.position(pin.at))], p.widthOf(pin)
	var nodes []string
	for k := range width {
		switch len(signals) {
		case 1:
			nodes = append(nodes, n.nodeOf(signals[0]))
		case width:
			nodes = append(nodes, n.nodeOf(signals[k]))
		case width * copies:
			nodes = append(nodes, n.nodeOf(signals[index*width+k]))
		default:
			return nil, fmt.Errorf("pin %d takes %d signals, but its bus has %d", pin.order, width*copies, len(signals))
		}
	}
	return nodes, nil
}

// widthOf returns the number of nodes at a pin. Only a block's pins can be buses.
func (p *part) widthOf(pin pin) int {
	if !p.isBlock() {
		return 1
	}
	names, _ := expandBus(pin.name) // the block's definition reports a range that is too long
	return max(len(names), 1)
}

// expandBus returns d[0], d[1] and d[2] for d[0:2], and any other name as it is.
func expandBus(name string) ([]string, error) {
	stem, rest, _ := strings.Cut(name, "[")
	limits, tail, closed := strings.Cut(rest, "]")
	from, to, _ := strings.Cut(limits, ":")
	first, firstErr := strconv.ParseInt(from, 10, 32)
	last, lastErr := strconv.ParseInt(to, 10, 32)
	if !closed || firstErr != nil || lastErr != nil {
		return []string{name}, nil
	}
	step := int64(1)
	if last < first {
		step = -1
	}
	if (last-first)*step >= maxBusWidth {
		return nil, fmt.Errorf("a bus may be at most %d wide", maxBusWidth)
	}
	var names []string
	for k := first; k != last+step; k += step {
		names = append(names, fmt.Sprintf("%s[%d]%s", stem, k, tail))
	}
	return names, nil
}

// plainName replaces what would end a name or start a comment in a netlist.
func plainName(name string) string {
	if strings.HasPrefix(name, "//") || strings.HasPrefix(name, "$") && !strings.HasPrefix(strings.ToLower(name), "$g_") {
		name = "_" + name[1:]
	}
	return strings.Map(func(r rune) rune {
		if endsName(r) {
			return '_'
		}
		return r
	}, name)
}

func endsName(r rune) bool {
	return r <= ' ' || unicode.IsSpace(r) || strings.ContainsRune(`(){},;='"`, r)
}
