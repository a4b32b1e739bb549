// Package param binds the fields of cards to Go structs. A model declares each
// parameter once, as a tagged field; defaults, range checks, error messages and
// the listing of `pinch models` all come from that:
//
//	Ron    float64 `default:"100" range:">0" unit:"Ω" doc:"resistance at x = 1"`
//	Window string  `choices:"none biolek" doc:"window function"`
//
// The name is the field's in lower case, unless a name tag lists it and its
// aliases. A field is a float64, an int, a bool, a []float64 that is empty by
// default, or a string whose default is its first choice. The default "unset" is
// NaN; see Given. A range is ">0", ">=0", "<0", "<=0" or an interval such as
// "(0,1]". Embedded structs count as part of the struct, and unexported fields
// are left alone.
package param

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Spec is the declaration of one parameter.
type Spec struct {
	Names                     []string // the first is the main one
	Default, Range, Unit, Doc string
	Choices                   []string
	// IsReal marks a float64.
	IsReal bool

	field  []int
	bounds interval
	isList bool
}

// Admits reports whether a value lies in the parameter's range.
func (p *Spec) Admits(value float64) bool { return p.bounds.holds(value) }

// Schema is the parameters of the struct type T.
type Schema[T any] struct {
	Specs    []Spec
	Defaults T
	byName   map[string]*Spec
}

// Given reports whether a parameter whose default is "unset" has a value.
func Given(value float64) bool { return !math.IsNaN(value) }

// Or returns value if it is given, else otherwise.
func Or(value, otherwise float64) float64 {
	if Given(value) {
		return value
	}
	return otherwise
}

// schemas remembers each type's *Schema, which never changes. Reading the tags
// again for every run of a sweep would take longer than a short transient.
var schemas sync.Map

// NewSchema reads the tags of T. It panics if they are malformed. The
// Defaults are the caller's own, but the Specs are shared and must not be changed.
func NewSchema[T any]() *Schema[T] {
	shared, ok := schemas.Load(reflect.TypeFor[T]())
	if !ok {
		shared, _ = schemas.LoadOrStore(reflect.TypeFor[T](), readTags[T]())
	}
	own := *shared.(*Schema[T])
	return &own
}

func readTags[T any]() *Schema[T] {
	s := &Schema[T]{byName: map[string]*Spec{}}
	for _, f := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if f.Anonymous || !f.IsExported() {
			continue
		}
		spec := Spec{
			Names: strings.Fields(f.Tag.Get("name")), Choices: strings.Fields(f.Tag.Get("choices")),
			Default: f.Tag.Get("default"), Range: f.Tag.Get("range"), Unit: f.Tag.Get("unit"), Doc: f.Tag.Get("doc"),
			IsReal: f.Type.Kind() == reflect.Float64, field: f.Index, bounds: parseInterval(f.Tag.Get("range")), isList: f.Type.Kind() == reflect.Slice,
		}
		if len(spec.Names) == 0 {
			spec.Names = []string{strings.ToLower(f.Name)}
		}
		spec.setDefault(reflect.ValueOf(&s.Defaults).Elem().FieldByIndex(f.Index))
		s.Specs = append(s.Specs, spec)
	}
	for k := range s.Specs {
		for _, name := range s.Specs[k].Names {
			s.byName[name] = &s.Specs[k]
		}
	}
	s.Specs = slices.Clip(s.Specs)
	return s
}

func (p *Spec) setDefault(field reflect.Value) {
	switch {
	case len(p.Choices) > 0:
		p.Default = p.Choices[0]
		field.SetString(p.Default)
	case p.isList:
		p.Default = "none"
	case p.Default == "":
		p.Default = "0"
	default:
		setNumber(field, mustParse(p.Default))
	}
}

func setNumber(field reflect.Value, value float64) {
	switch field.Kind() {
	case reflect.Bool:
		field.SetBool(value != 0)
	case reflect.Int:
		field.SetInt(int64(value))
	default:
		field.SetFloat(value)
	}
}

func mustParse(text string) float64 {
	value, ok := map[string]float64{"unset": math.NaN(), "inf": math.Inf(1), "-inf": math.Inf(-1)}[text]
	if !ok {
		if value, ok = expr.ParseNumber(text); !ok {
			panic("param: malformed number in a tag: " + text)
		}
	}
	return value
}

// UnknownError is a parameter that a schema does not have.
type UnknownError struct{ Name, Nearest string }

func (e *UnknownError) Error() string {
	if e.Nearest == "" {
		return fmt.Sprintf("unknown parameter %q", e.Name)
	}
	return fmt.Sprintf("unknown parameter %q; did you mean %q?", e.Name, e.Nearest)
}

// Has reports whether name is a parameter.
func (s *Schema[T]) Has(name string) bool { return s.byName[name] != nil }

// Set stores one name=value. A word without a value sets the bool of that name.
// A list goes on with the values in more; see Further.
func (s *Schema[T]) Set(into *T, arg netlist.Arg, more ...netlist.Arg) error {
	target := reflect.ValueOf(into).Elem()
	if arg.Key == "" {
		p := s.byName[arg.Word]
		if p != nil && target.FieldByIndex(p.field).Kind() == reflect.Bool {
			target.FieldByIndex(p.field).SetBool(true)
			return nil
		}
		if arg.IsNumber {
			return fmt.Errorf("the value %g has no name", arg.Value)
		}
		return fmt.Errorf("expected name=value, found %q", arg.Word)
	}
	p := s.byName[arg.Key]
	if p == nil {
		var names []string
		for _, spec := range s.Specs {
			names = append(names, spec.Names...)
		}
		return &UnknownError{arg.Key, Nearest(arg.Key, names)}
	}
	if p.isList {
		return p.setList(target.FieldByIndex(p.field), arg, more)
	}
	return p.set(target.FieldByIndex(p.field), arg)
}

func (p *Spec) set(field reflect.Value, arg netlist.Arg) error {
	if len(p.Choices) > 0 {
		if !slices.Contains(p.Choices, arg.Word) {
			return fmt.Errorf("%s is %q, but must be one of %s", arg.Key, arg.Word, strings.Join(p.Choices, ", "))
		}
		field.SetString(arg.Word)
		return nil
	}
	value, err := arg.Number()
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", arg.Key, err)
	case !p.bounds.holds(value):
		return fmt.Errorf("%s is %g, but must be %s", arg.Key, value, p.bounds)
	case field.Kind() == reflect.Int && value != float64(int32(value)):
		return fmt.Errorf("%s is %g, but must be a whole number", arg.Key, value)
	}
	setNumber(field, value)
	return nil
}

// Apply stores args in order. Values without a name go to the parameters named
// in positional. The further values of a list such as tc=1,2 go to tc2, tc3 and
// so on, where those are names or aliases.
func (s *Schema[T]) Apply(into *T, args []netlist.Arg, positional ...string) error {
	list, listed := "", 0
	for len(args) > 0 {
		arg, more := args[0], s.Further(args)
		args = args[1+len(more):]
		switch {
		case arg.Key != "":
			list, listed = arg.Key, 1
		case !arg.IsNumber && s.Has(arg.Word):
		case list != "" && s.Has(fmt.Sprint(list, listed+1)):
			listed++
			arg.Key = fmt.Sprint(list, listed)
		case len(positional) > 0:
			arg.Key, positional = positional[0], positional[1:]
		}
		if err := s.Set(into, arg, more...); err != nil {
			return err
		}
	}
	return nil
}

// Getter returns a function that reads a numeric parameter, or nil if there is none of that name.
func (s *Schema[T]) Getter(name string) func(*T) float64 {
	p := s.byName[name]
	if p == nil || len(p.Choices) > 0 || p.isList {
		return nil
	}
	return func(from *T) float64 {
		switch field := reflect.ValueOf(from).Elem().FieldByIndex(p.field); {
		case field.CanFloat():
			return field.Float()
		case field.CanInt():
			return float64(field.Int())
		case field.Bool():
			return 1
		}
		return 0
	}
}
