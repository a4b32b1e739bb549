package native

import (
	"slices"
	"unsafe"
)

// Around a kernel's operations stands code that checks the Frame, and a loop over the instances.

// The layout of a Frame. A slice is a pointer, a length and a capacity.
const (
	sliceBytes, lengthOffset = int(unsafe.Sizeof([]float64{})), 8
	arraysOffset             = int(unsafe.Offsetof(Frame{}.Arrays))
	tablesOffset             = int(unsafe.Offsetof(Frame{}.Tables))
	rowOffset                = int(unsafe.Offsetof(Frame{}.Row))
)

// checkFrame returns the jumps that are taken if the kernel would reach beyond a slice. In Go these checks would cost more than a small kernel.
func (g *generator) checkFrame() (refusals []int) {
	a := &g.assembler
	require := func(value operand, least int) {
		a.withNumber(compareNumber, value, least)
		refusals = append(refusals, a.jump(ifLess))
	}
	requireLength := func(base uint8, slice int) { // of at least rcx
		a.general(compareGeneral, rcx, memoryAt(base, slice+lengthOffset))
		refusals = append(refusals, a.jump(ifGreater))
	}
	require(generalRegister(instancesLeft), g.lanes)
	for k, length := range g.length {
		if g.stride[k] > 0 {
			a.scale(rcx, instancesLeft, g.stride[k])
			a.withNumber(addNumber, generalRegister(rcx), length-g.stride[k])
			requireLength(rax, arraysOffset+k*sliceBytes)
		} else if length > 0 {
			require(memoryAt(rax, arraysOffset+k*sliceBytes+lengthOffset), length)
		}
	}
	for k, used := range g.columns {
		if len(used) == 0 {
			continue
		}
		require(memoryAt(rax, rowOffset), 0)
		require(memoryAt(rax, tablesOffset+k*sliceBytes+lengthOffset), int(slices.Max(used))+1)
		a.general(loadGeneral, tableBase[k], memoryAt(rax, tablesOffset+k*sliceBytes))
		a.general(loadGeneral, rcx, memoryAt(rax, rowOffset))
		a.general(addGeneral, rcx, generalRegister(instancesLeft))
		for _, index := range used {
			requireLength(tableBase[k], int(index)*sliceBytes)
		}
	}
	return refusals
}

// openFrame points the registers at the first instance's numbers.
func (g *generator) openFrame() {
	a := &g.assembler
	for k, base := range arrayBase {
		if g.length[k] > 0 {
			a.general(loadGeneral, base, memoryAt(rax, arraysOffset+k*sliceBytes))
		}
	}
	a.general(loadGeneral, columnOffset, memoryAt(rax, rowOffset))
	a.scale(columnOffset, columnOffset, numberBytes)
}

// repeatFrom goes on to the next instances. If fewer are left than lanes, it goes on only by so many.
func (g *generator) repeatFrom(start int) {
	a, left := &g.assembler, generalRegister(instancesLeft)
	a.withNumber(addNumber, left, -g.lanes)
	done := a.jump(ifZero)
	g.advance(func(register uint8, bytes int) { a.withNumber(addNumber, generalRegister(register), bytes*g.lanes) })
	a.withNumber(compareNumber, left, g.lanes)
	a.aim(a.jump(ifNotLess), start)
	if g.lanes > 1 {
		a.withNumber(addNumber, left, -g.lanes)
		g.advance(func(register uint8, bytes int) {
			a.scale(rax, instancesLeft, bytes)
			a.general(addGeneral, register, generalRegister(rax))
		})
		a.scale(instancesLeft, instancesLeft, 0)
		a.withNumber(addNumber, left, g.lanes)
		a.aim(a.jump(ifGreater), start)
	}
	a.land(done)
}

// advance visits each register that follows the instances, with the bytes from one to the next.
func (g *generator) advance(visit func(register uint8, bytes int)) {
	visit(columnOffset, numberBytes)
	for k, stride := range g.stride {
		if stride > 0 {
			visit(arrayBase[k], stride*numberBytes)
		}
	}
}

func (g *generator) finish(refusals []int) {
	g.assembler.leave(true)
	for _, jump := range refusals {
		g.assembler.land(jump)
	}
	g.assembler.leave(false)
}
