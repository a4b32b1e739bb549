package netlist

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"
)

// nameIndex finds the number of a name, and leaves it to its user to keep the
// names. With millions of them it is many times smaller than a map, and so stays in the cache.
type nameIndex struct {
	// A slot is 0 if free. Otherwise the bits of numberMask hold 1 + a name's number, and the others part of its hash.
	slots      []uint32
	numberMask uint32
	room       int // the most names that it takes
}

func newNameIndex(room int) nameIndex {
	room = max(room, 4)
	return nameIndex{make([]uint32, max(room+room/2, probeStride)|1), 1<<bits.Len(uint(room)) - 1, room}
}

var nameSeed = maphash.MakeSeed()

// The names of a generated deck count up. So those that differ only in their last letter get slots side by side, and
// a search goes on in strides that keep them so. The number of slots is odd, so that the strides come to all.
const probeStride = 16

// hashOf leaves the last letter in the lowest byte.
func hashOf(name string) uint64 {
	if name == "" {
		return 0
	}
	stem, last := name[:len(name)-1], uint64(name[len(name)-1])
	if len(stem) < 4 || len(stem) > 8 {
		return maphash.String(nameSeed, stem)&^0xff | last
	}
	// Most stems fit in one word, which two folded products mix well enough.
	const odd = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	word := uint64(binary.LittleEndian.Uint32([]byte(stem[:4])))<<32 | uint64(binary.LittleEndian.Uint32([]byte(stem[len(stem)-4:])))
	high, low := bits.Mul64(word, odd)
	high, low = bits.Mul64(high^low+uint64(len(stem)), odd)
	return (high^low)&^0xff | last
}

// search returns the number of a name, or else -1 and the free slot where it belongs.
func (x *nameIndex) search(name string, hash uint64, nameOf func(int32) string) (number int32, free *uint32) {
	for k := int(hash>>32*uint64(len(x.slots))>>32 + hash%probeStride); ; k += probeStride {
		if k >= len(x.slots) {
			k -= len(x.slots)
		}
		slot := x.slots[k]
		if slot == 0 {
			return -1, &x.slots[k]
		}
		number := int32(slot&x.numberMask) - 1
		if slot^uint32(hash) <= x.numberMask && nameOf(number) == name {
			return number, nil
		}
	}
}

func (x *nameIndex) find(name string, nameOf func(int32) string) (number int32, ok bool) {
	number, _ = x.search(name, hashOf(name), nameOf)
	return number, number >= 0
}

// insert gives a name the number, unless it has one already. It returns the number that it has.
func (x *nameIndex) insert(name string, hash uint64, number int32, nameOf func(int32) string) int32 {
	known, free := x.search(name, hash, nameOf)
	if free == nil {
		return known
	}
	*free = uint32(hash)&^x.numberMask | uint32(number+1)
	return number
}

// insertAll numbers count names in an empty index, up to the first that repeats an
// earlier one. It returns both their numbers, or -1 twice. Hashing a run of
// names before inserting them lets the cache misses of their slots overlap.
func (x *nameIndex) insertAll(count int, nameOf func(int32) string) (first, second int32) {
	var run [64]struct {
		name string
		hash uint64
	}
	for from := 0; from < count; from += len(run) {
		run := run[:min(len(run), count-from)]
		for k := range run {
			run[k].name = nameOf(int32(from + k))
			run[k].hash = hashOf(run[k].name)
		}
		for k := range run {
			second = int32(from + k)
			first = x.insert(run[k].name, run[k].hash, second, nameOf)
			if first != second {
				return first, second
			}
		}
	}
	return -1, -1
}

// nameTable numbers names in the order they are added.
type nameTable struct {
	names []string
	index nameIndex
}

func newNameTable(room int) nameTable { return nameTable{make([]string, 0, room), newNameIndex(room)} }

func (t *nameTable) nameOf(number int32) string { return t.names[number] }

func (t *nameTable) find(name string) (number int32, ok bool) { return t.index.find(name, t.nameOf) }

// add returns the number of name, and whether it is new.
func (t *nameTable) add(name string) (number int32, added bool) {
	count := len(t.names)
	if count == t.index.room {
		t.names, t.index = slices.Grow(t.names, count), newNameIndex(2*count)
		t.index.insertAll(count, t.nameOf)
	}
	number = t.index.insert(name, hashOf(name), int32(count), t.nameOf)
	if int(number) < count {
		return number, false
	}
	t.names = append(t.names, name)
	return number, true
}
