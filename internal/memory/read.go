package memory

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// ReadFile is os.ReadFile for a file, a pipe or a device that may not fit.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := ReadAll(file, SizeOf(file))
	if _, hasPath := errors.AsType[*fs.PathError](err); err != nil && !hasPath {
		return nil, &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return data, err
}

// SizeOf returns the length of a stream that is an ordinary file, and otherwise 0.
func SizeOf(stream io.Reader) int64 {
	if file, ok := stream.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

// ReadAll reads a stream to its end. That takes one allocation if the stream has the given size.
func ReadAll(stream io.Reader, size int64) (data []byte, err error) {
	for room := size + bytes.MinRead; err == nil; room *= 2 {
		if err := Check(float64(room)); err != nil {
			return nil, fmt.Errorf("the file %w", err)
		}
		data = append(make([]byte, 0, room), data...)
		for err == nil && len(data) < cap(data) {
			var count int
			count, err = stream.Read(data[len(data):cap(data)])
			data = data[:len(data)+count]
		}
	}
	if err != io.EOF {
		return nil, err
	}
	return data, nil
}
