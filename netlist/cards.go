package netlist

import (
	"errors"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// card is a logical line, without comments and with its continuations joined.
type card struct {
	text   string // folded, except in a script
	source *source
	line   int32
	script bool // a line of a .control block
	packed bool // by a Builder; only the names in its text are readable
}

func (c card) pos() Pos { return Pos{c.source, c.line} }

// keyword splits off the first word.
func (c card) keyword() (keyword, rest string) {
	s := scanner{rest: c.text}
	keyword = s.word()
	return keyword, trim(s.rest)
}

// splitCards cuts a file into cards, skipping the first line if it is a title.
func splitCards(file *source, titled bool, dialect expr.Dialect) ([]card, error) {
	folded, original := fold(file.text), originalLines{rest: file.text}
	file.cardTexts = []string{folded}
	cards := make([]card, 0, min(strings.Count(folded, "\n"), len(folded)/len("r1 a 0 1\n"))+1) // the lines may be empty
	var joined []byte                                                                           // the last card with its continuations, if it has any
	finish := func() {
		if len(joined) > 0 {
			cards[len(cards)-1].text, joined = string(joined), joined[:0]
		}
	}
	var control Pos // the open .control line
	continued := false
	for number := int32(1); folded != ""; number++ {
		var text string
		text, folded, _ = strings.Cut(folded, "\n")
		text = trim(text)
		if text == "" || text[0] == '*' || titled && number == 1 {
			continue
		}
		script := control.source != nil
		switch {
		case !script && strings.HasPrefix(text, ".control"):
			control = Pos{file, number}
			continue
		case script && strings.HasPrefix(text, ".endc"):
			control = Pos{}
			continue
		case script:
			text = trim(strings.ReplaceAll(original.at(number), "\u00a0", " "))
		}
		text = withoutComment(text, script, dialect)
		if text == "" || text[0] == '#' {
			continue
		}
		joins := continued || text[0] == '+' || text == ")" // a model's closing bracket often lacks its +
		text, continued = cutContinuation(text, script)
		switch {
		case !joins && text != "":
			finish()
			cards = append(cards, card{text: text, source: file, line: number, script: script})
		case len(cards) == 0:
			return nil, Pos{file, number}.Wrap(errors.New("there is no card for this line to continue; the first line of a deck is its title"))
		case len(joined) == 0:
			joined = append(joined, cards[len(cards)-1].text...)
			fallthrough
		default:
			joined = append(append(joined, ' '), strings.TrimPrefix(text, "+")...)
		}
	}
	if control.source != nil {
		return nil, control.Wrap(errors.New(".control has no .endc"))
	}
	finish()
	if dialect == LTspice {
		respellExclusiveOr(cards)
	}
	return cards, nil
}

// cutContinuation takes off the end of a line that says that the next belongs to it: \\, or HSPICE's \ after a space.
func cutContinuation(text string, script bool) (before string, continued bool) {
	if text[len(text)-1] != '\\' {
		return text, false
	}
	before, continued = strings.CutSuffix(text, `\\`)
	if continued || script {
		return before, continued
	}
	before = text[:len(text)-1]
	if trim(before) == before {
		return text, false
	}
	return before, true
}

// originalLines finds lines as written, asked for in rising order.
type originalLines struct {
	rest, line string
	number     int32
}

func (o *originalLines) at(number int32) string {
	for ; o.number < number; o.number++ {
		o.line, o.rest, _ = strings.Cut(o.rest, "\n")
	}
	return o.line
}

var mayStartComment = [256]bool{';': true, '$': true, '/': true, '*': true, '"': true}

// withoutComment cuts a line at ";", " //", " $" or HSPICE's "  **text", outside double quotes.
func withoutComment(text string, script bool, dialect expr.Dialect) string {
	quoted := false
	for k := 0; k < len(text); k++ {
		c := text[k]
		if !mayStartComment[c] {
			continue
		}
		afterSpace, rest := k == 0 || text[k-1] <= ' ', text[k+1:]
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == ';',
			c == '/' && afterSpace && strings.HasPrefix(rest, "/"),
			c == '*' && !script && startsRemark(text[:k], rest),
			c == '$' && afterSpace && dollarStartsComment(rest, script, dialect) && !awaitsPath(text[:k], rest):
			return trim(text[:k])
		}
	}
	return text
}

// startsRemark tells a remark that is set off from a card from a power, given the text on either side of its first *.
func startsRemark(before, after string) bool {
	isSetOff := strings.HasSuffix(before, "  ") || strings.HasSuffix(before, "\t")
	return isSetOff && len(after) > 1 && after[0] == '*' && (after[1] == '*' || 'a' <= after[1] && after[1] <= 'z')
}

// dollarStartsComment tells HSPICE's comments from a script's variables and
// from PSpice's node names, such as $N_0001 and $G_VDD.
func dollarStartsComment(rest string, script bool, dialect expr.Dialect) bool {
	if rest == "" || rest[0] <= ' ' {
		return true
	}
	pspiceName := dialect&expr.PSpice != 0 || dialect == LTspice || len(rest) > 2 && rest[1] == '_'
	return !script && !pspiceName
}

// awaitsPath tells the place where $NAME is an environment variable that starts a file's path.
func awaitsPath(before, rest string) bool {
	return rest != "" && rest[0] > ' ' && slices.Contains([]string{".include", ".inc", ".incl", ".lib", ".hdl"}, trim(before))
}

func trim(text string) string {
	for text != "" && text[0] <= ' ' {
		text = text[1:]
	}
	for text != "" && text[len(text)-1] <= ' ' {
		text = text[:len(text)-1]
	}
	return text
}
