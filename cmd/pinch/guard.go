package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/safefile"
)

// check is safefile.Check for a deck with all that it reads, and for the other inputs of its run.
// A script may load the raw file once it has written it, which only guardLoads can tell.
func (in *input) check(others []string, rawFile string, outputs ...string) error {
	outputs = append(slices.Clip(outputs), rawFile)
	if !slices.ContainsFunc(outputs, func(output string) bool { return output != "" }) {
		return nil
	}
	inputs := slices.Concat(in.files, others)
	if failure, ok := errors.AsType[deckFailure](in.loadErr); ok {
		inputs = append(inputs, failure.Inputs()...)
	} else if in.deck != nil {
		named := private.Of(in.deck)
		loaded := slices.DeleteFunc(named.Loaded(), func(path string) bool { return safefile.IsAmong(path, []string{rawFile}) })
		inputs = slices.Concat(inputs, named.Data(), loaded)
	}
	if err := safefile.Check(inputs, outputs...); err != nil {
		return usageError{err}
	}
	return nil
}

// deckFailure is in the error of a deck that did not load.
type deckFailure interface {
	error
	Inputs() []string
}

// guardLoads returns a context that ends as soon as a script loads one of the outputs.
func guardLoads(ctx context.Context, outputs ...string) context.Context {
	ctx, stop := context.WithCancelCause(ctx)
	return safefile.WithWitness(ctx, func(path string, contents []byte) {
		if contents != nil && safefile.IsAmong(path, outputs) {
			stop(usageError{fmt.Errorf("will not write over %s, which the script loads", path)})
		}
	})
}

// guardsRefusal returns the error with which guardLoads has ended a context, or nil. Nothing may be written after it.
func guardsRefusal(ctx context.Context) error {
	if refusal, ok := errors.AsType[usageError](context.Cause(ctx)); ok {
		return refusal
	}
	return nil
}
