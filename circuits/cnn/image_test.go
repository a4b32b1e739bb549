package cnn_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/circuits/cnn"
)

func encoded(t testing.TB, encode func(io.Writer) error) string {
	t.Helper()
	var file strings.Builder
	if err := encode(&file); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// pngOf paints the top row of a canvas.
func pngOf(t testing.TB, canvas draw.Image, colours ...color.Color) string {
	for x, colour := range colours {
		canvas.Set(x, 0, colour)
	}
	return encoded(t, func(w io.Writer) error { return png.Encode(w, canvas) })
}

func expectRead(t *testing.T, file string, want *cnn.Image, tolerance float64) {
	t.Helper()
	got, err := cnn.ReadImage(strings.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	expectImage(t, got, want, tolerance)
}

func TestReadImage(t *testing.T) {
	box, red := image.Rect(0, 0, 3, 1), color.NRGBA{R: 255, A: 255}
	palette := color.Palette{color.Transparent, color.Black, red}
	for name, c := range map[string]struct {
		file string
		want []float64
	}{
		"grey":         {pngOf(t, image.NewGray(box), color.Black, color.White, color.Gray{51}), []float64{1, -1, 0.6}},
		"16 bits":      {pngOf(t, image.NewGray16(box), color.Black, color.White, color.Gray16{1}), []float64{1, -1, 1 - 2.0/65535}},
		"colour":       {pngOf(t, image.NewRGBA(box), red, color.RGBA{G: 255, A: 255}, color.RGBA{B: 255, A: 255}), []float64{0.402, -0.174, 0.772}},
		"alpha":        {pngOf(t, image.NewNRGBA(box), color.Black, color.Transparent, color.NRGBA{A: 51}), []float64{1, -1, -0.6}},
		"palette":      {pngOf(t, image.NewPaletted(box, palette), palette...), []float64{-1, 1, 0.402}},
		"plain PGM":    {"P2\r\n# made by hand\r\n3 1# size\n4\n0 4\n 1", []float64{1, -1, 0.5}},
		"binary PGM":   {"P5 3 1 40\n\n #", []float64{0.5, -0.6, -0.75}}, // samples that look like blanks and a comment
		"16-bit PGM":   {"P5 3 1 1000\n\x00\x00\x03\xe8\x01\xf4", []float64{1, -1, 0}},
		"two-tone PGM": {"P2 3 1 1 0 1 0\n", []float64{1, -1, 1}},
	} {
		t.Run(name, func(t *testing.T) { expectRead(t, c.file, &cnn.Image{Width: 3, Height: 1, Pix: c.want}, 1e-12) })
	}
}

func TestImagesSurviveFiles(t *testing.T) {
	m := randomImage(rand.New(rand.NewPCG(4, 4)), 13, 7)
	expectRead(t, encoded(t, m.WritePNG), m, 1.0/255)
	expectRead(t, encoded(t, m.WritePGM), m, 1.0/255)
	expectRead(t, encoded(t, func(w io.Writer) error { return jpeg.Encode(w, m.Gray(), &jpeg.Options{Quality: 100}) }), m, 0.03)
}

func TestBadImages(t *testing.T) {
	whole := pngOf(t, image.NewGray(image.Rect(0, 0, 9, 9)))
	huge := []byte(whole[:33]) // the signature and the header alone
	binary.BigEndian.PutUint64(huge[16:], 20000<<32|30000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for file, want := range map[string]string{
		"":                           "not a PNG, PGM or JPEG",
		"GIF89a":                     "not a PNG, PGM or JPEG",
		whole[:45]:                   "cannot decode",
		"\xff\xd8\xff":               "cannot decode",
		string(huge):                 "20000 x 30000 is past the limit",
		"P5 1025 1024 255\n":         "1025 x 1024 is past the limit",
		"P5 99999999999999999999 1 ": "width: the number is too large",
		"P5 0 4 255\n":               "no pixels",
		"P5 2":                       "height: the file ends too soon",
		"P2 1 1 0 0":                 "white level is 0",
		"P5 2 2 255\nabc":            "row 2, column 2: the file ends too soon",
		"P2 2 1 9 3 10":              "row 1, column 2: 10 is above",
		"P2 2 1 9 -3 1":              "expected a digit, found '-'",
	} {
		if _, err := cnn.ReadImage(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got the error %v, want %q", file, err, want)
		}
	}
}

func TestWriteGIF(t *testing.T) {
	input := randomImage(rand.New(rand.NewPCG(5, 5)), 5, 3)
	results := run(t, input, cnn.Options{Frames: 3}, named(t, "invert", "threshold")...)
	animation, err := gif.DecodeAll(strings.NewReader(encoded(t, func(w io.Writer) error { return cnn.WriteGIF(w, results) })))
	if err != nil || len(animation.Image) != 6 {
		t.Fatal(animation, err)
	}
	for k, want := range map[int]*cnn.Image{0: input, 2: results[0].Output, 5: results[1].Output} {
		frame := image.NewGray(animation.Image[k].Rect)
		draw.Draw(frame, frame.Rect, animation.Image[k], image.Point{}, draw.Src)
		if !bytes.Equal(frame.Pix, want.Gray().Pix) {
			t.Errorf("frame %d is %v, want %v", k, frame.Pix, want.Gray().Pix)
		}
	}
	if cnn.WriteGIF(io.Discard, nil) == nil {
		t.Error("an animation of nothing was written")
	}
}
