package textfile

import (
	"bytes"
	"fmt"
	"io"

	"github.com/pinch-sim/pinch/internal/memory"
)

// maxLine bounds a line, so that a file or a device with no line ends is refused early.
const maxLine = 256 << 20

// blockSize is how much is read between two looks at the limits.
const blockSize = 1 << 20

func readBytes(stream io.Reader) ([]byte, error) {
	size := memory.SizeOf(stream)
	if size > MaxSize {
		return nil, ErrTooLarge
	}
	return memory.ReadAll(&limitedText{stream: stream}, size)
}

// limitedText fails once the text or a line of it is too long.
type limitedText struct {
	stream      io.Reader
	total, line int // the bytes so far, and those since a block with a line end
}

func (l *limitedText) Read(into []byte) (int, error) {
	count, err := l.stream.Read(into[:min(len(into), blockSize)])
	l.total += count
	l.line += count
	if bytes.IndexByte(into[:count], '\n') >= 0 || bytes.IndexByte(into[:count], '\r') >= 0 {
		l.line = 0
	}
	switch {
	case l.total > MaxSize:
		err = ErrTooLarge
	case l.line > maxLine:
		err = fmt.Errorf("a line is longer than the limit of %d MiB", maxLine>>20)
	}
	return count, err
}
