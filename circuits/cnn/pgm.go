package cnn

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// WritePGM writes Gray as a binary PGM file.
func (m *Image) WritePGM(w io.Writer) error {
	_, err := fmt.Fprintf(w, "P5\n%d %d\n255\n%s", m.Width, m.Height, m.Gray().Pix)
	return err
}

// readPGM reads a plain (P2) or binary (P5) grey map of up to 16 bits.
func readPGM(r *bufio.Reader) (*Image, error) {
	var magic [2]byte
	if _, err := io.ReadFull(r, magic[:]); err != nil {
		return nil, err
	}
	var header [3]int
	for k, name := range [...]string{"width", "height", "white level"} {
		var err error
		if header[k], err = pgmNumber(r); err != nil {
			return nil, fmt.Errorf("the PGM %s: %w", name, cutShort(err))
		}
	}
	width, height, white := header[0], header[1], header[2]
	if err := checkSize(width, height); err != nil {
		return nil, err
	}
	if white < 1 || white > math.MaxUint16 {
		return nil, fmt.Errorf("the PGM white level is %d, not from 1 to 65535", white)
	}
	sample := pgmNumber
	if magic[1] == '5' {
		sample = func(r *bufio.Reader) (int, error) { return pgmSample(r, white > math.MaxUint8) }
	}
	m := &Image{width, height, make([]float64, width*height)}
	for k := range m.Pix {
		value, err := sample(r)
		if err == nil && value > white {
			err = fmt.Errorf("%d is above the white level of %d", value, white)
		}
		if err != nil {
			return nil, fmt.Errorf("row %d, column %d: %w", k/width+1, k%width+1, cutShort(err))
		}
		m.Pix[k] = voltageOf(float64(value) / float64(white))
	}
	return m, nil
}

func cutShort(err error) error {
	if err == io.EOF {
		return errors.New("the file ends too soon")
	}
	return err
}

func pgmSample(r *bufio.Reader, wide bool) (int, error) {
	high, err := r.ReadByte()
	if err != nil || !wide {
		return int(high), err
	}
	low, err := r.ReadByte()
	return int(high)<<8 | int(low), err
}

// pgmNumber reads a decimal number and the one blank or comment that ends it.
func pgmNumber(r *bufio.Reader) (int, error) {
	value, started, inComment := 0, false, false
	for {
		c, err := r.ReadByte()
		switch {
		case err == io.EOF && started:
			return value, nil
		case err != nil:
			return 0, err
		case c == '#' || inComment && c != '\n' && c != '\r':
			inComment = true
		case strings.IndexByte(" \t\n\v\f\r", c) >= 0:
			inComment = false
			if started {
				return value, nil
			}
		case c < '0' || c > '9':
			return 0, fmt.Errorf("expected a digit, found %q", c)
		case value >= math.MaxInt32/10:
			return 0, errors.New("the number is too large")
		default:
			value, started = 10*value+int(c-'0'), true
		}
	}
}
