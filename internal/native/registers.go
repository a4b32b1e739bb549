package native

import "math"

const (
	maxRegisters = 32
	never        = math.MaxInt32
	nowhere      = -1
)

// residence is where a value can be found.
type residence struct {
	register int8  // or nowhere
	next     int32 // the step that reads it next, or never
	// home is the step whose memory holds it, or 0. Otherwise it may have a spill slot, counted from 1.
	home Value
	slot int32
}

// generator makes a kernel's code. When registers run out it gives up the value that is needed last (Belady's rule).
// Such a value is spilled where it is computed, so that no skipped code can hold the spill. A first pass finds them.
type generator struct {
	*Builder
	assembler assembler
	firstUse  []int32    // by value
	laterUse  [][4]int32 // by step and operand: the next step to read that value
	spilled   []bool     // by value

	values    []residence
	holders   [maxRegisters]Value
	registers int
	busy      uint32 // a bit for each register that the present step needs
	slots     int32
	freeSlots []int32
	compared  Condition // what the comparison register holds
	open      []branch
}

// findUses walks backwards, so that a step which nothing needs reads nothing either.
func (g *generator) findUses() {
	n := len(g.steps)
	g.firstUse, g.laterUse, g.spilled, g.values = make([]int32, n), make([][4]int32, n), make([]bool, n), make([]residence, n)
	for v := range g.firstUse {
		g.firstUse[v] = never
	}
	for k := n - 1; k > 0; k-- {
		s := &g.steps[k]
		if s.op < store && g.firstUse[k] == never {
			continue
		}
		for j, v := range s.operands {
			g.laterUse[k][j] = g.firstUse[v]
		}
		for _, v := range s.operands {
			g.firstUse[v] = int32(k)
		}
	}
}

// constantCopies returns how often the pool repeats a constant. With eight lanes the instruction does, and with one some read a pair.
func (b *Builder) constantCopies() int {
	if b.lanes == 8 {
		return 1
	}
	return max(b.lanes, 2)
}

// memoryOf returns the memory that a step names. That of a column is good until the next call.
func (g *generator) memoryOf(s *step) operand {
	switch s.op {
	case constant:
		m := memoryAt(constantBase, int(s.index)*g.constantCopies()*numberBytes)
		m.repeated = g.lanes == 8
		return m
	case column:
		g.assembler.general(loadGeneral, rax, memoryAt(tableBase[s.slice], int(s.index)*sliceBytes))
		g.assembler.general(addGeneral, rax, generalRegister(columnOffset))
		return memoryAt(rax, 0)
	}
	return memoryAt(arrayBase[s.slice], int(s.index)*numberBytes)
}

func (g *generator) slotMemory(slot int32) operand {
	return memoryAt(spillBase, int(slot-1)*g.lanes*numberBytes)
}

func (g *generator) isHeld(v Value) bool { return g.values[v].register != nowhere }

// locate returns a value's register, or else its memory.
func (g *generator) locate(v Value) operand {
	switch r := &g.values[v]; {
	case r.register != nowhere:
		g.busy |= 1 << r.register
		return vectorRegister(uint8(r.register))
	case r.home != 0:
		return g.memoryOf(&g.steps[r.home])
	default:
		return g.slotMemory(r.slot)
	}
}

// second returns a value as the operand of an instruction that may read memory. It must be the last to be asked for.
func (g *generator) second(v Value, in instruction) operand {
	if g.lanes == 1 && !in.scalar && g.steps[v].op != constant { // it would read past the number
		g.hold(v)
	}
	return g.locate(v)
}

// hold returns a register with the value.
func (g *generator) hold(v Value) uint8 {
	if !g.isHeld(v) {
		register := g.vacate()
		g.copyTo(register, v)
		g.assign(register, v)
	}
	return g.locate(v).register
}

func (g *generator) copyTo(register uint8, v Value) {
	switch from := g.locate(v); {
	case !from.inMemory:
		g.assembler.vector(vmovapd, register, 0, from)
	case from.repeated:
		from.repeated = false
		g.assembler.vector(vbroadcastsd, register, 0, from)
	default:
		g.assembler.vector(vmovLoad, register, 0, from)
	}
}

func (g *generator) assign(register uint8, v Value) {
	g.holders[register], g.values[v].register = v, int8(register)
}

// vacate returns an empty register, which the present step keeps.
func (g *generator) vacate() uint8 {
	chosen, latest := 0, int32(-1)
	for register, v := range g.holders[:g.registers] {
		if g.busy>>register&1 != 0 {
			continue
		}
		if v == 0 {
			chosen = register
			break
		}
		if g.values[v].next > latest {
			chosen, latest = register, g.values[v].next
		}
	}
	g.evict(chosen)
	g.busy |= 1 << chosen
	return uint8(chosen)
}

func (g *generator) evict(register int) {
	v := g.holders[register]
	g.holders[register], g.values[v].register = 0, nowhere
	if v != 0 && g.values[v].home == 0 {
		g.spilled[v] = true
	}
}

// release frees the operands that step k is the last to read. Its one instruction may then overwrite them.
func (g *generator) release(k int) {
	for j, v := range g.steps[k].operands {
		r := &g.values[v]
		r.next = g.laterUse[k][j]
		if v == 0 || r.next != never {
			continue
		}
		if r.register != nowhere {
			g.holders[r.register] = 0
			g.busy &^= 1 << r.register
		}
		if r.slot != 0 {
			g.freeSlots = append(g.freeSlots, r.slot)
		}
		r.register, r.slot = nowhere, 0
	}
}

// define notes that a register holds the result of step k.
func (g *generator) define(k int, register uint8) {
	g.assign(register, Value(k))
	if !g.spilled[k] {
		return
	}
	if len(g.freeSlots) == 0 {
		g.slots++
		g.freeSlots = append(g.freeSlots, g.slots)
	}
	last := len(g.freeSlots) - 1
	g.values[k].slot, g.freeSlots = g.freeSlots[last], g.freeSlots[:last]
	g.assembler.vector(vmovStore, register, 0, g.slotMemory(g.values[k].slot))
}
