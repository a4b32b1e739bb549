// Package decimal rounds the values of built circuits, so that their printed decks
// say 49 and not 49.00000000000001, and still give the same bits when they are run.
package decimal

import (
	"math"
	"strconv"
)

// exactPlaces is the greatest power of ten that a float64 holds exactly.
const exactPlaces = 22

// Digits rounds x to at most 15 significant digits.
func Digits(x float64, digits int) float64 {
	_, binary := math.Frexp(x)
	exponent := int(math.Floor(float64(binary) * math.Ln2 / math.Ln10))
	if math.Abs(x) < math.Pow10(exponent) {
		exponent--
	}
	places := digits - 1 - exponent
	if places < 0 || places > exactPlaces {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
		return rounded
	}
	return Places(x, places)
}

// Places rounds x to at most 22 decimal places, which must leave it at most 15 digits.
func Places(x float64, places int) float64 {
	scale := math.Pow10(places)
	scaled := float64(x * scale)
	whole := math.RoundToEven(scaled)
	lost := math.FMA(x, scale, -scaled)
	if math.Abs(scaled-whole) == 0.5 && lost != 0 { // the product's rounding has made a tie
		whole = scaled + math.Copysign(0.5, lost)
	}
	return whole / scale
}
