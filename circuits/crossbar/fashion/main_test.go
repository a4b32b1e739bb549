package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/circuits/internal/mnist"
)

func writeIDX(t *testing.T, path string, values []byte, shape ...uint32) {
	var file bytes.Buffer
	stream := gzip.NewWriter(&file)
	headerErr := binary.Write(stream, binary.BigEndian, append([]uint32{0x0800 + uint32(len(shape))}, shape...))
	_, err := stream.Write(values)
	if err := errors.Join(headerErr, err, stream.Close(), os.WriteFile(path, file.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// Each class lights a pixel of its own, so a classifier that has learned makes no mistake.
func TestLearnsAndRunsOnCircuits(t *testing.T) {
	const count = 1000
	folder, pixels, labels := t.TempDir(), make([]byte, count*12), make([]byte, count)
	for k := range labels {
		labels[k], pixels[12*k+k%mnist.Classes] = byte(k%mnist.Classes), 255
	}
	for _, part := range []string{"train", "t10k"} {
		writeIDX(t, filepath.Join(folder, part+"-images-idx3-ubyte.gz"), pixels, count, 3, 4)
		writeIDX(t, filepath.Join(folder, part+"-labels-idx1-ubyte.gz"), labels, count)
	}
	var table strings.Builder
	s := settings{data: folder, out: filepath.Join(folder, "accuracy.svg"), images: mnist.Classes, epochs: 3}
	if err := run(t.Context(), s, &table); err != nil {
		t.Fatal(err)
	}
	picture, err := os.ReadFile(s.out)
	if err != nil || !bytes.Contains(picture, []byte("compensated")) || !strings.Contains(table.String(), "\nWires,compensated,100,1.0000,1.0000,") {
		t.Errorf("%v\n%s", err, &table)
	}
	writeIDX(t, filepath.Join(folder, "t10k-labels-idx1-ubyte.gz"), labels[:5], count)
	if err := run(t.Context(), s, &table); err == nil {
		t.Error("a cut-off file is accepted")
	}
}
