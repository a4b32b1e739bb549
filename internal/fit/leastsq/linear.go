package leastsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Linear is what the derivatives at a minimum say of its uncertainty, if each residual has a variance of 1.
type Linear struct {
	Point
	// Ties are the sets of coordinates that can move together and change no residual.
	Ties []Tie

	slopes     *differences
	jacobian   [][]float64
	covariance *mat.SymDense // of the directions that change the residuals
	free       *mat.SymDense // spans those that do not
}

// Tie is a set of coordinates that the residuals cannot tell apart.
type Tie struct {
	Members []int
	// Normal, if the residuals depend on just one sum of the members, has a weight for each.
	Normal []float64
}

const (
	// A sum of the Jacobian's columns, each scaled to a length of 1, counts as zero if it is below surelyZero,
	// or if it is below perhapsZero and within errorMargin times its own numerical error.
	surelyZero, perhapsZero = 1e-6, 3e-3
	errorMargin             = 3
	// leastShare is the part of such a sum that makes a coordinate a member of it.
	leastShare = 0.03
	// vagueVariance bounds that of a coordinate on which nothing depends, far beyond the cube.
	vagueVariance = 1e4
	// flatVariance is that of a coordinate whose whole range makes no difference that could be seen.
	flatVariance = 100.0
)

// Linearize takes the derivatives at a minimum.
func (p *Problem) Linearize(at Point) *Linear {
	l := &Linear{Point: at, slopes: p.differences(len(at.X), true)}
	l.jacobian = l.slopes.jacobian(at, noneHeld)
	n := len(at.X)
	// Scaled columns keep the small eigenvalues clear of rounding.
	lengths, scaled, errs := make([]float64, n), make([][]float64, n), make([]float64, n)
	coarser := Map(n, func(k int) []float64 { return l.slopes.column(at, k, 2*l.slopes.spans[k]) })
	for k, column := range l.jacobian {
		lengths[k] = math.Hypot(floats.Norm(column, 2), 1/math.Sqrt(vagueVariance))
		scaled[k] = floats.ScaleTo(make([]float64, len(column)), 1/lengths[k], column)
		errs[k] = floats.Distance(column, coarser[k], 2) / lengths[k]
	}
	normal := gram(scaled)
	for k := range n {
		if l.IsFlat(k) {
			normal.SetSym(k, k, 1)
		}
	}
	values, vectors := eigen(normal)
	l.covariance, l.free = mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
	null := mat.NewSymDense(n, nil) // projects on the directions that change nothing
	for k, vector := range vectors {
		size, ownError := math.Sqrt(max(values[k], 0)), floats.Norm(floats.MulTo(make([]float64, n), vector, errs), 2)
		unscaled := mat.NewVecDense(n, floats.DivTo(make([]float64, n), vector, lengths))
		if size < surelyZero || size < min(perhapsZero, errorMargin*ownError) {
			null.SymRankOne(null, 1, mat.NewVecDense(n, vector))
			l.free.SymRankOne(l.free, 1, unscaled)
		} else {
			l.covariance.SymRankOne(l.covariance, 1/values[k], unscaled)
		}
	}
	l.findTies(null, lengths)
	return l
}

// IsFlat reports whether the residuals hardly change with a coordinate, as far as their slopes tell.
func (l *Linear) IsFlat(k int) bool {
	return floats.Dot(l.jacobian[k], l.jacobian[k]) < 1/flatVariance
}

// IsTied reports whether a coordinate is a member of a Tie.
func (l *Linear) IsTied(k int) bool {
	return slices.ContainsFunc(l.Ties, func(t Tie) bool { return slices.Contains(t.Members, k) })
}

func eigen(matrix *mat.SymDense) (values []float64, vectors [][]float64) {
	var decomposition mat.EigenSym
	if !decomposition.Factorize(matrix, true) {
		return nil, nil
	}
	var columns mat.Dense
	decomposition.VectorsTo(&columns)
	for k := range matrix.SymmetricDim() {
		vectors = append(vectors, mat.Col(nil, k, &columns))
	}
	return decomposition.Values(nil), vectors
}

func (l *Linear) findTies(null *mat.SymDense, lengths []float64) {
	isMember := func(k int) bool { return null.At(k, k) > leastShare*leastShare }
	areLinked := func(i, j int) bool {
		return isMember(i) && isMember(j) && math.Abs(null.At(i, j)) > leastShare*math.Sqrt(null.At(i, i)*null.At(j, j))
	}
	for _, members := range Groups(len(lengths), areLinked) {
		tie, freedoms := Tie{Members: members}, 0.0
		for _, k := range members {
			freedoms += null.At(k, k)
		}
		if len(members)-int(math.Round(freedoms)) == 1 { // then all their columns are parallel
			for _, k := range members {
				tie.Normal = append(tie.Normal, math.Copysign(lengths[k], floats.Dot(l.jacobian[k], l.jacobian[members[0]])))
			}
		}
		l.Ties = append(l.Ties, tie)
	}
}

// Groups returns the sets of two or more among n things that links hold together.
func Groups(n int, areLinked func(i, j int) bool) (groups [][]int) {
	seen := make([]bool, n)
	for first := range n {
		if seen[first] {
			continue
		}
		group := []int{first}
		seen[first] = true
		for next := 0; next < len(group); next++ {
			for k := range n {
				if !seen[k] && areLinked(group[next], k) {
					group, seen[k] = append(group, k), true
				}
			}
		}
		if len(group) > 1 {
			groups = append(groups, slices.Sorted(slices.Values(group)))
		}
	}
	return groups
}

// Deviation returns the standard deviation of a coordinate that is not tied.
func (l *Linear) Deviation(k int) float64 { return math.Sqrt(l.covariance.At(k, k)) }

// Correlation returns that of two coordinates.
func (l *Linear) Correlation(i, j int) float64 {
	return l.covariance.At(i, j) / (l.Deviation(i) * l.Deviation(j))
}

// influence returns how far a coordinate of the minimum moves back for a unit rise of each residual.
func (l *Linear) influence(k int) []float64 {
	return combine(l.jacobian, mat.Col(nil, k, l.covariance))
}

// Shift returns how far a coordinate of the minimum would move if its residuals were others.
func (l *Linear) Shift(k int, others []float64) float64 {
	influence := l.influence(k)
	return floats.Dot(influence, l.Residuals) - floats.Dot(influence, others)
}

// Excess returns the factor, at least 1, by which a coordinate's variance is greater if each residual
// stands for its own noise: White's estimate. It counts where the noise is largest on the points that matter most.
// That estimate is itself noisy, so it is believed only for what it adds beyond its own standard error.
func (l *Linear) Excess(k int) float64 {
	shares := l.influence(k)
	floats.Mul(shares, shares)
	floats.Scale(1/floats.Sum(shares), shares)
	meanSquare, excess := l.Cost/float64(len(shares)), 0.0
	for i, residual := range l.Residuals {
		excess += shares[i] * residual * residual / meanSquare
	}
	if !(excess > 1+math.Sqrt2*floats.Norm(shares, 2)) {
		return 1
	}
	return excess
}
