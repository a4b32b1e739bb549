package waveform

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/internal/table"
	"github.com/pinch-sim/pinch/internal/textfile"
)

// ParseRaw reads the plots of a SPICE raw file, binary or text, as pinch, ngspice,
// LTspice and Xyce write them. Each run of a stepped analysis is a plot of its own.
func ParseRaw(data []byte) (plots []*Plot, err error) {
	r := rawReader{}
	r.rest, r.wide = cutByteOrderMark(data)
	for number := 1; number == 1 || len(bytes.TrimSpace(r.rest)) > 0; number++ {
		more, err := r.plot()
		if err != nil && number > 1 {
			err = fmt.Errorf("plot %d: %w", number, err)
		}
		if err != nil {
			return nil, err
		}
		plots = append(plots, more...)
	}
	return plots, nil
}

type rawReader struct {
	rest []byte
	wide bool // the text is UTF-16
}

// rawHeader is a Header and the layout of the values that follow it.
type rawHeader struct {
	Header
	points int
	flags  []string
	// LTspice counts its time from offset, and keeps all but the first variable in 32 bits.
	isLTspice bool
	offset    float64
}

var errCutShort = errors.New("the raw file is cut short")

// line returns the next line, and whether it has its end.
func (r *rawReader) line() (text string, whole bool) {
	if !r.wide {
		line, rest, found := bytes.Cut(r.rest, []byte("\n"))
		r.rest = rest
		return strings.TrimSpace(textfile.DecodePart(line, false)), found
	}
	end := 0
	for ; end+1 < len(r.rest) && !whole; end += 2 {
		whole = r.rest[end] == '\n' && r.rest[end+1] == 0
	}
	text, r.rest = textfile.DecodePart(r.rest[:end], true), r.rest[end:]
	return strings.TrimSpace(text), whole
}

func (r *rawReader) fields() (map[string]string, error) {
	fields := map[string]string{}
	for key := ""; key != "variables"; {
		line, whole := r.line()
		name, value, _ := strings.Cut(line, ":")
		key = strings.ToLower(name)
		fields[key] += strings.TrimSpace(value)
		if _, hasTitle := fields["title"]; !whole && (hasTitle || fields["plotname"] != "") {
			return nil, fmt.Errorf("%w within a header", errCutShort)
		} else if !whole {
			return nil, errors.New("this is not a SPICE raw file: it lists no variables")
		}
	}
	return fields, nil
}

func (r *rawReader) header() (*rawHeader, error) {
	fields, err := r.fields()
	if err != nil {
		return nil, err
	}
	h := &rawHeader{flags: strings.Fields(strings.ToLower(fields["flags"]))}
	h.isLTspice = r.wide || strings.Contains(fields["command"], "LTspice") && !strings.HasPrefix(fields["command"], writtenByPinch)
	h.Header = Header{Title: fields["title"], Complex: slices.Contains(h.flags, "complex")}
	h.setName(fields["plotname"])
	count, _ := strconv.Atoi(fields["no. variables"])
	if h.points, err = strconv.Atoi(fields["no. points"]); err != nil || count < 1 || h.points < 0 {
		return nil, errors.New("the numbers of variables and points are missing")
	}
	offset := fields["offset"]
	if offset != "" {
		if h.offset, err = strconv.ParseFloat(offset, 64); err != nil {
			return nil, fmt.Errorf("the offset %.30q is not a number", offset)
		}
	}
	for range count {
		line, whole := r.line()
		if strings.HasPrefix(line, "No. of Data Columns") { // from a server
			line, whole = r.line()
		}
		words := strings.Fields(line)
		if !whole {
			return nil, fmt.Errorf("%w within its list of variables", errCutShort)
		} else if len(words) < 3 {
			return nil, errors.New("a variable needs a number, a name and a type")
		}
		h.addVariable(words[1], words[2], words[len(words)-1])
	}
	return h, nil
}

// setName knows Xyce's names, such as "Step Analysis: Step 1 of 3 params:  name = R1 value = 10  Transient Analysis".
func (h *rawHeader) setName(name string) {
	h.Name = name
	for _, known := range [...]string{OperatingPoint, Transient, DCSweep, AC} {
		before, ok := strings.CutSuffix(strings.ToLower(name), strings.ToLower(known))
		if ok && (before == "" || before == "dc " || strings.Contains(before, " params:")) {
			h.Name = known
			var number int
			if _, err := fmt.Sscanf(before, "step analysis: step %d", &number); err == nil {
				h.Title = titleOfRun(h.Title, number, strings.NewReplacer("name = ", "", " value = ", "=").Replace(before))
			}
		}
	}
}

func (h *rawHeader) addVariable(name, kind, last string) {
	name = unwrapped(name)
	v := Variable{Name: strings.ToLower(name)}
	for unit, known := range rawTypes {
		if known == kind || known == "current" && strings.HasSuffix(kind, "_current") {
			v.Unit = unit
		}
	}
	isAxis := len(h.Variables) == 0 && h.HasAxis()
	// Xyce writes OUT and V1#branch for v(out) and i(v1).
	if plotname.HasOwnResults(h.Name) {
		v = plainResult(h.Name, v)
	} else if source, ok := strings.CutSuffix(v.Name, "#branch"); ok && v.Name != name {
		v.Name = "i(" + source + ")"
	} else if kind == "voltage" && v.Name != name && !isAxis && !strings.Contains(name, "(") {
		v.Name = "v(" + v.Name + ")"
	}
	if dims, ok := strings.CutPrefix(last, "dims="); ok {
		n, _ := strconv.Atoi(dims)
		if n > 0 && n < h.points {
			v.Points = n
		}
	}
	h.Variables = append(h.Variables, v)
}

func (r *rawReader) plot() ([]*Plot, error) {
	h, err := r.header()
	if err != nil {
		return nil, err
	}
	p := &Plot{Header: h.Header}
	switch marker, whole := r.line(); {
	case !whole:
		err = fmt.Errorf("%w before its values", errCutShort)
	case strings.EqualFold(marker, "binary:"):
		err = r.binaryValues(h, p)
	case strings.EqualFold(marker, "values:"):
		err = r.textValues(h, p)
	default:
		err = fmt.Errorf("expected Binary: or Values: after the variables, found %.30q", marker)
	}
	switch {
	case err != nil:
		return nil, err
	case h.points == 0 && len(bytes.TrimSpace(r.rest)) > 0 && !isRaw(r.rest):
		return nil, fmt.Errorf("%w: values follow a header that counts no points, so the run that wrote it did not finish", errCutShort)
	case p.Complex && p.HasAxis() && p.Variables[0].Unit == "Hz":
		clear(p.Imag[0]) // ngspice leaves it unset
	}
	if h.isLTspice {
		r.rest = nil // one plot, which the remains of an earlier run may follow
		return h.finishLTspice(p), nil
	}
	if slices.Contains(h.flags, "stepped") && p.Len() > 0 {
		return p.splitSteps(), nil
	}
	return []*Plot{p}, nil
}

// allocate makes the columns, and lists them in the order of a point's values.
func (p *Plot) allocate(points int) (columns [][]float64) {
	for range p.Variables {
		p.Real = append(p.Real, make([]float64, points))
		columns = append(columns, p.Real[len(p.Real)-1])
		if p.Complex {
			p.Imag = append(p.Imag, make([]float64, points))
			columns = append(columns, p.Imag[len(p.Imag)-1])
		}
	}
	return columns
}

func (h *rawHeader) valuesPerPoint() int {
	if h.Complex {
		return 2 * len(h.Variables)
	}
	return len(h.Variables)
}

func (h *rawHeader) cutShort(points int) error {
	return fmt.Errorf("%w: it holds %d of the %d points that its header counts", errCutShort, points, h.points)
}

func (r *rawReader) binaryValues(h *rawHeader, p *Plot) error {
	size := 8 // of each value after the first
	if h.isLTspice && !h.Complex && !slices.Contains(h.flags, "double") {
		size = 4
	}
	pointSize := 8 + size*(h.valuesPerPoint()-1)
	held := len(r.rest) / pointSize
	if held < h.points {
		return h.cutShort(held)
	}
	byVariable := slices.Contains(h.flags, "fastaccess")
	start := 0
	for k, column := range p.allocate(h.points) {
		width := max(size, 8*(1-k))
		at, stride := start, pointSize
		if byVariable && h.Complex {
			at, stride = 16*(k/2)*h.points+8*(k%2), 16
		} else if byVariable {
			at, stride = start*h.points, width
		}
		for i := range column {
			if width == 8 {
				column[i] = math.Float64frombits(binary.LittleEndian.Uint64(r.rest[at+i*stride:]))
			} else {
				column[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(r.rest[at+i*stride:])))
			}
		}
		start += width
	}
	r.rest = r.rest[pointSize*h.points:]
	return nil
}

func (r *rawReader) textValues(h *rawHeader, p *Plot) (err error) {
	if r.wide {
		r.rest, r.wide = []byte(textfile.DecodePart(r.rest, true)), false
	}
	// A value takes two bytes at least, which bounds the memory that a false count can claim.
	columns := p.allocate(min(h.points, len(r.rest)/(2*h.valuesPerPoint())+1))
	for i := range h.points {
		if _, err := strconv.Atoi(r.word()); err != nil && len(r.rest) > 0 {
			return fmt.Errorf("point %d of %d does not start with its number", i+1, h.points)
		}
		for _, column := range columns {
			word := r.word()
			if len(r.rest) == 0 { // also a number that may have lost digits
				return h.cutShort(i)
			} else if column[i], err = table.ParseFloat(word); err != nil {
				return fmt.Errorf("point %d: %w", i+1, err)
			}
		}
	}
	return nil
}

func (r *rawReader) word() string {
	separates := func(k int) bool { return r.rest[k] <= ' ' || r.rest[k] == ',' }
	start := 0
	for start < len(r.rest) && separates(start) {
		start++
	}
	end := start
	for end < len(r.rest) && !separates(end) {
		end++
	}
	word := string(r.rest[start:end])
	r.rest = r.rest[end:]
	return word
}

// finishLTspice mends the time, whose sign LTspice uses as a mark, and parts the runs of a .step.
func (h *rawHeader) finishLTspice(p *Plot) []*Plot {
	axis := p.Real[0]
	if p.Variables[0].Name == "time" {
		for i := range axis {
			axis[i] = math.Abs(axis[i]) + h.offset
		}
	}
	switch {
	case !slices.Contains(h.flags, "stepped") || p.Len() == 0:
		return []*Plot{p}
	case p.Name == OperatingPoint: // the stepped parameter comes first, as a sweep's source does
		if p.Len() > 1 {
			p.Name = DCSweep
		}
		return []*Plot{p}
	}
	return p.splitRuns(p.Real[0])
}
