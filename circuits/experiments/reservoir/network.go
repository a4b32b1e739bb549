package main

import (
	"errors"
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

// newNetwork draws a square grid in which each node hears the bias, the input and its eight neighbours.
func newNetwork(side int, random *lab.Random) *network {
	n := &network{nodes: make([][]link, side*side)}
	for k := range n.nodes {
		hear := func(rail string) { n.nodes[k] = append(n.nodes[k], link{rail, random.Uniform() - 0.5}) }
		hear(biasRail)
		hear(inputRail)
		for row := max(k/side-1, 0); row <= min(k/side+1, side-1); row++ {
			for column := max(k%side-1, 0); column <= min(k%side+1, side-1); column++ {
				neighbour := row*side + column
				if neighbour != k {
					hear(nodeRail(neighbour))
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
