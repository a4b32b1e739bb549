package cnn

import (
	"fmt"
	"math"
	"slices"
)

const (
	// leastPure is the least |u| that passes for black or white. To dilate, nine pixels of −0.9 are already not white.
	leastPure = 0.9
	// mostGrey is the part of an image that may be grey, as the smoothed edges of a drawing are.
	mostGrey = 0.05
)

// checkPurity says if a template that counts black and white neighbours is given an image that is largely grey.
func checkPurity(t Template, input *Image) error {
	if !slices.Contains([]string{"edge", "dilate", "erode"}, t.Name) {
		return nil
	}
	grey := 0
	for _, u := range input.Pix {
		if math.Abs(u) < leastPure {
			grey++
		}
	}
	part := float64(grey) / float64(len(input.Pix))
	if part <= mostGrey {
		return nil
	}
	return fmt.Errorf("template %s wants black and white, but %.0f%% of its input is grey; put threshold before it, as in threshold,%[1]s", t.Name, 100*part)
}
