package elaborate

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/pinch-sim/pinch/internal/si"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// Severity tells what a message does.
type Severity uint8

// The severities.
const (
	Note    Severity = iota // it is printed
	Warning                 // it is printed with its place
	Finish                  // the analysis ends early
	Fatal                   // the analysis fails
)

// Message is a text that is given at each accepted point where When is not zero, or once if that is static.
type Message struct {
	Pos      veriloga.Pos
	Severity Severity
	When     Value
	Pieces   []Piece
}

// Piece is a Text, or a Value in a Format.
type Piece struct {
	Text, Format string
	Value        Value
	Texts        []string // the strings that the value picks from
}

// instanceFormat stands for the instance's name.
const instanceFormat = "%m"

// Text returns a message's words.
func (m *Message) Text(instance string, evaluate func(Value) float64) string {
	var text strings.Builder
	for _, p := range m.Pieces {
		switch {
		case p.Format == "":
			text.WriteString(p.Text)
		case p.Format == instanceFormat:
			text.WriteString(instance)
		case p.Texts != nil:
			text.WriteString(p.Texts[min(max(int(evaluate(p.Value)), 0), len(p.Texts)-1)])
		default:
			text.WriteString(formatNumber(p.Format, evaluate(p.Value)))
		}
	}
	return strings.TrimSpace(text.String())
}

func formatNumber(format string, number float64) string {
	flags, verb := format[:len(format)-1], format[len(format)-1]|0x20
	if !strings.Contains(flags, ".") && strings.IndexByte("gsr", verb) >= 0 {
		flags += ".6"
	}
	switch verb {
	case 'h':
		verb = 'x'
		fallthrough
	case 'd', 'o', 'b', 'x', 'c':
		return fmt.Sprintf(flags+string(verb), int64(math.Round(number)))
	case 'r':
		prefix := si.Nearest(number)
		return fmt.Sprintf(flags+"g", number/prefix.Factor()) + prefix.Letter()
	case 'e', 'f':
		return fmt.Sprintf(flags+string(verb), number)
	}
	return fmt.Sprintf(flags+"g", number)
}

func (l *lowerer) piece(format string, v operand) Piece {
	p := Piece{Format: format, Value: v.Value}
	if v.kind == veriloga.String {
		p.Texts = l.texts
	}
	return p
}

var formatPattern = regexp.MustCompile(`%[-+ 0]?[0-9]{0,2}(\.[0-9]{0,2})?[a-zA-Z%]`)

// pieces reads arguments, each string among which takes as many of the next as it has formats.
func (l *lowerer) pieces(args []*veriloga.Expr) (pieces []Piece) {
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		if arg == nil {
			pieces = append(pieces, Piece{Text: " "})
			continue
		}
		if arg.Kind != veriloga.StringLiteral {
			pieces = append(pieces, l.piece("%g", l.expression(arg)))
			continue
		}
		done := 0
		for _, at := range formatPattern.FindAllStringIndex(arg.Name, -1) {
			format := arg.Name[at[0]:at[1]]
			next := Piece{Text: format}
			switch {
			case strings.HasSuffix(format, "%"):
				next.Text = "%"
			case strings.EqualFold(format, instanceFormat):
				next.Format = instanceFormat
			case len(args) > 0 && args[0] != nil:
				next, args = l.piece(format, l.expression(args[0])), args[1:]
			}
			pieces, done = append(pieces, Piece{Text: arg.Name[done:at[0]]}, next), at[1]
		}
		pieces = append(pieces, Piece{Text: arg.Name[done:]})
	}
	return pieces
}

// say adds a message where the present path is taken.
func (l *lowerer) say(m Message) {
	isStatic := l.isStatic(l.reached()) && l.isStatic(m.When)
	for _, p := range m.Pieces {
		isStatic = isStatic && l.isStatic(p.Value)
	}
	if isStatic {
		m.When = l.And(l.reached(), m.When)
	} else {
		m.When = l.And(l.active(), m.When)
	}
	l.spend(len(m.Pieces) + len(l.path))
	l.messages = append(l.messages, m)
}

// refuse makes the analysis fail where a condition holds on the present path.
func (l *lowerer) refuse(pos veriloga.Pos, condition Value, cause string) {
	if condition.Is(0) {
		return
	}
	when := l.And(l.reached(), condition)
	if l.isStatic(when) && l.sample(when) != 0 {
		pos.Fail("%s", cause)
	}
	l.say(Message{pos, Fatal, condition, []Piece{{Text: cause}}})
}

func (l *lowerer) messageTask(e *veriloga.Expr) (ok bool) {
	m, args := Message{Pos: e.Pos, When: one}, e.Args
	switch e.Name {
	case "$strobe", "$display", "$write", "$monitor", "$info":
	case "$warning":
		m.Severity = Warning
	case "$finish", "$stop":
		m.Severity, args = Finish, nil
	case "$error", "$fatal":
		m.Severity = Fatal
		first := argument(e, 0)
		if e.Name == "$fatal" && first != nil && first.Kind != veriloga.StringLiteral {
			args = args[1:]
		}
	case "$fopen":
		l.messages = append(l.messages, Message{e.Pos, Warning, one, []Piece{{Text: "a model opens no files, so what it writes to one is dropped; save its variables as signals"}}})
		return true
	case "$debug", "$fclose", "$fflush", "$fstrobe", "$fdisplay", "$fwrite", "$fmonitor", "$fdebug":
		return true
	default:
		return false
	}
	m.Pieces = l.pieces(args)
	l.say(m)
	return true
}
