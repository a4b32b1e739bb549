package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
)

// maxNesting bounds the depth of blocks.
const maxNesting = 200

// statement is a command, or a block with its body.
type statement struct {
	command string // in lower case
	text    string // after the command, as written
	pos     netlist.Pos
	// otherwise is what follows the else of an if.
	body, otherwise []statement
}

// Program is a script with its blocks matched. Words are read only when they
// run, since variables are put into them as text.
type Program struct {
	statements []statement
}

// Parse reads the lines of .control blocks. Commands that start with pre_ go first.
func Parse(lines []netlist.Line) (*Program, error) {
	var early, rest []statement
	for _, line := range lines {
		s := split(line)
		if command, ok := strings.CutPrefix(s.command, "pre_"); ok {
			s.command = command
			early = append(early, s)
		} else {
			rest = append(rest, s)
		}
	}
	p := blockParser{rest: append(early, rest...)}
	statements, err := p.block(0)
	return &Program{statements}, err
}

func split(line netlist.Line) statement {
	text := strings.TrimSpace(line.Text)
	end := strings.IndexAny(text, " \t(=[>\"")
	if end <= 0 {
		end = len(text)
	}
	s := statement{command: strings.ToLower(text[:end]), text: strings.TrimSpace(text[end:]), pos: line.Pos}
	if strings.IndexAny(s.text, "=[") == 0 && commandOf(s.command).run == nil && !isBlock(s.command) { // "a = 1" is a let
		s.command, s.text = "let", text
	}
	return s
}

func isBlock(command string) bool {
	return slices.Contains([]string{"if", "while", "dowhile", "repeat", "foreach"}, command)
}

func endsBlock(command string) bool {
	return command == "end" || command == "endif" || command == "else"
}

type blockParser struct{ rest []statement }

// block reads up to an end or else. At the top level those are left to fail when they run.
func (p *blockParser) block(depth int) (statements []statement, err error) {
	for len(p.rest) > 0 && (depth == 0 || !endsBlock(p.rest[0].command)) {
		s := p.rest[0]
		p.rest = p.rest[1:]
		if isBlock(s.command) {
			if err := p.bodies(&s, depth+1); err != nil {
				return nil, s.pos.Wrap(err)
			}
		}
		statements = append(statements, s)
	}
	return statements, nil
}

func (p *blockParser) bodies(s *statement, depth int) (err error) {
	if depth > maxNesting {
		return fmt.Errorf("blocks are nested more than %d deep", maxNesting)
	}
	if s.body, err = p.block(depth); err != nil {
		return err
	}
	if s.command == "if" && len(p.rest) > 0 && p.rest[0].command == "else" {
		if p.rest[0].text != "" {
			return p.rest[0].pos.Wrap(errors.New("else stands alone on its line; an if after it needs its own end"))
		}
		p.rest = p.rest[1:]
		if s.otherwise, err = p.block(depth); err != nil {
			return err
		}
	}
	if len(p.rest) == 0 {
		return fmt.Errorf("%s has no end", s.command)
	} else if p.rest[0].command == "else" {
		return p.rest[0].pos.Wrap(errors.New("else has no if"))
	}
	p.rest = p.rest[1:]
	return nil
}

// visit calls f for every statement, however deep.
func visit(statements []statement, f func(statement)) {
	for _, s := range statements {
		f(s)
		visit(s.body, f)
		visit(s.otherwise, f)
	}
}
