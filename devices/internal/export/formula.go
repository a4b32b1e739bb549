package export

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// native lists the functions that mean the same in a B source of plain ngspice.
var native = strings.Fields(`abs acos acosh asin asinh atan atanh ceil cos cosh ddt eq0 exp floor ge0 gt0 le0 ln log log10
	lt0 ne0 nint pow pwl pwr sgn sin sinh sqrt tan tanh u u2 uramp`)

// Templates call their arguments $1, $2 and $3.
const (
	truncated = "(sgn($1)*floor(abs($1)))"
	remainder = "($1-$2*sgn($1/$2)*floor(abs($1/$2)))"
	// realPower is 0 where a negative base has no real power.
	realPower = "(pow($1,$2)*(($1<0) ? (($2==floor($2)) ? 1-2*($2-2*floor($2/2)) : 0) : 1))"
)

var templates = map[string]string{
	"if": "(($1) ? ($2) : ($3))", "ternary_fcn": "(($1) ? ($2) : ($3))", "**": "pow($1,$2)", "!": "eq0($1)",
	"stp": "u($1)", "buf": "($1>0.5)", "inv": "($1<=0.5)", "sqr": "($1*$1)", "pwrs": "pwr($1,$2)", "hypot": "sqrt($1*$1+$2*$2)",
	"arcsin": "asin($1)", "arccos": "acos($1)", "arctan": "atan($1)", "limit": "min(max($1,min($2,$3)),max($2,$3))",
	"int": truncated, "round": "(sgn($1)*floor(abs($1)+0.5))", "%": remainder, "mod": remainder, "fmod": remainder,
}

// inDialect returns the template of a function whose meaning a dialect changes, or "".
func inDialect(name string, dialect expr.Dialect) string {
	switch lt, ps := dialect&expr.LTspice != 0, dialect&expr.PSpice != 0; {
	case name == "**" && dialect&expr.HSPICE != 0:
		return strings.ReplaceAll(realPower, "$2", "(($1<0) ? nint($2) : $2)")
	case lt && (name == "**" || name == "pow" || name == "pwr" && ps):
		return realPower
	case lt && name == "sqrt":
		return "sqrt(max($1,0))"
	case ps && name == "pwr":
		return "pow($1,$2)"
	case ps && name == "exp":
		return "(exp(min($1,14))*(1+max($1-14,0)))"
	}
	return ""
}

// formula returns the value of a B source.
func (w *writer) formula(e *netlist.Element) ([]string, error) {
	text, err := w.text(e.Formula, e.Formula.Tree)
	switch {
	case len(e.Args) > 0:
		return nil, fmt.Errorf("%s has no form beside an expression", wordsOf(e.Args)[0])
	case e.Formula.IsVoltage:
		return []string{"v=" + text}, err
	case e.Multiplier != 1:
		text = number(e.Multiplier) + "*" + text
	}
	return []string{"i=" + text}, err
}

// maxText bounds an expression, since a template may repeat its arguments.
const maxText = 1 << 22

func (w *writer) text(f *netlist.Formula, n *expr.Node) (string, error) {
	switch n.Kind {
	case expr.Constant:
		return "(" + number(f.Constants[n.Index]) + ")", nil
	case expr.Input:
		return w.input(f.Inputs[n.Index])
	case expr.Call:
	default:
		return n.String(), nil
	}
	if n.Name == "laplace" {
		return "", errors.New("plain ngspice has no transfer functions")
	}
	args := make([]string, len(n.Args))
	for k, arg := range n.Args {
		var err error
		if args[k], err = w.text(f, arg); err != nil {
			return "", err
		}
		if len(args[k]) > maxText {
			return "", fmt.Errorf("its expression grows beyond %d characters", maxText)
		}
	}
	if n.Name == "idt" || n.Name == "sdt" {
		return w.integral(n, args)
	}
	return call(n.Name, args, w.Circuit.Dialect())
}

// Text writes a built-in device's own equation, whose leaves are numbers, names and probes, for a B source.
func Text(n *expr.Node) string {
	if n.Kind != expr.Call {
		return n.String()
	}
	args := make([]string, len(n.Args))
	for k, arg := range n.Args {
		args[k] = Text(arg)
	}
	text, err := call(n.Name, args, 0)
	if err != nil {
		panic("export: " + err.Error())
	}
	return text
}

func (w *writer) input(in netlist.Input) (string, error) {
	switch {
	case !in.IsCurrent && in.Minus == netlist.Ground:
		return "v(" + w.Circuit.NodeName(in.Plus) + ")", nil
	case !in.IsCurrent:
		return "v(" + w.Circuit.NodeName(in.Plus) + "," + w.Circuit.NodeName(in.Minus) + ")", nil
	case w.Circuit.Copies(in.Element) != 1:
		return "", errSharedCurrent
	case strings.IndexByte("any", w.nameOf(in.Element)[0]) >= 0:
		return "", fmt.Errorf("it reads the current of %s; read that of a source of 0 V in series instead", w.nameOf(in.Element))
	}
	return "i(" + w.nameOf(in.Element) + ")", nil
}

func call(name string, args []string, dialect expr.Dialect) (string, error) {
	template := inDialect(name, dialect)
	if template == "" {
		template = templates[name]
	}
	switch {
	case name == "**" && args[1] == "2":
		return "(" + args[0] + "*" + args[0] + ")", nil
	case template != "":
		var pairs []string
		for k, arg := range args {
			pairs = append(pairs, "$"+strconv.Itoa(k+1), arg)
		}
		return strings.NewReplacer(pairs...).Replace(template), nil
	case name == "min" || name == "max":
		text := args[0]
		for _, next := range args[1:] {
			text = name + "(" + text + "," + next + ")"
		}
		return text, nil
	case name == "sign" && len(args) == 1:
		return "sgn(" + args[0] + ")", nil
	case name == "pwl" || name == "table" || name == "tbl":
		return lookup(name, args), nil
	case slices.Contains(native, name):
		return name + "(" + strings.Join(args, ",") + ")", nil
	case name == "-" && len(args) == 1:
		return "(-" + args[0] + ")", nil
	case strings.ContainsAny(name, "+-*/<>=&|"):
		return "(" + strings.Join(args, name) + ")", nil
	}
	return "", fmt.Errorf("plain ngspice has no %s()", name)
}

// lookup writes a table as pwl(), which unlike a table goes on beyond its ends, and whose points are bare numbers.
func lookup(name string, args []string) string {
	if len(args) == 3 {
		return args[2]
	}
	if name != "pwl" {
		first, last := args[1], args[len(args)-2]
		args[0] = fmt.Sprintf("min(max(%s,min(%s,%s)),max(%[2]s,%[3]s))", args[0], first, last)
	}
	for k := 1; k < len(args); k++ {
		args[k] = strings.Trim(args[k], "()")
	}
	return "pwl(" + strings.Join(args, ",") + ")"
}
