package veriloga

import (
	"fmt"
	"strings"
)

// source is a file, or the body of a macro at one of its uses.
type source struct {
	path  string
	macro string // or "" for a file
	from  Pos    // the `include or the use of the macro
	depth int
}

// Pos is a place in a file, perhaps reached through macros.
type Pos struct {
	source *source
	line   int32
}

// File returns the path of the file that holds the text.
func (p Pos) File() string {
	if p.source == nil {
		return ""
	}
	return p.source.path
}

// outermost returns the place where the outermost of the macros around p is used.
func (p Pos) outermost() Pos {
	for p.source != nil && p.source.macro != "" {
		p = p.source.from
	}
	return p
}

// String returns "file:line". Within a macro that is where the macro is used.
func (p Pos) String() string {
	p = p.outermost()
	return fmt.Sprintf("%s:%d", p.File(), p.line)
}

// Errorf returns an error at p.
func (p Pos) Errorf(format string, args ...any) *Error {
	return &Error{p, fmt.Sprintf(format, args...)}
}

// Error is a fault in Verilog-A text, or in its use.
type Error struct {
	Pos   Pos
	Cause string
}

// Error returns the place and the cause, and then the innermost of the macros that lead to it.
func (e *Error) Error() string {
	const mostMacros = 4
	var macros []string
	for p := e.Pos; p.source != nil && p.source.macro != "" && len(macros) < mostMacros; p = p.source.from {
		macros = append(macros, fmt.Sprintf("in `%s at %s:%d", p.source.macro, p.File(), p.line))
	}
	if macros == nil {
		return fmt.Sprintf("%s: %s", e.Pos, e.Cause)
	}
	return fmt.Sprintf("%s: %s (%s)", e.Pos, e.Cause, strings.Join(macros, ", "))
}

// Fail abandons the work at hand with an error at p. A deferred Catch must be waiting for it.
func (p Pos) Fail(format string, args ...any) { panic(p.Errorf(format, args...)) }

// Catch, when deferred, stores the error of a Fail.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *Error:
		*err = fault
	default:
		panic(fault)
	}
}
