package ngspice

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
)

// nothing stands in for a command that is left out, since ngspice skips both branches of an if when one is empty.
const nothing = "echo"

var errUnsafe = errors.New("this line cannot be given to ngspice safely: it has a character that could start a program or write a file")

// isPlain reports whether text is free of what ngspice's command reader acts on: redirection,
// backquotes, a second command, history and escapes. No variable can then come to hold those.
func isPlain(text string) bool {
	return !strings.ContainsAny(text, "<>`;!\\") && !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' })
}

// reservedVariables are those that name a file or a program, or make ngspice wait for a user.
func reservedVariables() []string {
	return []string{"measoutfile", "rawfile", "unixcom", "editor", "spicepath", "sourcepath", "interactive", "controlswait", "ngdebug"}
}

func splitCommand(text string) (command, rest string) {
	end := strings.IndexAny(text+" ", " (=[")
	return strings.ToLower(text[:end]), strings.TrimSpace(text[end:])
}

// harmlessScript returns the commands that compute. It runs the analysis cards if the
// script does not, and ends with quit. A script that runs no analysis and changes nothing is dropped.
func (j *Job) harmlessScript(script []netlist.Line, hasCards bool) (kept []netlist.Line, err error) {
	has := map[string]bool{}
	for _, line := range script {
		text, err := j.harmlessCommand(line)
		if err != nil {
			return nil, line.Pos.Wrap(err)
		}
		command, _ := splitCommand(text)
		has[command], kept = true, append(kept, netlist.Line{Text: cmp.Or(text, nothing), Pos: line.Pos})
	}
	hasAny := func(commands ...string) bool {
		return slices.ContainsFunc(commands, func(command string) bool { return has[command] })
	}
	if !hasAny("run", "op", "tran", "dc", "ac", "noise", "tf", "sens", "alter", "altermod", "alterparam", "option", "set", "save") {
		return nil, nil
	}
	last := kept[len(kept)-1].Pos
	if !hasAny("run", "op", "tran", "dc", "ac", "noise", "tf", "sens") {
		for k := range kept {
			if kept[k].Text == "quit" {
				kept[k].Text = nothing
			}
		}
	}
	if hasCards && !has["run"] {
		kept = append(kept, netlist.Line{Text: "run", Pos: last})
	}
	return append(kept, netlist.Line{Text: "quit", Pos: last}), nil
}

// harmlessCommand returns a line as both simulators are to run it, or "".
func (j *Job) harmlessCommand(line netlist.Line) (string, error) {
	text := strings.TrimSpace(strings.ReplaceAll(line.Text, "\t", " "))
	command, rest := splitCommand(text)
	inWords := strings.NewReplacer("<>", " ne ", "!=", " ne ", "<=", " le ", ">=", " ge ", "<", " lt ", ">", " gt ")
	switch command {
	case "if", "while", "dowhile", "repeat", "foreach":
		text = command + " " + inWords.Replace(rest)
		if !isPlain(text) || containsAny(strings.ToLower(text), reservedVariables()...) {
			return "", errUnsafe
		}
		return text, nil
	case "let", "define":
		rest = inWords.Replace(rest)
	case "meas":
		rest, _, _ = strings.Cut(rest, ">")
	case "run", "else", "end":
		rest = ""
	case "endif":
		command, rest = "end", ""
	case "quit", "exit":
		command, rest = "quit", ""
	case "options":
		command = "option"
	case "op", "tran", "dc", "ac", "noise", "tf", "sens", "alter", "altermod", "alterparam", "reset", "option", "save", "delete", "break", "continue", "goto", "label",
		"unlet", "undefine", "compose", "reshape", "transpose", "setseed", "set", "setcs", "unset", "strcmp", "setplot", "setscale", "settype",
		"destroy", "linearize", "fft":
	case "echo", "print", "plot", "iplot", "asciiplot", "hardcopy", "gnuplot", "write", "wrdata", "fourier", "listing", "display", "show", "showmod", "rusage":
		return "", nil // they change no result
	default:
		if !strings.HasPrefix(rest, "=") && !strings.HasPrefix(rest, "[") {
			j.omit(line, "this command", "it may start a program, use a file, or do what pinch cannot")
			return "", nil
		}
		command, rest = "let", inWords.Replace(text)
	}
	text = strings.TrimSpace(command + " " + rest)
	if !isPlain(text) || containsAny(strings.ToLower(text), reservedVariables()...) {
		j.omit(line, "this command", "it could start a program or write a file")
		return "", nil
	}
	return text, nil
}
