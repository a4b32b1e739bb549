package sweep

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/waveform"
)

// After its header a journal is a list of frames: the length and the CRC-32 of what
// follows, as little-endian 32-bit numbers, then a kind and its contents. A run has
// finished once its row is there, which names the frames of its waveforms.
const (
	rowFrame    = 'r' // a record
	plotFrame   = 'h' // a waveform.Header
	pointsFrame = 'p' // whole points of that plot
	loadedFrame = 'l' // the path and the SHA-256 of a file that a script loaded

	frameStart = 9
)

func startFrame(buffer []byte, kind byte) []byte {
	return append(buffer[:0], 0, 0, 0, 0, 0, 0, 0, 0, kind)
}

func sealFrame(frame []byte) {
	binary.LittleEndian.PutUint32(frame, uint32(len(frame)-8))
	binary.LittleEndian.PutUint32(frame[4:], crc32.ChecksumIEEE(frame[8:]))
}

var errDamaged = errors.New("the journal is damaged")

// readFrame reads a frame of at most limit bytes into buffer. One that is cut short or fails its check gives errDamaged.
func readFrame(from io.Reader, limit int64, buffer []byte) (frame []byte, err error) {
	if limit < frameStart {
		return nil, errDamaged
	}
	frame = slices.Grow(buffer[:0], 8)[:8]
	if _, err := io.ReadFull(from, frame); err != nil {
		return nil, err
	}
	length := int64(binary.LittleEndian.Uint32(frame))
	if length == 0 || length > limit-8 {
		return nil, errDamaged
	}
	frame = slices.Grow(frame, int(length))[:8+length]
	if _, err := io.ReadFull(from, frame[8:]); err != nil {
		return nil, err
	} else if crc32.ChecksumIEEE(frame[8:]) != binary.LittleEndian.Uint32(frame[4:]) {
		return nil, errDamaged
	}
	return frame, nil
}

// record is what a run leaves in the journal.
type record struct {
	index           int
	failed          bool
	status          string
	random, results []Value
	frames          []int64
}

func (r *record) append(b []byte) []byte {
	b = appendText(appendFlag(appendCount(b, r.index), r.failed), r.status)
	for _, values := range [...][]Value{r.random, r.results} {
		b = appendCount(b, len(values))
		for _, v := range values {
			b = appendNumber(appendText(b, v.Name), v.Value)
		}
	}
	b = appendCount(b, len(r.frames))
	for _, at := range r.frames {
		b = binary.AppendUvarint(b, uint64(at))
	}
	return b
}

func parseRecord(frame []byte) (record, error) {
	d := decoder{rest: frame[frameStart:]}
	r := record{index: int(d.whole()), failed: d.whole() != 0, status: d.text()}
	for _, values := range [...]*[]Value{&r.random, &r.results} {
		for range d.count() {
			*values = append(*values, Value{d.text(), d.number()})
		}
	}
	for range d.count() {
		r.frames = append(r.frames, d.whole())
	}
	return r, d.err
}

func appendHeader(b []byte, h waveform.Header) []byte {
	b = appendCount(appendFlag(appendText(appendText(b, h.Title), h.Name), h.Complex), len(h.Variables))
	for _, v := range h.Variables {
		b = appendCount(appendText(appendText(b, v.Name), v.Unit), v.Points)
	}
	return b
}

func parseHeader(frame []byte) (waveform.Header, error) {
	d := decoder{rest: frame[frameStart:]}
	h := waveform.Header{Title: d.text(), Name: d.text(), Complex: d.whole() != 0}
	for range d.count() {
		h.Variables = append(h.Variables, waveform.Variable{Name: d.text(), Unit: d.text(), Points: int(d.whole())})
	}
	return h, d.err
}

func appendCount(b []byte, count int) []byte { return binary.AppendUvarint(b, uint64(count)) }

func appendText(b []byte, text string) []byte { return append(appendCount(b, len(text)), text...) }

func appendNumber(b []byte, value float64) []byte {
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(value))
}

func appendFlag(b []byte, flag bool) []byte {
	if flag {
		return append(b, 1)
	}
	return append(b, 0)
}

// decoder gives zeros once the contents have run out.
type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) take(length int) []byte {
	if length > len(d.rest) {
		d.rest, d.err = nil, errDamaged
		return make([]byte, length)
	}
	taken := d.rest[:length]
	d.rest = d.rest[length:]
	return taken
}

func (d *decoder) whole() int64 {
	value, length := binary.Uvarint(d.rest)
	if length <= 0 || value > math.MaxInt64 {
		d.rest, d.err = nil, errDamaged
		return 0
	}
	d.rest = d.rest[length:]
	return int64(value)
}

// count reads the length of a list, whose entries take at least a byte each.
func (d *decoder) count() int {
	count := d.whole()
	if count > int64(len(d.rest)) {
		d.rest, d.err = nil, errDamaged
		return 0
	}
	return int(count)
}

func (d *decoder) text() string { return string(d.take(d.count())) }

func (d *decoder) number() float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(d.take(8)))
}
