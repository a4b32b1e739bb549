package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// randomCircuit is a small circuit of ordinary parts, wired by chance. Each node has a resistive path to a source.
type randomCircuit struct {
	*rand.Rand
	cards      []string
	nodes      []string // the first three are ground, the supply and the input
	supply     float64
	step, stop float64
	uic        bool
}

const drivenNodes = 3

func newRandomCircuit(seed int) *randomCircuit {
	c := &randomCircuit{Rand: rand.New(rand.NewPCG(uint64(seed), 12)), nodes: []string{"0", "vdd", "in"}}
	c.supply = oneOf(c, 1.8, 1.8, 3.3, 5, 12, 48)
	c.stop = oneOf(c, 2e-6, 1e-4, 2e-3, 2e-3, 0.1)
	c.step = c.stop / oneOf(c, 100., 300, 1000)
	c.uic = c.IntN(3) == 0
	c.add("vdd vdd 0 %g", c.supply)
	c.addInput()
	for k := range 2 + c.IntN(4) {
		node := fmt.Sprint("n", k)
		c.add("rp%d %s %s %.3g", k, node, oneOf(c, c.nodes...), c.between(100, 1e6))
		c.nodes = append(c.nodes, node)
	}
	for k := range 2 + c.IntN(6) {
		oneOf(c, randomParts...)(c, k)
	}
	return c
}

var randomParts = []func(c *randomCircuit, k int){
	(*randomCircuit).addResistor, (*randomCircuit).addCapacitor, (*randomCircuit).addCapacitor, (*randomCircuit).addInductor,
	(*randomCircuit).addDiode, (*randomCircuit).addBipolar, (*randomCircuit).addSwitch,
	(*randomCircuit).addMOSFET, (*randomCircuit).addMOSFET, (*randomCircuit).addMOSFET,
	(*randomCircuit).addBehavioralMemristor, (*randomCircuit).addBuiltInMemristor,
}

// deck returns the circuit with its step divided by finer, and any further cards.
func (c *randomCircuit) deck(finer float64, more string) string {
	start := ""
	if c.uic {
		start = " uic"
	}
	return fmt.Sprintf("random circuit\n%s\n.tran %g %g%s\n%s\n.end\n", strings.Join(c.cards, "\n"), c.step/finer, c.stop, start, more)
}

func (c *randomCircuit) add(format string, args ...any) {
	c.cards = append(c.cards, fmt.Sprintf(format, args...))
}

func oneOf[T any](c *randomCircuit, choices ...T) T { return choices[c.IntN(len(choices))] }

// between is uniform in the logarithm.
func (c *randomCircuit) between(low, high float64) float64 {
	return low * math.Pow(high/low, c.Float64())
}

// inner returns a node that no source drives.
func (c *randomCircuit) inner() string { return oneOf(c, c.nodes[drivenNodes:]...) }

func (c *randomCircuit) otherThan(node string) string {
	for {
		other := oneOf(c, c.nodes...)
		if other != node {
			return other
		}
	}
}

// port returns two nodes, of which sources drive at most one.
func (c *randomCircuit) port() string {
	a := c.inner()
	b := c.otherThan(a)
	return oneOf(c, a+" "+b, b+" "+a)
}

func (c *randomCircuit) addInput() {
	period := c.stop / c.between(1.5, 6)
	if c.IntN(2) == 0 {
		c.add("vin in 0 sin(%g %g %.3g)", oneOf(c, 0, c.supply/2), c.supply/oneOf(c, 1., 2, 10), 1/period)
		return
	}
	edge := oneOf(c, 1e-9, 1e-9, period/100)
	c.add("vin in 0 pulse(%g %g %.3g %.3g %.3g %.3g %.3g)", oneOf(c, 0, 0, -c.supply), c.supply, period/7, edge, edge, period*0.4, period)
}

func (c *randomCircuit) addResistor(k int) { c.add("r%d %s %.3g", k, c.port(), c.between(10, 1e6)) }

func (c *randomCircuit) addCapacitor(k int) {
	c.add("c%d %s %.3g%s", k, c.port(), c.stop*c.between(1e-10, 1e-4), oneOf(c, "", fmt.Sprintf(" ic=%.3g", c.supply*(2*c.Float64()-1))))
}

func (c *randomCircuit) addInductor(k int) {
	a := c.inner()
	c.add("l%d %s l%[1]d %.3[3]g", k, a, c.stop*c.between(1e-2, 1e2))
	c.add("rl%d l%[1]d %s %.3g", k, c.otherThan(a), c.between(10, 1e3))
}

func (c *randomCircuit) addDiode(k int) {
	c.add("d%d %s d%[1]d", k, c.port())
	c.add(".model d%d d(is=%.3g%s%s)", k, c.between(1e-15, 1e-9), oneOf(c, "", " rs=2", " rs=20 bv=9 n=1.7"), oneOf(c, "", " cjo=2p", " cjo=4p tt=5n"))
}

func (c *randomCircuit) addBipolar(k int) {
	base := c.inner()
	collector := c.otherThan(base)
	c.add("q%d %s %s %s q%[1]d", k, collector, base, c.otherThan(collector))
	c.add(".model q%d %s(bf=%.3g%s%s)", k, oneOf(c, "npn", "pnp"), c.between(30, 400),
		oneOf(c, " re=1 rc=5", " vaf=60 rb=50 re=1 rc=5 ikf=0.1"), oneOf(c, "", " cje=3p cjc=2p tf=0.3n tr=10n"))
}

// randomMOSCards are the parameters of each level, apart from the threshold.
var randomMOSCards = []string{
	"level=1 kp=60u tox=50n", "level=1 kp=100u gamma=0.5 lambda=0.03 tox=20n", "level=2 tox=25n nsub=1e16 uo=500 lambda=0.02",
	"level=2 tox=20n nsub=4e16 nfs=1e11 ucrit=1e4 uexp=0.1", "level=3 kp=40u theta=0.1 tox=20n", "level=3 tox=15n nsub=5e16 nfs=5e11 vmax=1.5e5 eta=0.03 kappa=0.3 xj=0.2u",
}

// randomBSIMCards are likewise those of BSIM3 and BSIM4, with and without inner nodes and leakage.
var randomBSIMCards = []string{
	"level=49 version=3.3 tox=12n k1=0.6 k2=0 k3=0 rdsw=600", "level=8 version=3.1 tox=8n k1=0.5 k2=0 k3=0 xpart=0.5 alpha0=1u",
	"level=54 toxe=8n k1=0.5 k2=0 k3=0", "level=54 version=4.5 toxe=4n k1=0.5 k2=0 k3=0 rbodymod=1 rgatemod=1 alpha1=0.8 beta0=15",
	"level=14 version=4.7 toxe=6n k1=0.4 k2=0 k3=0 rdsmod=1 rgatemod=3 igcmod=1 igbmod=1 agidl=1n capmod=1 cgsl=0.1n cgdl=0.1n",
}

func (c *randomCircuit) addMOSFET(k int) {
	kind, bulk, threshold := "nmos", "0", 0.7
	if c.IntN(2) == 0 {
		kind, bulk, threshold = "pmos", "vdd", -0.7
	}
	drain := c.inner()
	source := oneOf(c, bulk, c.otherThan(drain))
	c.add("m%d %s %s %s %s m%[1]d w=%.3[6]gu l=%.3gu", k, drain, oneOf(c, c.nodes[2:]...), source, bulk, c.between(2, 60), c.between(1, 4))
	const highestBSIMSupply = 5 // V; the cards are fitted to nothing beyond
	if c.supply <= highestBSIMSupply && c.IntN(2) == 0 {
		c.cards[len(c.cards)-1] += " nrs=1" + oneOf(c, "", " ad=20p as=20p pd=130u ps=130u")
		c.add(".model m%d %s(%s vth0=%g rsh=%g)", k, kind, oneOf(c, randomBSIMCards...), threshold, c.sourceResistance(source))
		return
	}
	c.add(".model m%d %s(%s vto=%g rs=%g%s)", k, kind, oneOf(c, randomMOSCards...), threshold, c.sourceResistance(source),
		oneOf(c, "", " rd=40", " cgso=0.3n cgdo=0.3n", " cgso=0.2n cgdo=0.2n cbd=20f cbs=20f"))
}

// sourceResistance keeps the input from lying straight across a junction.
func (c *randomCircuit) sourceResistance(source string) float64 {
	if source == "in" {
		return 20
	}
	return 0
}

func (c *randomCircuit) addSwitch(k int) {
	c.add("s%d %s %s 0 s%[1]d", k, c.port(), oneOf(c, "in", "in", c.inner()))
	c.add(".model s%d sw(vt=%.3g vh=%.3g ron=%.3g roff=%.3g)", k, c.supply*c.between(0.1, 0.7), c.supply*c.between(0.02, 0.1), c.between(1, 1e3), c.between(1e6, 1e9))
}

// mobility is the k of dx/dt = k·i with which the supply switches a device of about 5 kΩ within the run.
func (c *randomCircuit) mobility() float64 { return 5e3 / (c.supply * c.stop) * c.between(0.3, 30) }

func (c *randomCircuit) addBehavioralMemristor(k int) {
	port := c.port()
	current := fmt.Sprintf("v(%s)/(10k-9.9k*v(x%d))", strings.Replace(port, " ", ",", 1), k)
	window := oneOf(c, fmt.Sprintf("(1-pow(2*v(x%d)-1,%d))", k, oneOf(c, 2, 4, 20)), fmt.Sprintf("(1-pow(v(x%d)-u(-%s),2))", k, current))
	c.add("bm%d %s i=%s", k, port, current)
	c.add("bx%d 0 x%[1]d i=%.3g*%s*%s", k, c.mobility(), current, window)
	c.add("cx%d x%[1]d 0 1\n.ic v(x%[1]d)=%.2f", k, 0.1+0.8*c.Float64())
}

func (c *randomCircuit) addBuiltInMemristor(k int) {
	c.add("n%d %s n%[1]d", k, c.port())
	c.add(".model n%d %s", k, oneOf(c,
		fmt.Sprintf("hp(ron=100 roff=10k d=10n uv=%.3g x0=0.4 window=%s)", c.mobility()*1e-18, oneOf(c, "none", "joglekar", "biolek")),
		fmt.Sprintf("pershin(alpha=0 beta=%.3g vt=%.3g)", c.mobility(), c.supply/5)))
}
