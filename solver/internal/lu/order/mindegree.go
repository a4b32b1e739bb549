package order

// minDegree orders vertices by approximate minimum degree, the method of
// Amestoy, Davis and Duff. An eliminated vertex becomes an element, which
// stands for the clique of its neighbours; vertices with the same neighbours
// merge into one weighted variable. The zero value is ready, and keeps its
// storage from one graph to the next.
type minDegree struct {
	nodes   []node
	lists   []int32
	byScore []int32 // head of the list of variables with each degree
	byHash  []int32
	free    int32 // the vertices from here on count in degrees but are not eliminated
	lowest  int32 // no variable has a lower degree
	left    int32 // weight not yet eliminated
	stamp   int32
	order   []int32
}

// A node is a variable, an element, or dead.
type node struct {
	start, length int32 // in lists. A variable lists elements, then variables; an element its variables
	elements      int32 // how many of a variable's list are elements
	weight        int32 // vertices in a variable; 0 for other nodes
	size          int32 // weight of an element's variables; 0 for other nodes
	degree        int32 // of a variable; for an element, its weight outside the newest element
	stamp         int32
	prev, next    int32 // neighbours in a degree list; hash value and chain while out of it
	member, last  int32 // next and last vertex in the chain of those merged
}

// run orders the first free vertices of the undirected graph g. The result lasts until the next run.
func (m *minDegree) run(g Graph, free int) []int32 {
	n := g.Len()
	m.nodes = append(m.nodes[:0], make([]node, n)...)
	m.lists = append(m.lists[:0], g.Adj...)
	m.byScore, m.byHash = refill(m.byScore, n+1, none), refill(m.byHash, n, none)
	m.free, m.lowest, m.left, m.stamp, m.order = int32(free), 0, int32(n), 0, m.order[:0]
	for v := int32(n) - 1; v >= 0; v-- {
		length := g.Start[v+1] - g.Start[v]
		m.nodes[v] = node{start: g.Start[v], length: length, weight: 1, degree: length, member: none, last: v}
		if v < m.free {
			m.enlist(v)
		}
	}
	for len(m.order) < free {
		for m.byScore[m.lowest] == none {
			m.lowest++
		}
		pivot := m.byScore[m.lowest]
		m.delist(pivot)
		m.emit(pivot)
		clique := m.formElement(pivot)
		m.measureElements(clique)
		for _, v := range clique {
			m.prune(v, pivot)
		}
		m.mergeTwins(clique)
		m.rescore(pivot, clique)
	}
	return m.order
}

func (m *minDegree) list(x *node) []int32 { return m.lists[x.start : x.start+x.length] }

func (m *minDegree) enlist(v int32) {
	x := &m.nodes[v]
	x.prev, x.next = none, m.byScore[x.degree]
	if x.next != none {
		m.nodes[x.next].prev = v
	}
	m.byScore[x.degree] = v
	m.lowest = min(m.lowest, x.degree)
}

func (m *minDegree) delist(v int32) {
	x := &m.nodes[v]
	if x.next != none {
		m.nodes[x.next].prev = x.prev
	}
	if x.prev != none {
		m.nodes[x.prev].next = x.next
	} else {
		m.byScore[x.degree] = x.next
	}
}

// emit puts the vertices of a variable next in the order.
func (m *minDegree) emit(v int32) {
	m.left -= m.nodes[v].weight
	m.nodes[v].weight = 0
	for ; v != none; v = m.nodes[v].member {
		m.order = append(m.order, v)
	}
}

// formElement collects and stamps the variables next to the pivot, and absorbs its elements.
func (m *minDegree) formElement(pivot int32) []int32 {
	m.stamp++
	p := &m.nodes[pivot]
	start := len(m.lists)
	own := m.list(p)
	for _, e := range own[:p.elements] {
		element := &m.nodes[e]
		if element.size > 0 {
			m.collect(m.list(element))
			element.size = 0
		}
	}
	m.collect(own[p.elements:])
	p.start = int32(start)
	return m.lists[start:]
}

func (m *minDegree) collect(variables []int32) {
	for _, v := range variables {
		x := &m.nodes[v]
		if x.weight > 0 && x.stamp != m.stamp {
			x.stamp = m.stamp
			m.lists = append(m.lists, v)
			if v < m.free {
				m.delist(v)
			}
		}
	}
}

// measureElements finds the weight outside the clique of each element that touches it.
func (m *minDegree) measureElements(clique []int32) {
	for _, v := range clique {
		x := &m.nodes[v]
		for _, e := range m.list(x)[:x.elements] {
			element := &m.nodes[e]
			if element.stamp != m.stamp {
				element.stamp, element.degree = m.stamp, element.size
			}
			element.degree -= x.weight
		}
	}
}

// prune replaces by the pivot all that it covers in the list of v, bounds the
// degree of v outside the clique, and files v under a hash of its list.
func (m *minDegree) prune(v, pivot int32) {
	nodes := m.nodes
	x := &nodes[v]
	list := m.list(x)
	var kept, outside int32
	var hash uint32
	for _, e := range list[:x.elements] {
		element := &nodes[e]
		if element.degree <= 0 {
			element.size = 0
		} else if element.size > 0 {
			list[kept] = e
			kept, outside, hash = kept+1, min(outside+element.degree, m.left), hash+uint32(e)
		}
	}
	elements := kept
	for _, u := range list[x.elements:] {
		y := &nodes[u]
		if y.weight > 0 && y.stamp != m.stamp {
			list[kept] = u
			kept, outside, hash = kept+1, outside+y.weight, hash+uint32(u)
		}
	}
	if kept == 0 && v < m.free {
		m.emit(v) // no neighbour outside the clique, so no further fill
		return
	}
	// There is room: v met the pivot through a list entry that has just been dropped.
	list[kept] = list[elements]
	list[elements] = pivot
	x.elements, x.length, x.degree = elements+1, kept+1, min(x.degree, outside)
	if v < m.free {
		x.prev = int32(hash % uint32(len(m.byHash)))
		x.next, m.byHash[x.prev] = m.byHash[x.prev], v
	}
}

// mergeTwins joins the variables of the clique that have equal lists.
func (m *minDegree) mergeTwins(clique []int32) {
	for _, v := range clique {
		if v >= m.free || m.nodes[v].weight == 0 {
			continue
		}
		head := &m.byHash[m.nodes[v].prev]
		for u := *head; u != none; u = m.nodes[u].next {
			x := &m.nodes[u]
			if x.weight > 0 && x.next != none {
				m.absorbTwins(x)
			}
		}
		*head = none
	}
}

// absorbTwins merges into x its equals further down its hash chain.
func (m *minDegree) absorbTwins(x *node) {
	m.stamp++
	for _, u := range m.list(x) {
		m.nodes[u].stamp = m.stamp
	}
	for v := x.next; v != none; v = m.nodes[v].next {
		y := &m.nodes[v]
		same := y.weight > 0 && y.length == x.length
		for i := int32(0); same && i < y.length; i++ {
			same = m.nodes[m.lists[y.start+i]].stamp == m.stamp
		}
		if same {
			x.weight, y.weight = x.weight+y.weight, 0
			m.nodes[x.last].member, x.last = v, y.last
		}
	}
}

// rescore completes the new element and returns its variables to the degree lists.
func (m *minDegree) rescore(pivot int32, clique []int32) {
	p := &m.nodes[pivot]
	alive := clique[:0]
	for _, v := range clique {
		w := m.nodes[v].weight
		if w > 0 {
			alive = append(alive, v)
			p.size += w
		}
	}
	p.length = int32(len(alive))
	m.lists = m.lists[:p.start+p.length]
	for _, v := range alive {
		x := &m.nodes[v]
		if v < m.free {
			x.degree = min(x.degree+p.size, m.left) - x.weight
			m.enlist(v)
		}
	}
}
