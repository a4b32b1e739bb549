package order

const (
	axes        = 4
	longestEdge = 2 // no coordinate changes by more along an edge
)

// A point is a vertex with its coordinates.
type point struct {
	vertex int32
	at     [axes]int32
	// How far its neighbours extend above and below it.
	ahead, behind [axes]int8
}

// embed gives the vertices coordinates made from their distances to two pairs
// of far-apart vertices, which on a rectangular mesh are the opposite corners.
// The distances have diagonal level sets, the shortest cuts of a five-point
// grid; their sum and difference have level sets along the sides, the shortest
// cuts of a crossbar. Connected components lie side by side on every axis.
func embed(g Graph) []point {
	n := g.Len()
	points := make([]point, n)
	w := walker{g: g, queue: make([]int32, 0, n)}
	first, second, scratch := Filled(n, none), Filled(n, none), Filled(n, none)
	origin := int32(0)
	for seed := range int32(n) {
		if first[seed] != none {
			continue
		}
		corner := w.farthest(w.farthest(seed, scratch), scratch)
		component := w.walk(corner, first)
		diameter := first[component[len(component)-1]]
		w.walk(w.endOfLevel(first, diameter/2, scratch), second)
		span := 2 * diameter // bounds every distance in the component
		for _, v := range w.queue {
			a, b := first[v], second[v]
			points[v] = point{vertex: v, at: [axes]int32{origin + a + b, origin + span + a - b, origin + a, origin + b}}
		}
		origin += 2*span + 1
	}
	for v := range points {
		p := &points[v]
		for _, u := range g.Row(int32(v)) {
			da, db := int8(first[u]-first[v]), int8(second[u]-second[v])
			for axis, step := range [axes]int8{da + db, da - db, da, db} {
				p.ahead[axis], p.behind[axis] = max(p.ahead[axis], step), max(p.behind[axis], -step)
			}
		}
	}
	return points
}

// A walker makes breadth-first searches.
type walker struct {
	g     Graph
	queue []int32 // the vertices of the last search, nearest first
}

// walk records distances from root, which must all be none in its component, and returns the queue.
func (w *walker) walk(root int32, distance []int32) []int32 {
	queue := append(w.queue[:0], root)
	distance[root] = 0
	for i := 0; i < len(queue); i++ {
		next := distance[queue[i]] + 1
		for _, u := range w.g.Row(queue[i]) {
			if distance[u] == none {
				distance[u] = next
				queue = append(queue, u)
			}
		}
	}
	w.queue = queue
	return queue
}

// farthest returns a vertex as far as any from root, and leaves scratch as it was.
func (w *walker) farthest(root int32, scratch []int32) int32 {
	for _, v := range w.walk(root, scratch) {
		scratch[v] = none
	}
	return w.queue[len(w.queue)-1]
}

// endOfLevel returns an extreme vertex among those of the last search at the given distance.
func (w *walker) endOfLevel(distance []int32, level int32, scratch []int32) int32 {
	last := func() int32 {
		i := len(w.queue) - 1
		for distance[w.queue[i]] != level {
			i--
		}
		return w.queue[i]
	}
	w.farthest(last(), scratch)
	return last()
}
