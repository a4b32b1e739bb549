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

func hashOf(name string) uint32 { return uint32(maphash.String(nameSeed, name)) }

// slot returns the slot that holds name, or the free one where it belongs.
func (t *nameTable) slot(name string, hash uint32) *nameSlot {
	mask := uint32(len(t.slots) - 1)
	for k := hash & mask; ; k = (k + 1) & mask {
		s := &t.slots[k]
		if s.number == 0 || s.hash == hash && t.names[s.number-1] == name {
			return s
		}
	}
}

func (t *nameTable) find(name string) (index int32, ok bool) {
	s := t.slot(name, hashOf(name))
	return s.number - 1, s.number != 0
}

// add returns the index of name, and whether it is new.
func (t *nameTable) add(name string) (index int32, added bool) { return t.insert(name, hashOf(name)) }

func (t *nameTable) insert(name string, hash uint32) (index int32, added bool) {
	s := t.slot(name, hash)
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

// addAll adds count names to an empty table, up to the first that repeats an
// earlier one. It returns both their indices, or -1 twice. Hashing a run of
// names before inserting them lets the cache misses of their slots overlap.
func (t *nameTable) addAll(count int, name func(k int) string) (first, second int) {
	var run [64]struct {
		name string
		hash uint32
	}
	for from := 0; from < count; from += len(run) {
		run := run[:min(len(run), count-from)]
		for k := range run {
			run[k].name = name(from + k)
			run[k].hash = hashOf(run[k].name)
		}
		for k := range run {
			if index, added := t.insert(run[k].name, run[k].hash); !added {
				return int(index), from + k
			}
		}
	}
	return -1, -1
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
