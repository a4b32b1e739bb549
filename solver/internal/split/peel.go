package split

import "slices"

// pivot is an entry that alone determines an unknown.
type pivot struct{ row, col, slot int32 }

// absent stands for an entry that the matrix lacks, as in mna.Pattern.Slot, and for any index that is none.
const absent = -1

// peelPasses find all the pivots that matter: what remains of a long chain is factored with its piece.
const peelPasses = 3

// peel takes out the equations that have one unknown left, and then the unknowns that are left in
// one equation: the nodes and currents of grounded sources, for example. It returns an equation for each of the other unknowns.
func (s *Solver) peel() (rowOf []int32) {
	n := len(s.pattern.RowStart) - 1
	rowGone, takenBy := make([]bool, n), slices.Repeat([]int32{absent}, n)
	s.peelRows(rowGone, takenBy)
	s.peelColumns(rowGone, takenBy)
	// An equation whose own unknown is gone has that of the equation which took it.
	rowOf = slices.Repeat([]int32{absent}, n)
	for row := range int32(n) {
		if rowGone[row] {
			continue
		}
		col := row
		for takenBy[col] != absent {
			col = takenBy[col]
		}
		rowOf[col] = row
	}
	return rowOf
}

func (s *Solver) peelRows(rowGone []bool, takenBy []int32) {
	start, cols := s.pattern.RowStart, s.pattern.Col
	for pass, found := 0, -1; pass < peelPasses && found < len(s.before); pass++ {
		found = len(s.before)
		for row := range int32(len(rowGone)) {
			left, slot := 0, int32(0)
			for e := start[row]; e < start[row+1] && left < 2; e++ {
				if takenBy[cols[e]] == absent {
					left, slot = left+1, e
				}
			}
			if left == 1 && !rowGone[row] {
				rowGone[row], takenBy[cols[slot]] = true, row
				s.before = append(s.before, pivot{row, cols[slot], slot})
			}
		}
	}
}

func (s *Solver) peelColumns(rowGone []bool, takenBy []int32) {
	start, cols := s.pattern.RowStart, s.pattern.Col
	// While an unknown is in one equation, the exclusive or of its equations is that one.
	type use struct{ count, rows int32 }
	uses := make([]use, len(rowGone))
	note := func(row, change int32) {
		for _, col := range cols[start[row]:start[row+1]] {
			uses[col] = use{uses[col].count + change, uses[col].rows ^ row}
		}
	}
	for row, gone := range rowGone {
		if !gone {
			note(int32(row), 1)
		}
	}
	for pass, found := 0, -1; pass < peelPasses && found < len(s.after); pass++ {
		found = len(s.after)
		for col := range int32(len(uses)) {
			if uses[col].count != 1 || takenBy[col] != absent {
				continue
			}
			row := uses[col].rows
			rowGone[row], takenBy[col] = true, row
			s.after = append(s.after, pivot{row, col, slotOf(s.pattern, row, col)})
			note(row, -1)
		}
	}
	slices.Reverse(s.after)
}

// substitute finds each pivot's unknown from the others in its row, and reports whether any is not zero.
// The unknowns themselves must be zero in x.
func (s *Solver) substitute(pivots []pivot, b []float64) (moved bool) {
	start, position, x := s.pattern.RowStart, s.position, s.x
	for _, p := range pivots {
		sum, cols := b[p.row], s.pattern.Col[start[p.row]:start[p.row+1]]
		for e, value := range s.values[start[p.row]:][:len(cols)] {
			sum -= value * x[position[cols[e]]]
		}
		x[position[p.col]] = sum / s.values[p.slot]
		moved = moved || sum != 0
	}
	return moved
}

// collectFixed lists what the unknowns found before add to the equations at the first positions.
func (s *Solver) collectFixed(count int) {
	for k, row := range s.rows[:count] {
		for e := s.pattern.RowStart[row]; e < s.pattern.RowStart[row+1]; e++ {
			at := s.position[s.pattern.Col[e]]
			if int(at) >= count {
				s.fixed = append(s.fixed, pivot{int32(k), at, e})
			}
		}
	}
}
