package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// neurons decide which of them gives a spike of the network. Neuron k does with a chance in
// proportion to exp(u), where u = b + Σ G/λ over the active inputs. Its bias b grows with
// the spikes by which it has fallen short of an equal share.
type neurons interface {
	// fire turns a uniform draw into a spike at the network's present time, and returns its neuron.
	fire(ctx context.Context, n *network, draw float64) (winner int, err error)
}

// programNeurons read the conductances, as the thesis' simulation does.
type programNeurons struct{ spikes []int }

func (p programNeurons) fire(_ context.Context, n *network, draw float64) (int, error) {
	winner := choose(p.potentials(n), draw)
	p.spikes[winner]++
	return winner, n.array.Fire(postName(winner), n.time())
}

func (p programNeurons) potentials(n *network) []float64 {
	u, share := make([]float64, len(p.spikes)), networkRate*n.time()/float64(len(p.spikes))
	for k := range u {
		u[k] = homeostasis * (share - float64(p.spikes[k]))
		for i, until := range n.activeUntil {
			if n.ticks < until {
				u[k] += n.array.g[i][k].Value() / lambda
			}
		}
	}
	return u
}

// choose turns a uniform draw into k, with a chance in proportion to exp(u[k]).
func choose(u []float64, draw float64) int {
	total := floats.LogSumExp(u)
	for k := range len(u) - 1 {
		draw -= math.Exp(u[k] - total)
		if draw < 0 {
			return k
		}
	}
	return len(u) - 1
}

const (
	preHeight = 5.83e-3 // V, the size of a PRE
	// phase is the length of each of the three parts of a decision, s: sampling, a pause, and the spike.
	phase = 10e-6
)

// neuronCell is a neuron up to its potential u, in volts. The summer holds the column at the voltage
// of the POST source. While that is 0, the summer's output is Σ G/λ over the active rows.
// During a POST it is not, so busy then keeps the sample-and-hold closed.
const neuronCell = `.model amp summer(rf={1/(preheight*lambda)})
.model blank spike(widths=2m retrigger=ignore)
.subckt neuron column sample spike u
npost post 0 spike post
nbusy busy 0 spike blank
nsum column sum post amp
iraise 0 bias {eta*share}
glower bias 0 spike 0 {eta/phase}
cbias bias 0 1 ic=0
bhold 0 u i=v(sample)*(1-v(busy))*(v(sum)+v(bias)-v(u))
chold u 0 1p ic=0
.ends
.model first spike(widths={phase})
.model third spike(widths={2*phase},{phase} levels=0,1)
nsample sample 0 first
nstrobe strobe 0 sample third
vdraw draw 0 0
vedge0 edge0 0 0
`

// addNeurons puts a neuron on each column, and the inhibition between them. Their chances are laid
// end to end from 0 to 1 V, and the strobe passes to the neuron in whose range the node draw lies.
func addNeurons(b *netlist.Builder, count int) {
	b.Command("param", netlist.Param("preheight", preHeight), netlist.Param("lambda", lambda), netlist.Param("eta", homeostasis),
		netlist.Param("share", networkRate/float64(count)), netlist.Param("phase", phase))
	b.Cards(neuronCell)
	for k := range count {
		var terms []string
		for j := range count {
			terms = append(terms, fmt.Sprintf("exp(v(u%d,u%d))", j, k))
		}
		b.Cards(fmt.Sprintf(`xneuron%[1]d column%[1]d sample spike%[1]d u%[1]d neuron
bedge%[2]d edge%[2]d 0 v=v(edge%[1]d)+1/(%[3]s)
bspike%[1]d spike%[1]d 0 v=v(strobe)*(v(draw)>=v(edge%[1]d))*(v(draw)<v(edge%[2]d))`, k, k+1, strings.Join(terms, "+")))
	}
}

// circuitNeurons are those of addNeurons. The program gives them the draw, and only watches which one fires.
type circuitNeurons struct {
	draw   *solver.Source
	spikes []*solver.Signal
}

func findNeurons(live *solver.Live, count int) (c circuitNeurons, err error) {
	c.draw, err = live.Source("vdraw")
	for k := range count {
		spike, spikeErr := live.Signal(fmt.Sprint("spike", k))
		c.spikes, err = append(c.spikes, spike), errors.Join(err, spikeErr)
	}
	return c, err
}

func (c circuitNeurons) fire(ctx context.Context, n *network, draw float64) (int, error) {
	c.draw.Set(draw)
	if err := n.array.Fire("nsample", n.time()); err != nil {
		return 0, err
	}
	if err := n.array.Advance(ctx, n.time()+2.5*phase); err != nil {
		return 0, err
	}
	var winners []int
	for k, spike := range c.spikes {
		if spike.Value() > 0.5 {
			winners = append(winners, k)
		}
	}
	if len(winners) != 1 {
		return 0, fmt.Errorf("%d neurons fire at %g s, but one should", len(winners), n.time())
	}
	return winners[0], nil
}
