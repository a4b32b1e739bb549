package textfile

import (
	"bytes"
	"io"
	"io/fs"
)

// readBytes reads to the end, into one block if the stream is a file that knows its size.
func readBytes(stream io.Reader) ([]byte, error) {
	var size int64
	if file, ok := stream.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
	}
	if size > MaxSize {
		return nil, ErrTooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(stream, MaxSize+1)); err != nil {
		return nil, err
	}
	if buffer.Len() > MaxSize {
		return nil, ErrTooLarge
	}
	return buffer.Bytes(), nil
}
