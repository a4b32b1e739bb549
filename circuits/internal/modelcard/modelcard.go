// Package modelcard reads the models that the circuit builders are given as text, such as "hp(ron=100)".
package modelcard

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/pinch-sim/pinch/devices"
)

// Split takes apart "kind(parameters)", with or without the brackets. Errors call it what.
func Split(what, text string, kinds ...string) (kind, parameters string, err error) {
	if err := CheckLine(what, text); err != nil {
		return "", "", err
	}
	text = strings.TrimSpace(text)
	end := strings.IndexAny(text+" ", " (")
	kind, parameters = strings.ToLower(text[:end]), strings.TrimSpace(text[end:])
	if strings.HasPrefix(parameters, "(") && strings.HasSuffix(parameters, ")") {
		parameters = parameters[1 : len(parameters)-1]
	}
	if !slices.Contains(kinds, kind) {
		err = fmt.Errorf("there is no %s %q; the choices are %q", what, kind, kinds)
	}
	return kind, parameters, err
}

// CheckLine returns an error if text would end its card, or hide the rest of it.
func CheckLine(what, text string) error {
	if strings.ContainsFunc(text, unicode.IsControl) || strings.ContainsAny(text, ";$") || strings.Contains(text, "//") {
		return fmt.Errorf("the %s %q must be one line, without comments", what, text)
	}
	return nil
}

// Memristors lists the kinds of memristor.
func Memristors() (kinds []string) {
	for _, model := range devices.Models() {
		if model.Pins == "p n" && slices.ContainsFunc(model.Parameters, func(p devices.Parameter) bool { return p.Names[0] == "freeze" }) {
			kinds = append(kinds, model.Names...)
		}
	}
	return kinds
}
