package order

// Blocks returns the columns of each diagonal block of the block lower
// triangular form of g, given the row matched to each column. The blocks are
// the strongly connected components, which Tarjan's search completes in an
// order in which each depends on earlier ones only.
func Blocks(g Graph, rowOf []int32) Graph {
	type frame struct {
		column int32
		next   int32 // the next entry of its row to follow
		low    int32 // the earliest open visit reachable from it
	}
	n := g.Len()
	visit := make([]int32, n) // from 1; 0 before the visit
	blockOf := Filled(n, none)
	path, open := make([]frame, 0, n), make([]int32, 0, n)
	var visits, blocks int32
	enter := func(c int32) {
		visits++
		visit[c] = visits
		path, open = append(path, frame{c, g.Start[rowOf[c]], visits}), append(open, c)
	}
	for root := range int32(n) {
		if visit[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			end := g.Start[rowOf[top.column]+1]
			for ; top.next < end && visit[g.Adj[top.next]] != 0; top.next++ {
				c := g.Adj[top.next]
				if blockOf[c] == none {
					top.low = min(top.low, visit[c])
				}
			}
			if top.next < end {
				enter(g.Adj[top.next])
				continue
			}
			path = path[:len(path)-1]
			if top.low < visit[top.column] {
				caller := &path[len(path)-1]
				caller.low = min(caller.low, top.low)
				continue
			}
			for blockOf[top.column] == none {
				blockOf[open[len(open)-1]] = blocks
				open = open[:len(open)-1]
			}
			blocks++
		}
	}
	return Group(blockOf, int(blocks))
}
