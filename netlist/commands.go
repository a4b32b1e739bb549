package netlist

import (
	"errors"
	"fmt"
	"strings"
)

// readCommands reads the top level's dot cards. Options and global nodes come first, since
// parameters may depend on the temperature, and a signal may reach into an instance.
func (c *Circuit) readCommands() error {
	commands := c.top.body.commands
	if err := c.changeOptions(DefaultChange); err != nil {
		return &Error{Err: err}
	}
	for _, command := range commands {
		keyword, rest := command.keyword()
		if keyword == ".global" {
			for _, name := range strings.Fields(rest) {
				c.globals[name] = true
			}
		}
		if isOptions(keyword) {
			if err := c.readOptions(keyword, rest, command.pos()); err != nil {
				return command.pos().Wrap(err)
			}
		}
	}
	if err := c.readTemperatureParameter(); err != nil {
		return err
	}
	if err := c.changeOptions(OptionChange); err != nil {
		return &Error{Err: err}
	}
	c.top.bindParameters()
	if k, ok := c.temperatureParameter(); ok {
		c.top.bindings[k] = bound(c.Options.Temp)
	}
	if c.deck.versions != nil && !c.deck.stepped {
		c.Warn(c.deck.firstAlter, errors.New("this is no sweep, so .alter is passed over and the deck is taken once"))
	}
	for _, command := range commands {
		if err := c.readCommand(command); err != nil {
			return command.pos().Wrap(err)
		}
	}
	if c.deck.top.hasInnerSaves() {
		c.top.readInnerSaves()
	}
	return nil
}

func isOptions(keyword string) bool {
	return keyword == ".options" || keyword == ".option" || keyword == ".opt" || keyword == ".temp"
}

func isNodeValues(keyword string) bool { return keyword == ".ic" || keyword == ".nodeset" }

func (c *Circuit) readCommand(command card) error {
	pos := command.pos()
	c.readAt(pos)
	c.readComputed(command)
	switch keyword, rest := command.keyword(); keyword {
	case ".op", ".tran", ".dc", ".ac", ".noise", ".tf":
		analysis, err := c.ParseAnalysis(Line{command.text[1:], pos})
		c.Analyses = append(c.Analyses, analysis)
		return err
	case ".save", ".probe", ".probe/csdf", ".probe64":
		if keyword == ".save" && c.deck.isHSPICE() { // there it stores the operating point in a file
			return nil
		}
		return c.readSaves(keyword != ".save", rest, pos)
	case ".print", ".plot":
		c.readPrint(rest, pos)
	case ".meas", ".measure":
		c.Measures = append(c.Measures, Line{rest, pos})
	case ".global": // already read
	case ".csparam":
		return c.readConstants(rest)
	case ".backanno", ".width", ".protect", ".unprotect", ".prot", ".unprot": // for other programs' displays
	case ".four", ".fourier":
		return c.readFourier(rest, pos)
	case ".sens":
		return c.readSensitivities(rest, pos)
	case ".pz", ".disto", ".sp", ".pss":
		c.Warn(pos, fmt.Errorf("the %s analysis is not supported and is not run", keyword))
	case ".wave", ".savebias", ".loadbias", ".savestate", ".net", ".ferret", ".graph", ".biaschk", ".preprocess", ".result":
		c.Warn(pos, fmt.Errorf("%s is not supported and is passed over", keyword))
	case ".step":
		if !c.deck.stepped {
			c.Warn(pos, errors.New("this is no sweep, so .step is passed over and the deck is taken once"))
		}
	case ".data": // see dataSteps
	case ".mc":
		return fmt.Errorf("%s is not supported", keyword)
	default:
		if !isOptions(keyword) && !isNodeValues(keyword) {
			return fmt.Errorf("unknown card %s", keyword)
		}
	}
	return nil
}

func (c *Circuit) readConstants(text string) error {
	fields, err := (&scanner{text}).fields(nil, always)
	if err != nil {
		return err
	}
	for _, f := range fields {
		if f.key == "" {
			return errors.New("expected name=value")
		}
		if c.Constants[f.key], err = c.top.number(f); err != nil {
			return err
		}
	}
	return nil
}

// readNodeValues reads an instance's .ic and .nodeset cards, once all nodes are known.
func (in *instance) readNodeValues() error {
	c := in.circuit
	for _, command := range in.body.commands {
		var err error
		switch keyword, rest := command.keyword(); {
		case keyword == ".ic":
			c.Initial, err = in.appendNodeValues(c.Initial, rest, command.pos(), false)
		case keyword == ".nodeset":
			c.Guesses, err = in.appendNodeValues(c.Guesses, rest, command.pos(), true)
		case in != c.top && keyword != ".save":
			c.Warn(command.pos(), fmt.Errorf("%s has no effect inside a subcircuit", keyword))
		}
		if err != nil {
			return command.pos().Wrap(err)
		}
	}
	return nil
}

func (in *instance) appendNodeValues(list []NodeValue, text string, pos Pos, areGuesses bool) ([]NodeValue, error) {
	for s := (scanner{text}); !s.done(); {
		inductor, _, _ := s.initialCurrent()
		if inductor != "" { // see readInitialCurrents
			continue
		}
		start := s.rest
		name := s.word()
		isVoltage := name == "v" && s.accept('(')
		if isVoltage {
			name = s.word()
			ahead := s
			if in.circuit.isGround(ahead.word()) && ahead.accept(')') {
				s = ahead
			}
			s.accept(')')
		}
		if name == "" || !s.accept('=') && !isVoltage {
			return nil, fmt.Errorf("expected v(node)=value, found %.30q", start)
		}
		s.rest = trim(s.rest)
		f, err := s.spacedValue()
		if err != nil {
			return nil, err
		}
		value, err := in.number(f)
		if err != nil {
			return nil, err
		}
		switch node, ok := in.findNode(name); {
		case !ok && areGuesses && name == "all":
			for id := 1; id < in.circuit.NodeCount(); id++ {
				list = append(list, NodeValue{NodeID(id), value, pos})
			}
		case !ok && areGuesses:
			in.circuit.Warn(pos, fmt.Errorf("there is no node %s%s, so its guess is not used", in.prefix(), name))
		case !ok:
			return nil, fmt.Errorf("there is no node %s%s", in.prefix(), name)
		case node != Ground:
			list = append(list, NodeValue{node, value, pos})
		}
	}
	return list, nil
}
