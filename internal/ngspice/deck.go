package ngspice

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
)

// Job is a deck made fit for both simulators. Decks come from anywhere, and ngspice does
// whatever one says, so it is given only cards and commands that are known to be harmless.
type Job struct {
	// Deck is the deck for pinch, whose script has lost the same commands as ngspice's.
	Deck *netlist.Deck
	// IsExported tells that ngspice gets the circuit from devices.Export, and not as it was written.
	IsExported bool
	// Omitted tells of what was left out that may change the results.
	Omitted []error

	text     bytes.Buffer
	behavior string
}

// Prepare makes a job of a deck. The circuit is exported if it has built-in devices or another simulator's meanings, or if export is set.
// behavior is the deck's ngbehavior, and defaults are the options of a start-up file.
func Prepare(deck *netlist.Deck, behavior string, defaults []netlist.Change, export bool) (*Job, error) {
	circuit, err := deck.Elaborate()
	if err != nil {
		return nil, err
	}
	copied := *deck
	j := &Job{Deck: &copied}
	if copied.Script, err = j.harmlessScript(deck.Script, len(circuit.Analyses) > 0); err != nil {
		return nil, err
	}
	cards, script := deck.Cards(), copied.Script
	isForeign := deck.Dialect() == netlist.LTspice || deck.Dialect() == netlist.HSPICE
	j.IsExported = export || isForeign || slices.ContainsFunc(cards, isBuiltIn) || slices.ContainsFunc(cards, hasShortPath)
	if j.IsExported {
		var text bytes.Buffer
		if err := devices.Export(&text, &copied); err != nil {
			return nil, err
		}
		exported, err := netlist.Parse("the exported deck", text.Bytes())
		if err != nil {
			return nil, err
		}
		cards, script = exported.Cards(), exported.Script
	} else {
		j.behavior = behaviorOf(behavior)
	}
	j.text.WriteString("pinch compare\n")
	var settings []netlist.Line
	for _, change := range defaults {
		value := change.Target
		if len(change.Values) > 0 {
			value = fmt.Sprint(change.Values[0])
		}
		settings = append(settings, netlist.Line{Text: strings.TrimSuffix(".options "+change.Key+"="+value, "=")})
	}
	if j.IsExported { // an exported deck spells out every option
		cards, settings = append(cards, settings...), nil
	}
	for _, card := range append(settings, cards...) {
		j.addCard(card)
	}
	if err := j.addScript(script); err != nil {
		return nil, err
	}
	j.text.WriteString(".end\n")
	return j, nil
}

// Text returns the deck for ngspice.
func (j *Job) Text() []byte { return j.text.Bytes() }

// behaviorOf keeps the dialects of ngbehavior, and applies them to the whole deck, which no longer has includes.
func behaviorOf(behavior string) (kept string) {
	for _, dialect := range [...]string{"lt", "ps", "hs", "ki"} {
		if strings.Contains(strings.ToLower(behavior), dialect) {
			kept += dialect
		}
	}
	if kept != "" {
		kept += "a"
	}
	return kept
}

// isBuiltIn recognises the cards that in ngspice would call on compiled models.
func isBuiltIn(card netlist.Line) bool { return strings.IndexByte("any", card.Text[0]) >= 0 }

// hasShortPath recognises @x1.r1[i], for which ngspice saves zeros: it knows only @r.x1.r1[i].
func hasShortPath(card netlist.Line) bool {
	return card.Text[0] == '.' && strings.Contains(card.Text, "@x")
}

func (j *Job) omit(line netlist.Line, what, why string) {
	j.Omitted = append(j.Omitted, line.Pos.Wrap(errors.New(what+" is left out of the comparison: "+why)))
}

func (j *Job) addCard(card netlist.Line) {
	text := strings.ReplaceAll(card.Text, "\t", " ")
	keyword := text[:strings.IndexAny(text+" ", " (")]
	harmless := !strings.ContainsAny(text, "`\\") && !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' })
	switch keyword {
	case ".subckt", ".ends", ".param", ".params", ".csparam", ".func", ".global", ".ic", ".nodeset", ".temp",
		".if", ".elseif", ".else", ".endif", ".op", ".tran", ".dc", ".ac", ".noise", ".tf", ".sens":
	case ".model": // these types run programs or write files
		_, body, _ := strings.Cut(strings.TrimSpace(text[len(keyword):]), " ")
		harmless = harmless && !containsAny(body, "d_process", "d_cosim", "numd", "nbjt", "numos")
	case ".option", ".options", ".opt", ".save", ".probe": // ngspice reads these as it does a command
		harmless = harmless && isPlain(text) && !containsAny(text, reservedVariables()...)
	case ".print", ".plot", ".meas", ".measure", ".four", ".width", ".backanno", ".endl", ".step":
		return
	default:
		harmless = harmless && 'a' <= text[0] && text[0] <= 'z' && !isBuiltIn(card)
	}
	if harmless {
		j.text.WriteString(text + "\n")
	} else {
		j.omit(card, "this card", "ngspice is given only what is known to be harmless")
	}
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// addScript ends every way out of the script by writing all its plots.
func (j *Job) addScript(script []netlist.Line) error {
	const writeAll = "set filetype=binary\nset appendwrite\nforeach pinchplot $plots\nsetplot $pinchplot\nwrite " + rawName + " all\nend\n"
	if len(script) == 0 {
		return nil
	}
	j.text.WriteString(".control\n")
	for _, line := range script {
		if !isPlain(line.Text) { // the export has put in names from the deck
			return line.Pos.Wrap(errUnsafe)
		}
		// A variable's name can be put together from others, so the one that names a file is cleared where it would act.
		switch command, _ := splitCommand(line.Text); command {
		case "quit":
			j.text.WriteString(writeAll)
		case "meas":
			j.text.WriteString("unset measoutfile\n")
		}
		j.text.WriteString(line.Text + "\n")
	}
	j.text.WriteString(".endc\n")
	return nil
}
