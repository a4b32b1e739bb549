package script

import (
	"bufio"
	"errors"
	"fmt"
	"strings"
)

// command is how to run a line, whose variables have been put in.
type command struct {
	run    func(s *Session, text string) error
	traits traits
}

type traits uint8

const (
	keepsCase  traits = 1 << iota // as file names and messages must
	redirects                     // takes > and >>
	verbatim                      // is given its text without variables put in
	standalone                    // needs no circuit, and so can run in a start-up file
)

func commandOf(name string) command {
	switch name {
	case "op", "tran", "dc", "ac", "noise", "tf", "sens":
		return command{run: func(s *Session, text string) error { return s.analysis(name + " " + text) }}
	case "run":
		return command{(*Session).run, keepsCase}
	case "alter":
		return command{run: (*Session).alter}
	case "altermod":
		return command{run: (*Session).alterModel}
	case "alterparam":
		return command{run: (*Session).alterParameter}
	case "reset", "mc_source":
		return command{run: (*Session).reset}
	case "option", "options":
		return command{(*Session).option, standalone}
	case "save":
		return command{run: (*Session).save}
	case "delete":
		return command{run: (*Session).deleteSaves}
	case "meas":
		return command{(*Session).measure, redirects}

	case "let":
		return command{(*Session).let, standalone}
	case "unlet":
		return command{run: (*Session).unlet}
	case "reshape":
		return command{run: (*Session).reshape}
	case "transpose":
		return command{run: (*Session).transpose}
	case "compose":
		return command{run: (*Session).compose}
	case "define":
		return command{run: (*Session).define}
	case "undefine":
		return command{run: (*Session).undefine}
	case "setseed":
		return command{run: (*Session).setSeed}
	case "set":
		return command{(*Session).set, standalone}
	case "setcs":
		return command{(*Session).set, standalone | keepsCase}
	case "unset":
		return command{(*Session).unset, standalone}
	case "strcmp":
		return command{(*Session).compareStrings, standalone}

	case "setplot":
		return command{(*Session).setPlot, redirects}
	case "setscale":
		return command{run: (*Session).setScale}
	case "settype":
		return command{run: (*Session).setType}
	case "destroy":
		return command{run: (*Session).destroy}
	case "linearize":
		return command{run: (*Session).linearize}
	case "fft":
		return command{run: (*Session).fft}
	case "fourier":
		return command{(*Session).fourier, redirects}

	case "echo":
		return command{(*Session).echo, keepsCase | redirects | verbatim | standalone}
	case "print":
		return command{(*Session).print, redirects}
	case "write":
		return command{(*Session).write, keepsCase}
	case "wrdata":
		return command{(*Session).writeData, keepsCase}
	case "load":
		return command{(*Session).load, keepsCase}

	case "break", "continue", "goto":
		return command{func(s *Session, text string) error { return s.jump(name, text) }, standalone}
	case "quit", "exit":
		return command{run: (*Session).exit}
	case "plot", "hardcopy", "gnuplot":
		return command{func(s *Session, text string) error { return s.draw(name, text) }, verbatim | keepsCase | standalone}
	case "label", "iplot", "asciiplot", "pyplot", "bltplot", "listing", "rusage", "show", "showmod",
		"display", "edisplay", "status", "where", "version", "sysinfo", "inventory", "devhelp", "help", "history", "trace", "remcirc",
		"remzerovec": // no vector here is empty
		return command{func(*Session, string) error { return nil }, verbatim | standalone}
	}
	return refusalOf(name)
}

func refusalOf(name string) command {
	var why string
	switch name {
	case "shell", "edit", "aspice", "rspice":
		why = "not run: pinch never starts another program"
	case "end", "endif", "else":
		why = "no block is open"
	case "pz", "disto", "sp", "pss":
		why = "this analysis is not supported and is not run"
	case "source", "circbyline", "setcirc": // what follows is meant for another circuit
		return command{func(s *Session, _ string) error {
			return fatal{s.pos.Wrap(fmt.Errorf("%s is not supported: a script drives only its own deck", name))}
		}, verbatim}
	default:
		return command{}
	}
	return command{func(*Session, string) error { return errors.New(why) }, verbatim | standalone}
}

// execute runs a command that is not a block.
func (s *Session) execute(st *statement) (err error) {
	c, text := commandOf(st.command), st.text
	switch {
	case s.Simulator == nil && c.traits&standalone == 0:
		return errors.New("not run: a start-up file can only set variables and options")
	case c.run == nil:
		return errors.New("unknown or unsupported command")
	}
	var target redirection
	if c.traits&redirects != 0 {
		text, target = cutRedirection(text)
	}
	if c.traits&keepsCase == 0 {
		text = strings.ToLower(text)
	}
	if c.traits&verbatim == 0 {
		text, _, _ = strings.Cut(text, "$ ") // a comment, even with no space before it
		if text, err = s.substitute(text); err != nil {
			return err
		}
	}
	if c.traits&keepsCase == 0 && st.command != "set" { // set passes on the case of what setcs made
		text = strings.ToLower(text)
	}
	s.output = s.Output
	if !target.given {
		return c.run(s, text)
	}
	file, err := s.redirect(target)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	s.output = buffered
	return errors.Join(c.run(s, text), file.Finish(buffered.Flush()))
}

func (s *Session) jump(command, text string) error {
	j := &jump{command: command, label: text, levels: 1, pos: s.pos}
	if command != "goto" && text != "" {
		levels, err := s.number(text)
		if err != nil {
			return err
		}
		j.levels = int(min(max(levels, 1), maxNesting+1))
	}
	return j
}

func (s *Session) exit(text string) error {
	status := -1 // none was given
	if text != "" && text != "noask" {
		value, err := s.number(text)
		if err != nil {
			return fatal{s.pos.Wrap(err)}
		}
		status = 1
		if value >= 0 && value <= 255 {
			status = int(value)
		}
	}
	s.quit = &status
	return errQuit
}
