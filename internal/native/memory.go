package native

const maxArrays, maxTables = 6, 2

// Frame is the memory that a kernel works on.
type Frame struct {
	Arrays [maxArrays][]float64
	// Tables are lists of columns, in which the kernel's instances lie from Row on.
	Tables [maxTables][][]float64
	Row    int
}

// at returns a step on one number of an array, or on the first of several.
func (b *Builder) at(op op, a Array, index, count int) step {
	b.length[a] = max(b.length[a], index+count)
	return step{op: op, slice: uint8(a), index: int32(index)}
}

// SetRows gives an array a row of so many numbers for each instance. Otherwise all instances share it.
func (b *Builder) SetRows(a Array, width int) { b.stride[a] = width }

// Load returns one number of an array. With several lanes, all instances must share that.
func (b *Builder) Load(a Array, index int) Value {
	if b.lanes == 1 {
		return b.push(b.at(cell, a, index, 1))
	}
	return b.push(b.at(broadcast, a, index, 1))
}

// Store sets one number of an array. The kernel must have one lane.
func (b *Builder) Store(a Array, index int, x Value) {
	s := b.at(store, a, index, 1)
	s.operands[0] = x
	b.push(s)
}

// Column returns each instance's number in one column of a table.
func (b *Builder) Column(t Table, index int) Value {
	b.columns[t] = append(b.columns[t], int32(index))
	return b.push(step{op: column, slice: uint8(t), index: int32(index)})
}

// Rows are transposed two columns at a time. One register takes the pairs of the even instances and another those
// of the odd ones, and their lanes are then interleaved. The last column of an odd number goes with the one before it.

// LoadRows returns the columns of an array that has a row of so many numbers for each instance.
func (b *Builder) LoadRows(a Array, width int) []Value {
	b.SetRows(a, width)
	values := make([]Value, width)
	for k := 0; k < width; k++ {
		if b.lanes == 1 || width == 1 {
			values[k] = b.push(b.at(cell, a, k, 1))
			continue
		}
		k = min(k+1, width-1)
		even, odd := b.at(loadPairs, a, k-1, 2), b.at(loadPairs, a, k-1, 2)
		odd.index += int32(width)
		first, second := b.push(even), b.push(odd)
		values[k-1], values[k] = b.apply(evenLanes, first, second), b.apply(oddLanes, first, second)
	}
	return values
}

// StoreRows gives each instance a row of values in an array.
func (b *Builder) StoreRows(a Array, values []Value) {
	width := len(values)
	b.SetRows(a, width)
	for k := 0; k < width; k++ {
		if b.lanes == 1 || width == 1 {
			b.Store(a, k, values[k])
			continue
		}
		k = min(k+1, width-1)
		even, odd := b.at(storePairs, a, k-1, 2), b.at(storePairs, a, k-1, 2)
		odd.index += int32(width)
		even.operands[0], odd.operands[0] = b.apply(evenLanes, values[k-1], values[k]), b.apply(oddLanes, values[k-1], values[k])
		b.push(even)
		b.push(odd)
	}
}
