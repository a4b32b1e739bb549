package waveform

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ParseRaw reads the plots of a SPICE raw file, binary or text, as pinch and ngspice write them.
func ParseRaw(data []byte) ([]*Plot, error) {
	r := rawReader{data}
	var recorder Recorder
	for number := 1; number == 1 || len(bytes.TrimSpace(r.rest)) > 0; number++ {
		if err := r.plot(&recorder); err != nil {
			return nil, fmt.Errorf("plot %d: %w", number, err)
		}
	}
	return recorder.Plots, nil
}

type rawReader struct{ rest []byte }

var errCutShort = errors.New("the raw file is cut short")

func (r *rawReader) line() string {
	line, rest, _ := bytes.Cut(r.rest, []byte("\n"))
	r.rest = rest
	return strings.TrimSpace(string(line))
}

func (r *rawReader) header() (h Header, points int, err error) {
	fields := map[string]string{}
	for key := ""; key != "variables"; {
		if len(r.rest) == 0 {
			return h, 0, errors.New("this is not a SPICE raw file: it lists no variables")
		}
		name, value, _ := strings.Cut(r.line(), ":")
		key = strings.ToLower(name)
		fields[key] = strings.TrimSpace(value)
	}
	h = Header{Title: fields["title"], Name: fields["plotname"], Complex: strings.Contains(fields["flags"], "complex")}
	count, _ := strconv.Atoi(fields["no. variables"])
	if points, err = strconv.Atoi(fields["no. points"]); err != nil || count < 1 || points < 0 {
		return h, 0, errors.New("the numbers of variables and points are missing")
	}
	for range count {
		words := strings.Fields(r.line())
		if len(words) < 3 {
			return h, 0, errors.New("a variable needs a number, a name and a type")
		}
		v := Variable{Name: strings.ToLower(words[1])}
		for unit, kind := range rawTypes {
			if kind == words[2] {
				v.Unit = unit
			}
		}
		if dims, ok := strings.CutPrefix(words[len(words)-1], "dims="); ok {
			if n, _ := strconv.Atoi(dims); n > 0 && n < points {
				v.Points = n
			}
		}
		h.Variables = append(h.Variables, v)
	}
	return h, points, nil
}

func (r *rawReader) plot(into *Recorder) error {
	h, points, err := r.header()
	if err != nil {
		return err
	}
	point := make([]float64, len(h.Variables))
	if h.Complex {
		point = append(point, point...)
	}
	read := r.textPoint
	if strings.EqualFold(r.line(), "binary:") {
		read = r.binaryPoint
	}
	err = into.Begin(h)
	for k := 0; k < points && err == nil; k++ {
		if err = read(point); err == nil {
			err = into.Point(point)
		}
	}
	return err
}

func (r *rawReader) binaryPoint(point []float64) error {
	if len(r.rest) < 8*len(point) {
		return errCutShort
	}
	for k := range point {
		point[k], r.rest = math.Float64frombits(binary.LittleEndian.Uint64(r.rest)), r.rest[8:]
	}
	return nil
}

func (r *rawReader) textPoint(point []float64) (err error) {
	r.word() // the index
	for k := range point {
		word := r.word()
		if word == "" {
			return errCutShort
		} else if point[k], err = strconv.ParseFloat(word, 64); err != nil {
			return fmt.Errorf("%.30q is not a number", word)
		}
	}
	return nil
}

func (r *rawReader) word() string {
	const separators = " \t\r\n,"
	r.rest = bytes.TrimLeft(r.rest, separators)
	end := bytes.IndexAny(r.rest, separators)
	if end < 0 {
		end = len(r.rest)
	}
	word := string(r.rest[:end])
	r.rest = r.rest[end:]
	return word
}
