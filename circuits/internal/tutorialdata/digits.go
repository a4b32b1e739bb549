package main

import (
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/mnist"
)

const (
	side        = 8 // of an image, in pixels
	glyphWidth  = 5
	glyphHeight = 7
	flipChance  = 0.04 // that a pixel is inked where it should not be, or the reverse
	palestInk   = 0.5
)

// glyphs draws each digit, row by row from the top.
var glyphs = [mnist.Classes]string{
	".###. #...# #...# #...# #...# #...# .###.",
	"..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###.",
	".###. #...# ....# ...#. ..#.. .#... #####",
	"####. ....# ....# .###. ....# ....# ####.",
	"#..#. #..#. #..#. ##### ...#. ...#. ...#.",
	"##### #.... ####. ....# ....# #...# .###.",
	"..##. .#... #.... ####. #...# #...# .###.",
	"##### ....# ...#. ..#.. .#... .#... .#...",
	".###. #...# #...# .###. #...# #...# .###.",
	".###. #...# #...# .#### ....# ...#. .##..",
}

// drawDigits returns images of the digits in turn, each at a random place, with uneven ink and some wrong pixels.
func drawDigits(count int, random *rand.Rand) *mnist.Set {
	set := &mnist.Set{Images: mat.NewDense(count, side*side, nil), Labels: make([]float64, count)}
	for k := range count {
		digit := k % len(glyphs)
		set.Labels[k] = float64(digit)
		top, left := random.IntN(side-glyphHeight+1), random.IntN(side-glyphWidth+1)
		var inked [side * side]bool
		for row, marks := range strings.Fields(glyphs[digit]) {
			for column, mark := range marks {
				inked[(top+row)*side+left+column] = mark == '#'
			}
		}
		for pixel := range inked {
			flipped := random.Float64() < flipChance
			if inked[pixel] != flipped {
				set.Images.Set(k, pixel, palestInk+(1-palestInk)*random.Float64())
			}
		}
	}
	return set
}
