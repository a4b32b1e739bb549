package param

import (
	"fmt"
	"math"
	"strings"
)

type interval struct {
	low, high         float64
	openLow, openHigh bool
}

func parseInterval(text string) interval {
	if long, ok := map[string]string{"": "(-inf,inf)", ">0": "(0,inf)", ">=0": "[0,inf)", "<0": "(-inf,0)", "<=0": "(-inf,0]"}[text]; ok {
		text = long
	}
	low, high, _ := strings.Cut(text[1:len(text)-1], ",")
	return interval{mustParse(low), mustParse(high), text[0] == '(', text[len(text)-1] == ')'}
}

func (i interval) holds(x float64) bool {
	return (x > i.low || x == i.low && !i.openLow) && (x < i.high || x == i.high && !i.openHigh)
}

func (i interval) String() string {
	var parts []string
	if !math.IsInf(i.low, 0) {
		parts = append(parts, fmt.Sprint(map[bool]string{true: "above ", false: "at least "}[i.openLow], i.low))
	}
	if !math.IsInf(i.high, 0) {
		parts = append(parts, fmt.Sprint(map[bool]string{true: "below ", false: "at most "}[i.openHigh], i.high))
	}
	return strings.Join(parts, " and ")
}
