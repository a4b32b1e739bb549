package netlist

import (
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/internal/printing"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/netlist/expr"
)

type sharedStyle = private.Part[printing.Style]

var _ = &(&Print{}).sharedStyle // used through private.Of, which the linter cannot see

var printOption = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:^|\s)(?:(format|file|delimiter|precision|width|timescalefactor|filter|index)\s*=\s*("[^"]*"|\S+)|noindex\b)`)
})

// xyceStyle is what Xyce prints unless an option says otherwise.
var xyceStyle = printing.Style{Separator: " ", Digits: 8, Width: 17, AxisScale: 1}

const maxColumnWidth = 100

// cutPrintStyle takes Xyce's options out of the text of a .print card.
func (c *Circuit) cutPrintStyle(text string, pos Pos) (style printing.Style, rest string) {
	rest = printOption().ReplaceAllStringFunc(text, func(option string) string {
		match := printOption().FindStringSubmatch(option)
		if strings.HasPrefix(match[2], "par(") { // a computed signal of that name
			return option
		}
		if style.Separator == "" {
			style = xyceStyle
		}
		if !setPrintOption(&style, match[1], strings.Trim(match[2], `"`), pos) {
			c.Warn(pos, fmt.Errorf("%s is not supported, and has no effect on the table", trim(option)))
		}
		return " "
	})
	return style, rest
}

// setPrintOption reports whether it knows the value.
func setPrintOption(style *printing.Style, key, value string, pos Pos) bool {
	number, isNumber := expr.ParseNumber(value)
	separator := map[string]string{"comma": ",", "tab": "\t", "colon": ":", "semicolon": ";", "space": " "}[value]
	isWidth := isNumber && number >= 0 && number <= maxColumnWidth
	switch {
	case key == "" || key == "format" && value == "noindex" || key == "index" && (value == "false" || value == "0"):
		style.NoIndex = true
	case key == "format" && value == "csv":
		style.Separator, style.NoIndex = ",", true
	case key == "format":
		return value == "std" || value == "gnuplot" || value == "splot"
	case key == "file":
		style.File = pos.asWritten(value)
	case key == "delimiter" && separator != "":
		style.Separator = separator
	case key == "precision" && isWidth:
		style.Digits = int(number)
	case key == "width" && isWidth:
		style.Width = int(number)
	case key == "timescalefactor" && isNumber:
		style.AxisScale = number
	case key == "filter" && isNumber:
		style.Floor = number
	default:
		return key == "index"
	}
	return true
}

// addPrint adds a table, or its signals to an earlier one that goes to the same file.
func (c *Circuit) addPrint(table Print, style printing.Style) {
	for k := range c.Prints {
		earlier := &c.Prints[k]
		if style.File != "" && private.Of(earlier).File == style.File && earlier.Analysis == table.Analysis {
			earlier.Signals = append(earlier.Signals, table.Signals...)
			return
		}
	}
	*private.Of(&table) = style
	c.Prints = append(c.Prints, table)
}
