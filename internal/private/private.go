// Package private lets the module's packages reach more of an exported type than
// its users can. What is exported stays for ever; what is shared this way may change.
//
// A type embeds a Part under an unexported alias, and so gains no exported name:
//
//	type shared = private.Part[view]
//	type System struct{ shared }
//	var _ = &(&System{}).shared // or the linter takes it for unused
//
// Any package of the module can then call the exported methods of view on private.Of(system).
package private

// Part holds what an exported type shares within the module.
type Part[T any] struct{ value T }

func (p *Part[T]) part() *T { return &p.value }

// Of returns the value of the Part that whole embeds.
func Of[T any](whole interface{ part() *T }) *T { return whole.part() }
