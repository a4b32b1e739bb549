package waveform

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// NewMeter reads a .meas card without its keyword, such as "tran top max v(out) from=1m".
// number evaluates what is not a plain number; if it is nil, only those are allowed.
// Even with an error, the Meter holds as much of Analysis and Name as was read.
func NewMeter(card string, number func(text string) (float64, error)) (*Meter, error) {
	p := cardParser{Meter: &Meter{window: everywhere}, words: cardWords(strings.ToLower(card)), evaluate: number}
	if slices.Contains([]string{"tran", "dc", "ac", "sp", "op", "noise"}, p.peek()) {
		p.Analysis = p.next()
	}
	p.Name = p.next()
	if p.Name == "" || p.peek() == "" {
		return p.Meter, errors.New("expected tran, dc or ac, a name, and what to measure")
	}
	p.words = joinExpressions(p.words)
	p.readFunction()
	p.skipGoals()
	if p.err == nil && len(p.words) > 0 {
		p.fail("unexpected %q", p.peek())
	}
	return p.Meter, p.err
}

// cardWords splits at spaces, commas and "=" outside brackets and quotes. Each "=" is a word.
func cardWords(text string) (words []string) {
	start, depth, quoted := 0, 0, false
	for k := 0; k <= len(text); k++ {
		switch {
		case k == len(text) || depth <= 0 && !quoted && (text[k] <= ' ' || text[k] == ',' || text[k] == '='):
			last := len(words) - 1
			if last >= 0 && strings.HasPrefix(text[start:k], "(") && slices.Contains([]string{"v", "i", "par"}, words[last]) {
				words[last] += text[start:k]
			} else if k > start {
				words = append(words, text[start:k])
			}
			start = k + 1
			if k < len(text) && text[k] == '=' {
				words = append(words, "=")
			}
		case text[k] == '\'' || text[k] == '"':
			quoted = !quoted
		case text[k] == '(' || text[k] == '{' || text[k] == '[':
			depth++
		case text[k] == ')' || text[k] == '}' || text[k] == ']':
			depth--
		}
	}
	return words
}

// cardParser keeps its first error, and reads nothing after it.
type cardParser struct {
	*Meter
	words    []string
	evaluate func(string) (float64, error)
	err      error
}

func (p *cardParser) fail(format string, word string) {
	p.stop(fmt.Errorf(format, word))
}

func (p *cardParser) stop(err error) {
	if p.err == nil && err != nil {
		p.err, p.words = err, nil
	}
}

func (p *cardParser) peek() string {
	if len(p.words) == 0 {
		return ""
	}
	return p.words[0]
}

func (p *cardParser) next() string {
	word := p.peek()
	p.words = p.words[min(1, len(p.words)):]
	return word
}

func (p *cardParser) accept(word string) bool { return p.peek() == word && p.next() == word }

func (p *cardParser) valueOf(text string) (float64, error) {
	if value, ok := expr.ParseNumber(text); ok {
		return value, nil
	} else if p.evaluate == nil || text == "" {
		return 0, fmt.Errorf("expected a number, found %q", text)
	}
	return p.evaluate(text)
}

// number reads the value after a key. LTspice leaves out the "=".
func (p *cardParser) number() float64 {
	p.accept("=")
	value, err := p.valueOf(p.next())
	p.stop(err)
	return value
}

func (p *cardParser) signal() int {
	text := p.next()
	if text == "" || text == "=" {
		p.fail("%s needs a signal", p.function)
	}
	p.Signals = append(p.Signals, text)
	return len(p.Signals) - 1
}

func (p *cardParser) readFunction() {
	p.function = p.next()
	if short, ok := map[string]string{"integral": "integ", "derivative": "deriv", "delay": "trig"}[p.function]; ok {
		p.function = short
	}
	switch p.function {
	case "param":
		p.readParam()
	case "trig", "targ":
		p.words, p.function = slices.Insert(p.words, 0, p.function), "trig"
		p.readSpan()
	case "when":
		p.readEvent(&p.trig)
	case "find", "deriv":
		p.signal()
		if p.Analysis == "op" && p.function == "find" {
			p.function, p.words = "last", nil
			return
		}
		if !p.accept("when") && p.peek() != "at" {
			p.fail("%s needs at= or when", p.function)
		}
		p.readEvent(&p.trig)
	case "avg", "rms", "integ", "min", "max", "min_at", "max_at", "pp":
		p.signal()
		for p.readBound(&p.window) {
		}
		p.order(&p.window)
		p.readSpan()
	default:
		p.fail("unknown measurement %q: use trig, find, when, deriv, avg, rms, integ, min, max, min_at, max_at, pp or param", p.function)
	}
}

// readParam reads a number or, failing that, a signal whose last value is wanted.
func (p *cardParser) readParam() {
	p.accept("=")
	end := slices.IndexFunc(p.words, func(word string) bool { return word == "goal" || word == "weight" || word == "minval" })
	if end < 0 {
		end = len(p.words)
	}
	text := strings.ReplaceAll(strings.Join(p.words[:end], " "), " =", "=")
	p.words = p.words[end:]
	var err error
	if p.value, err = p.valueOf(text); err != nil && probeCall().MatchString(text) {
		p.function, p.Signals = "last", []string{"(" + text + ")"}
	} else {
		p.stop(err)
	}
}

var probeCall = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b[vi]\w?\(`) })

// readEvent reports whether the event has from=.
func (p *cardParser) readEvent(e *event) (hasFrom bool) {
	*e = event{other: -1, count: 1, window: everywhere, level: math.NaN()}
	e.isFixed = p.accept("at")
	if e.isFixed {
		e.level = p.number()
	} else {
		e.signal = p.signal()
		if p.accept("=") {
			p.readLevel(e)
		}
	}
	for more := true; more; {
		hasFrom = hasFrom || p.peek() == "from"
		switch p.peek() {
		case "val":
			p.next()
			p.accept("=")
			p.readLevel(e)
		case "rise", "fall", "cross":
			p.readCount(e, p.next())
		case "last":
			p.next()
			e.count = 0
		default:
			more = p.readBound(&e.window)
		}
	}
	p.order(&e.window)
	if math.IsNaN(e.level) && e.other < 0 {
		p.fail("%s needs a value to cross", p.function)
	}
	return hasFrom
}

// readLevel reads a number or, failing that, a signal.
func (p *cardParser) readLevel(e *event) {
	if level, err := p.valueOf(p.peek()); err == nil {
		p.next()
		e.level = level
	} else {
		e.other = p.signal()
	}
}

func (p *cardParser) readCount(e *event, key string) {
	e.edge = map[string]int{"rise": rising, "fall": falling, "cross": either}[key]
	p.accept("=")
	if p.accept("last") {
		e.count = 0
		return
	}
	count := math.Round(p.number())
	if !(count >= 1 && count <= math.MaxInt32) {
		p.fail("%s must be last or a count from 1", key)
	}
	e.count = int(count)
}

// readBound reads from=, to= or td=, if one comes next.
func (p *cardParser) readBound(w *window) bool {
	switch {
	case p.accept("from"), p.accept("td"):
		w.from = max(w.from, p.number())
	case p.accept("to"):
		w.to = p.number()
	default:
		return false
	}
	return true
}

// order lets a sweep's window be given from either end.
func (p *cardParser) order(w *window) {
	switch {
	case p.Analysis == "dc":
		w.from, w.to = min(w.from, w.to), max(w.from, w.to)
	case w.to == 0: // as in ngspice
		w.to = everywhere.to
	case w.from > w.to:
		p.stop(fmt.Errorf("from=%g is after to=%g", w.from, w.to))
	}
}
