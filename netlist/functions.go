package netlist

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// The functions here are written in terms of others and expanded as a .func is. So the
// solver finds their thresholds, and an exported deck spells out what they mean.

// derivedFunctions hold in every dialect.
//
// uplim and dnlim follow x to within a width of the limit, and then approach the limit
// exponentially, with a continuous slope. rand folds a sine of a large angle into a
// triangle wave, which is even over 0 to 1 and a function of the whole part of x alone.
const derivedFunctions = `
	uplim(x, limit, width) = ternary_fcn(limit-x < width, limit - width*exp((limit-x)/width - 1), x)
	dnlim(x, limit, width) = ternary_fcn(x-limit < width, limit + width*exp((x-limit)/width - 1), x)
	rand(x)   = acos(cos(43758.5453*sin(12.9898*floor(x) + 1)))/3.141592653589793
	random(x) = rand(x) + (rand(x+1) - rand(x))*_ease(x - floor(x))
	white(x)  = rand(x) + (rand(x+1) - rand(x))*_glide(x - floor(x)) - 0.5
	_ease(x)  = sqr(x)*(3 - 2*x)
	_glide(x) = x*sqr(x)*(10 + x*(6*x - 15))
	xor(a, b) = _true(a) != _true(b)
	square(x) = sqr(x)
	cbrt(x)   = pwrs(x, 1/3)
	db(x)     = sgn(x)*20*_log10(abs(x))`

// ltspiceFunctions are LTspice's meanings. A function of a real number gives its real part.
const ltspiceFunctions = `
	if(c, a, b) = ternary_fcn(_true(c), a, b)
	u(x)        = x > 0
	stp(x)      = x > 0
	pow(x, y)   = x**y
	pwr(x, y)   = abs(x)**y
	ln(x)       = _ln(abs(x))
	log(x)      = _ln(abs(x))
	log10(x)    = _log10(abs(x))
	asin(x)     = _asin(min(max(x, -1), 1))
	arcsin(x)   = asin(x)
	acos(x)     = _acos(min(max(x, -1), 1))
	arccos(x)   = acos(x)
	acosh(x)    = _acosh(max(x, 1))
	atanh(x)    = _ln(abs((1+x)/(1-x)))/2`

// hspiceFunctions are HSPICE's meanings. A root or a logarithm takes the sign of its argument.
const hspiceFunctions = `
	pow(x, y) = x**int(y)
	pwr(x, y) = pwrs(x, y)
	sqrt(x)   = pwrs(x, 0.5)
	log(x)    = _ln(abs(x))*(x < 0 ? -1 : 1)
	log10(x)  = _log10(abs(x))*(x < 0 ? -1 : 1)`

// plainNames lets a definition call the function that it replaces.
var plainNames = map[string]string{"_ln": "ln", "_log10": "log10", "_asin": "asin", "_acos": "acos", "_acosh": "acosh"}

// parsedOnce returns a getter of the functions that a text defines.
func parsedOnce(text string) func() map[string]*function {
	return sync.OnceValue(func() map[string]*function {
		b := body{funcs: map[string]*function{}}
		for line := range strings.Lines(trim(text)) {
			if err := b.readFunc(&scanner{trim(line)}); err != nil {
				panic("netlist: " + err.Error())
			}
		}
		return b.funcs
	})
}

var derived, ofLTspice, ofHSPICE = parsedOnce(derivedFunctions), parsedOnce(ltspiceFunctions), parsedOnce(hspiceFunctions)

// builtInFunction returns the definition that a name has in the deck's dialect, or nil.
func (x *inliner) builtInFunction(name string) *function {
	deck := x.in.circuit.deck
	var own *function
	switch {
	case x.isComplex:
	case deck.isLTspice():
		own = ofLTspice()[name]
	case deck.isHSPICE():
		own = ofHSPICE()[name]
	}
	return cmp.Or(own, derived()[name])
}

// inDialect finishes a call whose arguments are expanded.
func (x *inliner) inDialect(call *expr.Node) (*expr.Node, error) {
	switch call.Name {
	case "_true":
		return truth(call.Args[0]), nil
	case "!", "&&", "||":
		for k, arg := range call.Args {
			if x.in.circuit.deck.isLTspice() {
				call.Args[k] = truth(arg)
			}
		}
	case "^^":
		if !varies(call.Args[1]) && !isLogical(call.Args[1]) {
			x.warn(errors.New("^ is the exclusive or in LTspice, and is read so; a power is written **"))
		}
		return expr.Apply("!=", truth(call.Args[0]), truth(call.Args[1])), nil
	}
	call.Name = cmp.Or(plainNames[call.Name], call.Name)
	return call, nil
}

// truth returns LTspice's reading of a number as a condition: true above 0.5.
func truth(n *expr.Node) *expr.Node {
	if isLogical(n) {
		return n
	}
	return expr.Apply(">", n, expr.Literal(0.5))
}

func isLogical(n *expr.Node) bool {
	return n.Kind == expr.Call && slices.Contains([]string{"<", ">", "<=", ">=", "==", "!=", "!", "&&", "||", "buf", "inv"}, n.Name)
}

// respellExclusiveOr turns LTspice's ^ into the parser's ^^. In a transfer function it stays a power.
func respellExclusiveOr(cards []card) {
	for k, c := range cards {
		if c.script || !strings.Contains(c.text, "^") || mayInclude(c) {
			continue
		}
		end := strings.Index(c.text+" laplace", " laplace")
		cards[k].text = strings.ReplaceAll(c.text[:end], "^", "^^") + c.text[end:]
	}
}

// doubtfulNumber gives a value to a number whose spelling, in n.Name, means different things to different simulators.
func (x *inliner) doubtfulNumber(n *expr.Node) *expr.Node {
	deck, written := x.in.circuit.deck, n.Name
	parts := infixSuffix().FindStringSubmatch(written)
	switch {
	case parts != nil && deck.dialect&expr.LTspice != 0:
		value, _ := expr.ParseNumber(parts[1] + "." + parts[3] + strings.TrimPrefix(parts[2], "r"))
		return expr.Literal(value)
	case isDigit(written[len(written)-1]):
		return &expr.Node{Kind: expr.Name, Name: written}
	case !strings.HasSuffix(written, "x"):
		x.warn(fmt.Errorf("%s is read as %g: its suffix is no scale, and may be a µ that lost its encoding", written, n.Value))
	case deck.isHSPICE():
		return expr.Literal(1e6 * n.Value)
	default:
		x.warn(fmt.Errorf("%s is read as %g; in HSPICE x means meg, so write that or use --dialect hspice", written, n.Value))
	}
	return expr.Literal(n.Value)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// warn adds a warning at the card that is being read.
func (x *inliner) warn(cause error) { x.in.circuit.Warn(x.in.circuit.reader, cause) }
