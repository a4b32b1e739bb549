package crossbar

import (
	"fmt"
	"strings"
)

// listedCells is the most cells that a report names.
const listedCells = 4

func listCells(cells [][2]int) string {
	var places []string
	for _, cell := range cells[:min(len(cells), listedCells)] {
		places = append(places, fmt.Sprintf("row %d, column %d", cell[0]+1, cell[1]+1))
	}
	if len(cells) > listedCells {
		places = append(places, "and more")
	}
	return strings.Join(places, "; ")
}

// Summary returns a few lines for people.
func (c *Compensation) Summary() string {
	var text report
	text.array(c.array, &Maps{State: c.Matrix})
	text.line("error before", percent(c.Before)+" rms")
	text.line("error left", percent(c.After)+" rms")
	if c.gain != 0 {
		text.line("scale", fmt.Sprintf("%s, so a weight of 1 is %.7g S", percent(c.Scale), c.Scale*c.gain))
	}
	if c.stuck > 0 {
		text.line("stuck cells", fmt.Sprint(c.stuck))
	}
	text.line("out of range", fmt.Sprint(len(c.TooHigh)+len(c.TooLow), " cells"))
	if c.TooHigh != nil {
		text.line("", fmt.Sprintf("%d need more than %s: %s", len(c.TooHigh), quantity(c.array.High, "S"), listCells(c.TooHigh)))
	}
	if c.TooLow != nil {
		text.line("", fmt.Sprintf("%d need less than %s: %s", len(c.TooLow), quantity(c.array.Low, "S"), listCells(c.TooLow)))
	}
	return text.String()
}

// compensations sums up those of a network's tiles.
func (r *report) compensations(tiles []*Compensation) {
	if tiles == nil {
		return
	}
	worst, smallest, outside := tiles[0], tiles[0], 0
	for _, tile := range tiles {
		outside += len(tile.TooHigh) + len(tile.TooLow)
		if tile.After > worst.After {
			worst = tile
		}
		if tile.Scale < smallest.Scale {
			smallest = tile
		}
	}
	r.line("error left", fmt.Sprintf("%s rms in the worst tile, %s, which had %s", percent(worst.After), worst.Name, percent(worst.Before)))
	r.line("scale", fmt.Sprintf("%s at the least, in %s", percent(smallest.Scale), smallest.Name))
	r.line("out of range", fmt.Sprint(outside, " cells"))
}
