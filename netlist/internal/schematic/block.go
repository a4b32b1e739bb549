package schematic

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// block is a schematic that another uses as a subcircuit.
type block struct {
	name   string
	symbol *symbol
	file   *File
}

// findBlock returns the block of a part, or nil. Its schematic has the symbol's name, and is first sought beside that.
func (w *netlister) findBlock(p *part) (*block, error) {
	if b, known := w.blockOf[p.symbol]; known || p.symbol.path == "" {
		return b, nil
	}
	name := path.Base(p.symbolName)
	found := w.files.Find(name+".asc", Place{p.symbol.path, 1}, false)
	if found == "" {
		found = w.files.Find(p.symbolName+".asc", p.place, true)
	}
	if found == "" {
		w.blockOf[p.symbol] = nil
		return nil, nil
	}
	k := slices.IndexFunc(w.blocks, func(b *block) bool { return b.file.Path == found && b.symbol.path == p.symbol.path })
	if k < 0 {
		file, err := w.files.Read(found, p.place)
		if err != nil {
			return nil, p.wrap(err)
		}
		name = plainName(strings.ToLower(name))
		for slices.ContainsFunc(w.blocks, func(b *block) bool { return b.name == name }) {
			name += "_"
		}
		k = len(w.blocks)
		w.blocks = append(w.blocks, &block{name, p.symbol, file})
	}
	w.blockOf[p.symbol] = w.blocks[k]
	return w.blocks[k], nil
}

// writeBlock writes a block's subcircuit. A pin of its symbol is the net of the same name in its schematic.
func (w *netlister) writeBlock(b *block) error {
	s, err := w.sheet(b.file)
	if err != nil {
		return err
	}
	var ports []string
	for _, pin := range b.symbol.pins {
		names, err := expandBus(pin.name)
		if err == nil && pin.name == "" {
			err = fmt.Errorf("it needs the name of a net in %s", filepath.Base(b.file.Path))
		}
		if err != nil {
			return Place{b.symbol.path, 1}.errorf("pin %d: %w", pin.order, err)
		}
		ports = append(ports, names...)
	}
	start, header := Place{b.file.Path, 1}, len(w.lines)
	w.add(start, "")
	n, err := w.writeParts(s, ports)
	if err != nil {
		return err
	}
	// A pin that is wired straight to ground or to another pin needs a name of its own, and a short.
	used := map[string]bool{ground: true}
	for k, port := range ports {
		node := n.nodeOf(n.labelled(port))
		ports[k] = node
		if used[node] {
			ports[k] = fmt.Sprint("pin§", k+1)
			w.short(start, ports[k], node)
		}
		used[node] = true
	}
	w.lines[header].Text = strings.Join(append([]string{".subckt", b.name}, ports...), " ")
	// What simulates a block on its own is no part of it.
	w.writeTexts(s, ".end", ".tran", ".ac", ".dc", ".op", ".noise", ".tf", ".four", ".step", ".meas", ".measure", ".temp")
	w.add(start, ".ends "+b.name)
	return nil
}
