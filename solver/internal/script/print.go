package script

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/printable"
	"github.com/pinch-sim/pinch/solver/internal/script/vector"
)

// echo prints what it can, even if a variable has no value.
func (s *Session) echo(text string) error {
	text, err := s.substitute(text)
	list, ending := words(text), "\n"
	if len(list) > 0 && list[0] == "-n" {
		list, ending = list[1:], ""
	}
	_, writeErr := io.WriteString(s.output, shown(strings.Join(list, " "))+ending)
	return errors.Join(err, writeErr)
}

// shown keeps a deck's control characters from reaching a terminal.
func shown(text string) string { return printable.Keeping("\t", text, "?") }

func (s *Session) print(text string) error {
	layout, rest := cutWord(text)
	if layout == "col" || layout == "line" {
		text = rest
	}
	list, err := s.evaluateList(text)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(s.output)
	if layout == "col" || layout != "line" && slices.ContainsFunc(list, func(v *vector.Vector) bool { return v.Len() > 1 }) {
		s.printColumns(w, list)
	} else {
		s.printLines(w, list)
	}
	return w.Flush()
}

// element writes a number as ngspice does: a minus sign takes the place of a digit.
func element(v *vector.Vector, k, digits int, comma string) string {
	part := func(x float64) string {
		if x < 0 && digits > 1 {
			return fmt.Sprintf("%.*e", digits-1, x)
		}
		return fmt.Sprintf("%.*e", digits, x+0)
	}
	if v.Im == nil {
		return part(v.Re[k])
	}
	return part(v.Re[k]) + comma + part(v.Im[k])
}

// printedName spells the results that "all" stands for as ngspice lists them.
func (s *Session) printedName(v *vector.Vector) string {
	if s.current.get(v.Name) == v {
		return shown(keyOf(v.Name))
	}
	return shown(v.Name)
}

func (s *Session) printLines(w *bufio.Writer, list []*vector.Vector) {
	digits := s.digits()
	for _, v := range list {
		if v.Len() == 1 {
			fmt.Fprintf(w, "%s = %s\n", s.printedName(v), element(v, 0, digits, ","))
			continue
		}
		fmt.Fprintf(w, "%s = (  ", s.printedName(v))
		for k := range v.Re {
			fmt.Fprint(w, element(v, k, digits, ","), "\t")
			if k%5 == 4 {
				fmt.Fprint(w, "\n\t")
			}
		}
		fmt.Fprintln(w, ")")
	}
}

func (s *Session) printColumns(w *bufio.Writer, list []*vector.Vector) {
	scale := list[0].Scale
	if scale != nil && keyOf(scale.Name) != keyOf(list[0].Name) && !s.IsSet("noprintscale") {
		list = slices.Insert(list, 0, scale.Named(keyOf(scale.Name)))
	}
	rule, digits := strings.Repeat("-", 80), s.digits()
	fmt.Fprintf(w, "%s\n%s\n%s\nIndex   ", shown(s.current.title), shown(s.current.name), rule)
	for _, v := range list {
		width := 15
		if v.Im != nil {
			width = 31
		}
		fmt.Fprintf(w, "%-*s ", width, s.printedName(v))
	}
	fmt.Fprintf(w, "\n%s\n", rule)
	for k := 0; k < longest(list) && s.ctx.Err() == nil; k++ {
		fmt.Fprint(w, k, "\t")
		for _, v := range list {
			if k < v.Len() {
				fmt.Fprint(w, element(v, k, digits, ",\t"))
			}
			fmt.Fprint(w, "\t")
		}
		fmt.Fprintln(w)
	}
}

func longest(list []*vector.Vector) (length int) {
	for _, v := range list {
		length = max(length, v.Len())
	}
	return length
}

// writeData writes a table in which each vector follows its scale.
func (s *Session) writeData(text string) error {
	path, rest := cutWord(text)
	list, err := s.evaluateList(rest)
	if err != nil {
		return err
	}
	var columns []*vector.Vector
	for k, v := range list {
		scale := s.scaleOf(v)
		if k == 0 || !s.IsSet("wr_singlescale") {
			columns = append(columns, &vector.Vector{Name: keyOf(scale.Name), Re: scale.Re[:min(scale.Len(), v.Len())]})
		} else if v.Len() != list[0].Len() {
			return fmt.Errorf("with wr_singlescale, %s must be as long as %s", v.Name, list[0].Name)
		}
		columns = append(columns, &vector.Vector{Name: v.Name, Re: v.Re})
		if v.Im != nil {
			columns = append(columns, &vector.Vector{Name: v.Name, Re: v.Im})
		}
	}
	file, err := s.openText(path, s.IsSet("appendwrite"))
	if err != nil {
		return err
	}
	w, digits := bufio.NewWriter(file), s.count("numdgt", 8, 1, 17)
	if s.IsSet("wr_vecnames") {
		for _, column := range columns {
			fmt.Fprintf(w, " %-*s", digits+7, strings.ReplaceAll(column.Name, " ", ""))
		}
		fmt.Fprintln(w)
	}
	for k := 0; k < longest(list) && s.ctx.Err() == nil; k++ {
		for _, column := range columns {
			if k < column.Len() {
				fmt.Fprintf(w, "% .*e ", digits, column.Re[k])
			} else {
				fmt.Fprintf(w, "%*s", digits+8, "")
			}
		}
		fmt.Fprintln(w)
	}
	return file.Finish(cmp.Or(w.Flush(), s.ctx.Err()))
}
