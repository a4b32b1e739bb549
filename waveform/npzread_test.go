package waveform

import (
	"archive/zip"
	"bytes"
	"testing"
)

func TestArchivesAsNumPySavesThem(t *testing.T) {
	array := func(header, values string) string {
		return "\x93NUMPY\x01\x00" + littleEndian(uint16(len(header))) + header + values
	}
	var file bytes.Buffer
	compressed := zip.NewWriter(&file)
	for _, member := range [][2]string{
		{"V(out).npy", array("{'shape': (2, 1), 'descr': '<f4', 'fortran_order': True}", littleEndian[float32](2, 3))},
		{"time.npy", array("{'descr': '<u2', 'fortran_order': False, 'shape': (2,)}", littleEndian[uint16](0, 1))},
	} {
		entry, err := compressed.Create(member[0])
		if err == nil {
			_, err = entry.Write([]byte(member[1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := compressed.Close(); err != nil {
		t.Fatal(err)
	}
	const want = "Transient Analysis time/s[0 1] v(out)/V[2 3]"
	if plots, err := parse(file.Bytes()); err != nil || describe(plots) != want {
		t.Errorf("got %s and %v, want %s", describe(plots), err, want)
	}
}
