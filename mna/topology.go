package mna

import "slices"

// Rounding can hide a singular matrix from its factorisation, so the two usual
// causes are found in the circuit's graph instead.

// forest is a union-find structure whose roots are the smallest members.
type forest []Index

func newForest(n int) forest {
	f := make(forest, n)
	for i := range f {
		f[i] = Index(i)
	}
	return f
}

func (f forest) root(i Index) Index {
	for f[i] != i {
		f[i] = f[f[i]]
		i = f[i]
	}
	return i
}

// join reports whether the two were apart.
func (f forest) join(p Pair) bool {
	a, b := f.root(p.P), f.root(p.N)
	f[max(a, b)] = min(a, b)
	return a != b
}

// Floating returns one node of each group whose voltage the equations leave
// open: no current that depends on the unknowns leaves it, or nothing depends on
// its common voltage. Charges count if dynamic. Held nodes count as grounded,
// and a group is given by a preferred node if it has one.
func (s *System) Floating(dynamic bool, held, preferred []Index) (nodes []Index) {
	flows, inputs := newForest(s.Size()), newForest(s.Size())
	s.eachDependence(func(flow, in Pair, charge bool) {
		if dynamic || !charge {
			flows.join(flow)
			inputs.join(in)
		}
	})
	ground := func(i Index) {
		flows.join(Only(i))
		inputs.join(Only(i))
	}
	for _, i := range held {
		ground(i)
	}
	check := func(i Index) {
		if s.parts.kinds[i] == Voltage && (flows.root(i) != Ground || inputs.root(i) != Ground) {
			nodes = append(nodes, i)
			ground(i)
		}
	}
	for _, i := range preferred {
		check(i)
	}
	for i := range s.parts.kinds {
		check(Index(i))
	}
	return nodes
}

// Loop returns the currents of branches that form a loop with no resistance:
// their voltages are all fixed, or nothing depends on the current around them.
// Unless dynamic, inductors are such branches. An imposed node stands for its
// source, and the branches in held are left out.
func (s *System) Loop(dynamic bool, held []Index) []Index {
	if len(s.parts.branches) == 0 {
		return nil
	}
	// A branch's own two stamps count once in each.
	terms, readers := make([]int32, s.Size()), make([]int32, s.Size())
	s.eachDependence(func(flow, in Pair, charge bool) {
		if dynamic || !charge {
			terms[flow.P]++
			terms[flow.N]++
			readers[in.P]++
			readers[in.N]++
		}
	})
	for _, i := range held {
		terms[i], readers[i] = 2, 2
	}
	for pass, uses := range [][]int32{terms, readers} {
		connected := newForest(s.Size())
		var tree []branch
		for node, imposed := range s.parts.imposed {
			source := (branch{Index(node), Only(Index(node))})
			if imposed && pass == 1 {
				connected.join(source.across)
				tree = append(tree, source)
			}
		}
		for _, br := range s.parts.branches {
			own := int32(1)
			if br.across.P == br.across.N {
				own = 0
			}
			if uses[br.current] > own {
				continue
			}
			if !connected.join(br.across) {
				return append(pathThrough(tree, br.across), br.current)
			}
			tree = append(tree, br)
		}
	}
	return nil
}

// pathThrough returns the currents of the branches that lead from ends.P to ends.N in a tree.
func pathThrough(tree []branch, ends Pair) (path []Index) {
	touching := map[Index][]branch{}
	for _, br := range tree {
		touching[br.across.P] = append(touching[br.across.P], br)
		touching[br.across.N] = append(touching[br.across.N], br)
	}
	otherEnd := func(br branch, node Index) Index { return br.across.P + br.across.N - node }
	reachedBy := map[Index]branch{ends.P: {}}
	for queue := []Index{ends.P}; len(queue) > 0; queue = queue[1:] {
		for _, br := range touching[queue[0]] {
			next := otherEnd(br, queue[0])
			if _, seen := reachedBy[next]; !seen {
				reachedBy[next], queue = br, append(queue, next)
			}
		}
	}
	for node := ends.N; node != ends.P; node = otherEnd(reachedBy[node], node) {
		path = append(path, reachedBy[node].current)
	}
	slices.Sort(path)
	return path
}

// Dynamic reports for each equation whether it has a charge.
func (s *System) Dynamic() []bool {
	dynamic := s.NonlinearCharges()
	s.eachDependence(func(flow, _ Pair, charge bool) {
		if charge {
			dynamic[flow.P], dynamic[flow.N] = true, true
		}
	})
	dynamic[Ground] = false
	return dynamic
}

// NonlinearCharges reports for each equation whether a batch adds to its charge.
func (s *System) NonlinearCharges() []bool {
	nonlinear := make([]bool, s.Size())
	for _, l := range slices.Concat(s.toQ.plus.all, s.toQ.minus.all) {
		nonlinear[l.to] = true
	}
	return nonlinear
}
