package native

import "slices"

// generate returns a kernel's code, and the bytes that it needs for spills.
func generate(b *Builder) (code []byte, spills int) {
	const bytesPerStep = 8
	g := generator{Builder: b, assembler: assembler{make([]byte, 0, bytesPerStep*len(b.steps)), b.lanes}, registers: comparisonVector}
	if b.lanes == 8 {
		g.registers = maxRegisters
	}
	g.findUses()
	g.pass()
	if slices.Contains(g.spilled, true) {
		g.pass()
	}
	return g.assembler.code, int(g.slots) * b.lanes * numberBytes
}

func (g *generator) pass() {
	g.assembler.code, g.holders, g.compared = g.assembler.code[:0], [maxRegisters]Value{}, Condition{}
	for v := range g.values {
		g.values[v] = residence{register: nowhere, next: g.firstUse[v]}
	}
	refusals := g.checkFrame()
	g.openFrame()
	start := len(g.assembler.code)
	for k := 1; k < len(g.steps); k++ {
		if g.steps[k].op >= store || g.firstUse[k] != never {
			g.write(k)
		}
	}
	g.repeatFrom(start)
	g.finish(refusals)
}

func (g *generator) write(k int) {
	s, a := &g.steps[k], &g.assembler
	x := s.operands[0]
	g.busy = 0
	switch s.op {
	case cell, column, constant:
		g.values[k].home = Value(k)
	case squareRoot:
		from := g.hold(x)
		result := g.resultOf(k)
		a.vector(vsqrt, result, from*bit(g.lanes == 1), vectorRegister(from))
		g.define(k, result)
	case shiftLeft, shiftRight:
		g.writeShift(k)
	case multiplyAdd:
		g.writeFused(k, vfmadd231)
	case multiplySubtract:
		g.writeFused(k, vfnmadd231)
	case choose:
		g.writeChoice(k)
	case broadcast:
		result := g.vacate()
		a.vector(vbroadcastsd, result, 0, g.memoryOf(s))
		g.define(k, result)
	case loadPairs:
		result := g.vacate()
		a.vector(vbroadcastPair, result, 0, g.memoryOf(s))
		g.writePairs(s, vinsertPair, result, result, 1)
		g.define(k, result)
	case storePairs:
		g.writePairs(s, vextractPair, g.hold(x), 0, 0)
		g.release(k)
	case store:
		a.vector(vmovStore, g.hold(x), 0, g.memoryOf(s))
		if g.values[x].home == 0 {
			g.values[x].home = Value(k)
		}
		g.release(k)
	case skip:
		g.compare(s)
		g.release(k)
		g.open = append(g.open, branch{Value(k), a.jumpIfNone(), g.holders})
	case join:
		g.writeJoin()
	default:
		g.writeBinary(k)
	}
}

// resultOf returns a register for the result of step k, whose operands have been located.
func (g *generator) resultOf(k int) uint8 {
	g.release(k)
	return g.vacate()
}

func (g *generator) writeBinary(k int) {
	s := &g.steps[k]
	in, x, y := binaries[s.op], s.operands[0], s.operands[1]
	if in.commutes && !g.isHeld(x) && g.isHeld(y) {
		x, y = y, x
	}
	first, second := g.hold(x), g.second(y, in)
	result := g.resultOf(k)
	g.assembler.vector(in, result, first, second)
	g.define(k, result)
}

func (g *generator) writeShift(k int) {
	s, direction := &g.steps[k], uint8(shiftUp)
	if s.op == shiftRight {
		direction = shiftDown
	}
	from := g.hold(s.operands[0])
	result := g.resultOf(k)
	g.assembler.vector(vpshiftq, direction, result, vectorRegister(from))
	g.assembler.bytes(s.immediate)
	g.define(k, result)
}

// writeFused writes an instruction that overwrites its addend, so that is copied unless this is its last use.
func (g *generator) writeFused(k int, in instruction) {
	x, y, addend := g.steps[k].operands[0], g.steps[k].operands[1], g.steps[k].operands[2]
	first := g.hold(x)
	var result uint8
	if g.laterUse[k][2] == never {
		result = g.hold(addend)
	} else {
		result = g.vacate()
		g.copyTo(result, addend)
	}
	g.assembler.vector(in, result, first, g.second(y, in))
	g.release(k)
	g.define(k, result)
}

// compare leaves a step's condition in the comparison register.
func (g *generator) compare(s *step) {
	c, into := Condition{s.operands[0], Relation(s.immediate), s.operands[1]}, uint8(comparisonVector)
	if c == g.compared {
		return
	}
	if g.lanes == 8 {
		into = comparisonMask
	}
	g.assembler.vector(vcmp, into, g.hold(c.X), g.second(c.Y, vcmp))
	g.assembler.bytes(s.immediate)
	g.compared = c
}

func (g *generator) writeChoice(k int) {
	s := &g.steps[k]
	g.compare(s)
	otherwise, chosen := g.hold(s.operands[3]), g.second(s.operands[2], vblendvpd)
	result := g.resultOf(k)
	if g.lanes == 8 {
		g.assembler.masked(vblendmpd, result, otherwise, chosen, comparisonMask)
	} else {
		g.assembler.vector(vblendvpd, result, otherwise, chosen)
		g.assembler.bytes(comparisonVector << 4)
	}
	g.define(k, result)
}

// writePairs moves a register's pairs, from number first on, to or from the rows of every other instance.
func (g *generator) writePairs(s *step, in instruction, register, source uint8, first int) {
	for pair := first; pair < g.lanes/2; pair++ {
		m := g.memoryOf(s)
		m.offset += int32(2 * pair * g.stride[s.slice] * numberBytes)
		g.assembler.vector(in, register, source, m)
		g.assembler.bytes(byte(pair))
	}
}

// branch is an If that has not ended.
type branch struct {
	start   Value
	jump    int
	holders [maxRegisters]Value // at its start
}

// writeJoin forgets the earlier values that came into a register only within the branch, since that may not have run.
func (g *generator) writeJoin() {
	b := &g.open[len(g.open)-1]
	g.open = g.open[:len(g.open)-1]
	for register, v := range g.holders {
		if v != b.holders[register] && (v < b.start || g.values[v].home != 0) {
			g.evict(register)
		}
	}
	g.assembler.land(b.jump)
	g.compared = Condition{}
}
