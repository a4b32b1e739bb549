package netlist

import (
	"hash/maphash"
	"slices"
)

// nameTable numbers names in the order they are added. With millions of nodes
// it is several times smaller and quicker than a map.
type nameTable struct {
	names []string
	slots []nameSlot // open addressing; the length is a power of two
}

type nameSlot struct {
	hash   uint32
	number int32 // 1 + index in names, or 0 if free
}

var nameSeed = maphash.MakeSeed()

func newNameTable(capacity int) nameTable {
	size := 8
	for 3*size < 4*capacity+8 {
		size *= 2
	}
	return nameTable{names: make([]string, 0, capacity), slots: make([]nameSlot, size)}
}

// slot returns the slot that holds name, or the free one where it belongs.
func (t *nameTable) slot(name string) (*nameSlot, uint32) {
	hash, mask := uint32(maphash.String(nameSeed, name)), uint32(len(t.slots)-1)
	for k := hash & mask; ; k = (k + 1) & mask {
		if s := &t.slots[k]; s.number == 0 || s.hash == hash && t.names[s.number-1] == name {
			return s, hash
		}
	}
}

func (t *nameTable) find(name string) (index int32, ok bool) {
	s, _ := t.slot(name)
	return s.number - 1, s.number != 0
}

// add returns the index of name, and whether it is new.
func (t *nameTable) add(name string) (index int32, added bool) {
	s, hash := t.slot(name)
	if s.number != 0 {
		return s.number - 1, false
	}
	t.names = append(t.names, name)
	*s = nameSlot{hash, int32(len(t.names))}
	if 4*len(t.names) > 3*len(t.slots) {
		t.grow()
	}
	return int32(len(t.names) - 1), true
}

func (t *nameTable) grow() {
	old := t.slots
	t.names = slices.Grow(t.names, len(t.names))
	t.slots = make([]nameSlot, 2*len(old))
	mask := uint32(len(t.slots) - 1)
	for _, s := range old {
		if s.number == 0 {
			continue
		}
		k := s.hash & mask
		for t.slots[k].number != 0 {
			k = (k + 1) & mask
		}
		t.slots[k] = s
	}
}
