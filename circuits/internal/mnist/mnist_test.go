package mnist

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestFilesThatAreNotZipped(t *testing.T) {
	const images, labels = "\x00\x00\x08\x03\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x02\xff\x00", "\x00\x00\x08\x01\x00\x00\x00\x01\x07"
	for _, names := range [][2]string{
		{"t10k-images-idx3-ubyte", "t10k-labels-idx1-ubyte"},
		{"t10k-images.idx3-ubyte", "t10k-labels.idx1-ubyte"},
		{"t10k-images-idx3-ubyte.gz", "t10k-labels-idx1-ubyte.gz"},
	} {
		folder := t.TempDir()
		save := func(name, contents string) error {
			return os.WriteFile(filepath.Join(folder, name), []byte(contents), 0o666)
		}
		if err := errors.Join(save(names[0], images), save(names[1], labels)); err != nil {
			t.Fatal(err)
		}
		set, err := Load(folder, "t10k")
		if err != nil || !slices.Equal(set.Images.RawRowView(0), []float64{1, 0}) || !slices.Equal(set.Labels, []float64{7}) {
			t.Errorf("%s: %v, %v", names[0], set, err)
		}
	}
}
