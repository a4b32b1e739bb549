package param

// Nearest returns the candidate that name is most likely a misspelling of, or
// "" if none is close.
func Nearest(name string, candidates []string) (nearest string) {
	name = name[:min(len(name), 64)]
	best := max(2, len(name)/2) + 1
	for _, candidate := range candidates {
		d := editDistance(name, candidate)
		if d < best && d < max(len(name), len(candidate)) {
			nearest, best = candidate, d
		}
	}
	return nearest
}

// editDistance counts the insertions, deletions, substitutions and swaps of neighbours from a to b.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			substitute := d[i-1][j-1]
			if a[i-1] != b[j-1] {
				substitute++
			}
			d[i][j] = min(substitute, d[i-1][j]+1, d[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
