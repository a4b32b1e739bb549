package module

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
)

// isOfSetUp reports whether the parameters alone decide a message.
func (b *Batch) isOfSetUp(m *elaborate.Message) bool {
	return b.equations.IsStatic(m.When) && !slices.ContainsFunc(m.Pieces, func(p elaborate.Piece) bool { return !b.equations.IsStatic(p.Value) })
}

// text returns the words of a message for an instance with the given inputs.
func (b *Batch) text(m *elaborate.Message, at *moment, instance int, in []float64) string {
	return m.Text(b.family.context.Circuit.ElementName(b.members[instance].element), func(v compiler.Value) float64 {
		if number, isKnown := v.Number(); isKnown {
			return number
		}
		r := b.readerOf(v)
		copy(r.in, in)
		r.run(at, instance, r.in, r.out, r.scratch)
		return r.out[0]
	})
}

// checkSetUp gives the messages that the parameters decide, each text once. One that ends the analysis refuses the deck.
func (b *Batch) checkSetUp() error {
	var messages []*elaborate.Message
	var conditions []compiler.Value
	for k := range b.equations.Messages {
		m := &b.equations.Messages[k]
		if b.isOfSetUp(m) {
			messages, conditions = append(messages, m), append(conditions, m.When)
		}
	}
	f, holds, at := b.family, b.evaluate(conditions...), &moment{columns: b.columns}
	for i, member := range b.members {
		reason := "" // models often print it before they stop
		for k, m := range messages {
			if holds(i)[k] == 0 {
				continue
			}
			text := b.text(m, at, i, nil)
			switch {
			case m.Severity >= elaborate.Finish:
				return f.blame(member, m.Pos.Errorf("%s", cmp.Or(text, reason, "the model refuses its parameters")))
			case f.noted[text]:
			case m.Severity == elaborate.Warning:
				f.context.Circuit.Warn(f.context.Circuit.ElementPos(member.element), m.Pos.Errorf("%s", text))
			default:
				f.notes = append(f.notes, text)
			}
			f.noted[text] = true
			if strings.ContainsFunc(text, isLetter) {
				reason = text
			}
		}
	}
	return nil
}

func isLetter(r rune) bool { return 'a' <= r|0x20 && r|0x20 <= 'z' }

// ReportTo is that of a stepping.Reporter.
func (b *Batch) ReportTo(listen func(stepping.Report)) {
	b.listen = listen
	for _, note := range b.family.notes {
		listen(stepping.Report{Text: note})
	}
	b.family.notes = nil
}

// report gives a message while the analysis runs.
func (b *Batch) report(m *elaborate.Message, at *moment, instance int, in []float64) {
	if b.listen == nil {
		return
	}
	report := stepping.Report{Text: b.text(m, at, instance, in)}
	switch m.Severity {
	case elaborate.Note:
		b.listen(report)
		return
	case elaborate.Warning:
		report.Kind = stepping.Warning
	case elaborate.Finish:
		report.Kind, report.Text = stepping.Finish, "the model ends the analysis"
	case elaborate.Fatal:
		report.Kind, report.Text = stepping.Fatal, cmp.Or(report.Text, "the model stops the analysis")
	}
	cause := m.Pos.Errorf("%s", report.Text)
	if at.globals[elaborate.Transient] != 0 && report.Kind != stepping.Warning {
		cause = m.Pos.Errorf("at %g s: %s", at.globals[elaborate.Time], report.Text)
	}
	report.Err = b.family.blame(b.members[instance], cause)
	b.listen(report)
}
