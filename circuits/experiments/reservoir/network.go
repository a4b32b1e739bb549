package main

import (
	"errors"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
)

const (
	leak  = 0.4  // α
	ridge = 1e-8 // λ
)

// link is a weight, and the rail that it reads.
type link struct {
	rail   string
	weight float64
}

// The rails beside those of the nodes: 1 V, the input, and the input of the sample before.
const (
	biasRail  = "one"
	inputRail = "u"
	heldRail  = "held"
)

func nodeRail(k int) string { return "x" + strconv.Itoa(k) }

// network is an echo state network:
//
//	x(n) = (1 − α)·x(n−1) + α·tanh(Win·[1; u(n)] + W·x(n−1))      y(n) = Wout·[1; u(n); x(n)]
type network struct {
	nodes   [][]link
	readout []link // nil until it is fitted
}

// gridLinks is the number of neighbours of a node within the grid.
const gridLinks = 8

// newNetwork draws a square grid in which each node hears the bias, the input and its eight neighbours,
// or if full every other node. Weights are uniform within ±0.5. So many links of that size would make the
// reservoir chaotic, so a full one's are scaled until their sum varies as much as that of eight.
func newNetwork(side int, full bool, random *lab.Random) *network {
	n := &network{nodes: make([][]link, side*side)}
	reach, scale, rails := 1, 1.0, n.registers()[1:]
	if full {
		reach = side
		scale = min(1, math.Sqrt(gridLinks/float64(len(n.nodes)-1)))
	}
	for k := range n.nodes {
		hear := func(rail string, scale float64) {
			n.nodes[k] = append(n.nodes[k], link{rail, scale * (random.Uniform() - 0.5)})
		}
		hear(biasRail, 1)
		hear(inputRail, 1)
		for row := max(k/side-reach, 0); row <= min(k/side+reach, side-1); row++ {
			for column := max(k%side-reach, 0); column <= min(k%side+reach, side-1); column++ {
				neighbour := row*side + column
				if neighbour != k {
					hear(rails[neighbour], scale)
				}
			}
		}
	}
	return n
}

// registers names the rails that are held from one sample to the next: u(n), then x(n).
func (n *network) registers() []string {
	rails := []string{heldRail}
	for k := range n.nodes {
		rails = append(rails, nodeRail(k))
	}
	return rails
}

// fit finds the readout from rows X of [1; u(n); x(n)] and targets Y: (XᵀX + λ)·Woutᵀ = XᵀY.
func (n *network) fit(rows *mat.Dense, targets []float64) error {
	var gram mat.SymDense
	gram.SymOuterK(1, mat.DenseCopyOf(rows.T()))
	for k := range gram.SymmetricDim() {
		gram.SetSym(k, k, gram.At(k, k)+ridge)
	}
	var factors mat.Cholesky
	if !factors.Factorize(&gram) {
		return errors.New("the regression is singular")
	}
	var projection, weights mat.VecDense
	projection.MulVec(rows.T(), mat.NewVecDense(len(targets), targets))
	if err := factors.SolveVecTo(&weights, &projection); err != nil {
		return err
	}
	n.readout = nil
	for k, rail := range append([]string{biasRail}, n.registers()...) {
		n.readout = append(n.readout, link{rail, weights.AtVec(k)})
	}
	return nil
}
