package netlist

import (
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// parameter is a .param. A process kit defines tens of thousands, of which a circuit
// uses few, so those of an included file are parsed at first use.
type parameter struct {
	name    string
	pos     Pos
	text    string     // the value, until it is parsed
	tree    *expr.Node // and after
	inlined *expr.Node // tree with its .func calls expanded, once needed
	inPort  bool       // declared on the .subckt line

	process, mismatch *variation // or nil
}

func (p *parameter) parse() (err error) {
	if p.tree == nil {
		p.tree, err = expr.Parse(p.text)
	}
	return err
}

// mayBeRandom is false for a parameter that is known to call no random function, without parsing it.
func (p *parameter) mayBeRandom() bool {
	return p.text == "" || strings.Contains(p.text, "(")
}

// readParams reads "name=value" pairs, and HSPICE's "name(args)=value".
func (b *body) readParams(s scanner, pos Pos, inPort bool) error {
	isIncluded := pos.source.includedAt.source != nil
	for !s.done() {
		start := s
		p := parameter{name: s.word(), pos: pos, inPort: inPort}
		if strings.HasPrefix(s.rest, "(") && strings.Contains(s.rest, "=") {
			s = start
			if err := b.readFunc(&s); err != nil {
				return err
			}
			continue
		}
		if !isParameterName(p.name) {
			return fmt.Errorf("expected a parameter name, found %.20q", start.rest)
		}
		s.accept('=') // optional in LTspice
		if err := p.readValue(&s, isIncluded); err != nil {
			return fmt.Errorf("parameter %s: %w", p.name, err)
		}
		if k, ok := b.paramIndex[p.name]; ok {
			b.params[k] = p // as in ngspice, the last definition holds everywhere
		} else {
			b.paramIndex[p.name] = len(b.params)
			b.params = append(b.params, p)
		}
	}
	return nil
}

func isParameterName(name string) bool {
	tree, _ := expr.Parse(name)
	return tree != nil && tree.Kind == expr.Name
}

func (p *parameter) readValue(s *scanner, lazily bool) (err error) {
	if lazily {
		p.text = s.wholeValue()
	}
	if p.text == "" {
		if p.tree, s.rest, err = expr.ParsePrefix(s.rest); err != nil {
			return err
		}
	}
	return p.readVariations(s)
}

// wholeValue takes a value whose end can be seen without parsing it: one word, or one text in
// braces or quotes, before the next "name=" or the end of the card. Otherwise it returns "".
func (s *scanner) wholeValue() string {
	text := trim(s.rest)
	if text == "" {
		return ""
	}
	var end int
	switch text[0] {
	case '{':
		end = 1 + strings.IndexByte(text, '}')
	case '\'':
		end = 2 + strings.IndexByte(text[1:], '\'')
	default:
		for end < len(text) && !endsWord[text[end]] {
			end++
		}
	}
	after := scanner{text[end:]}
	if after.rest != "" && (after.rest[0] > ' ' || !after.isAtKey()) {
		return ""
	}
	*s = after
	return text[:end]
}

// isAtKey reports whether "name=" comes next.
func (s scanner) isAtKey() bool {
	s.rest = trim(s.rest)
	startsName := s.rest != "" && (s.rest[0] == '_' || 'a' <= s.rest[0] && s.rest[0] <= 'z')
	return startsName && s.word() != "" && s.accept('=') && !s.accept('=')
}

// strayWord matches a word without a value between two parameters, as in "delay=200 ps del=200".
var strayWord = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(=\s*[\w.]+)\s+([a-z]+)(\s+\w+\s*=|\s*$)`)
})

// withoutStrayWords passes over such words on a .subckt card, as ngspice does.
func (l *loader) withoutStrayWords(header string, pos Pos) string {
	for strings.Contains(header, "=") && !strings.ContainsAny(header, "{'(") {
		at := strayWord().FindStringSubmatchIndex(header)
		if at == nil {
			break
		}
		l.deck.warn(pos, fmt.Errorf("%q has no value, and is passed over", header[at[4]:at[5]]))
		header = header[:at[4]] + header[at[5]:]
	}
	return header
}
