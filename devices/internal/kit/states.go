package kit

import "slices"

// WithStates appends to offers the states that are among their Parameters, which a compiled model knows only once it is built.
func WithStates(offers []Offer) []Offer {
	for _, offer := range offers {
		late, ok := offer.Parameters.(interface{ States() []string })
		if !ok {
			continue
		}
		for _, name := range late.States() {
			state := offer.Parameters.Find(name)
			if state != nil {
				state.IsState = true
				offers = append(slices.Clip(offers), *state)
			}
		}
	}
	return offers
}
