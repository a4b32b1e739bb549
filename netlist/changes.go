package netlist

import (
	"slices"
	"strings"
)

// changeIndex finds the changes to one thing, so that N changes to N elements take N steps.
type changeIndex struct {
	// byTarget holds the numbers of the changes, in order.
	byTarget map[changeTarget][]int
	// leaves holds the last parts of the changed elements' names. Only these elements need their whole names spelled.
	leaves map[string]bool
}

type changeTarget struct {
	kind ChangeKind
	name string
}

func leafOf(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }

func newChangeIndex(changes []Change) (x changeIndex) {
	for k, change := range changes {
		if change.Kind == OptionChange || change.Kind == DefaultChange {
			continue
		}
		if x.byTarget == nil {
			x.byTarget, x.leaves = map[changeTarget][]int{}, map[string]bool{}
		}
		target := changeTarget{change.Kind, change.Target}
		x.byTarget[target] = append(x.byTarget[target], k)
		if change.Kind == ElementChange {
			x.leaves[leafOf(change.Target)] = true
		}
	}
	return x
}

// to returns, in order, the numbers of the changes to a thing under either of its names.
func (x changeIndex) to(kind ChangeKind, name, otherName string) []int {
	numbers, others := x.byTarget[changeTarget{kind, name}], x.byTarget[changeTarget{kind, otherName}]
	if len(others) == 0 || name == otherName {
		return numbers
	}
	return slices.Sorted(slices.Values(slices.Concat(numbers, others)))
}
