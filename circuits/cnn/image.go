package cnn

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"math"
)

// maxPixels bounds an image, and with it the cells of a network.
const maxPixels = 1 << 20

// Image holds a voltage for each cell. Black is +1 and white is −1.
type Image struct {
	Width, Height int
	// Pix holds the rows from top to bottom, each from left to right.
	Pix []float64
}

// At returns the value in a row and column, counted from 0.
func (m *Image) At(row, col int) float64 { return m.Pix[row*m.Width+col] }

// Threshold returns an image that is black where m is positive, and white elsewhere.
func (m *Image) Threshold() *Image {
	return m.mapped(func(x float64) float64 {
		if x > 0 {
			return 1
		}
		return -1
	})
}

// CountBlack returns the number of positive pixels.
func (m *Image) CountBlack() int {
	count := 0
	for _, x := range m.Pix {
		if x > 0 {
			count++
		}
	}
	return count
}

func (m *Image) mapped(f func(float64) float64) *Image {
	result := &Image{m.Width, m.Height, make([]float64, len(m.Pix))}
	for k, x := range m.Pix {
		result.Pix[k] = f(x)
	}
	return result
}

// limit is a cell's output function, y = ½(|x+1| − |x−1|).
func limit(x float64) float64 { return min(max(x, -1), 1) }

func checkSize(width, height int) error {
	switch {
	case width < 1 || height < 1:
		return fmt.Errorf("an image of %d x %d has no pixels", width, height)
	case width > maxPixels/height:
		return fmt.Errorf("an image of %d x %d is past the limit of %d pixels; scale it down", width, height, maxPixels)
	}
	return nil
}

// ReadImage reads a PNG, PGM or JPEG image, told apart by content. Colour becomes
// its luma, and what is transparent lies on white. An image of more than 2²⁰
// pixels is refused on its header.
func ReadImage(r io.Reader) (*Image, error) {
	buffered := bufio.NewReader(r)
	magic, err := buffered.Peek(2)
	switch string(magic) {
	case "\x89P":
		return decode(buffered, png.DecodeConfig, png.Decode)
	case "\xff\xd8":
		return decode(buffered, jpeg.DecodeConfig, jpeg.Decode)
	case "P2", "P5":
		return readPGM(buffered)
	}
	if err != nil && err != io.EOF {
		return nil, err
	}
	return nil, errors.New("this is not a PNG, PGM or JPEG image")
}

func decode(r io.Reader, header func(io.Reader) (image.Config, error), whole func(io.Reader) (image.Image, error)) (*Image, error) {
	var seen bytes.Buffer
	config, err := header(io.TeeReader(r, &seen))
	if err != nil {
		return nil, fmt.Errorf("cannot decode the image: %w", err)
	}
	if err := checkSize(config.Width, config.Height); err != nil {
		return nil, err
	}
	picture, err := whole(io.MultiReader(&seen, r))
	if err != nil {
		return nil, fmt.Errorf("cannot decode the image: %w", err)
	}
	box := picture.Bounds()
	m := &Image{box.Dx(), box.Dy(), make([]float64, 0, box.Dx()*box.Dy())}
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			r, g, b, alpha := picture.At(x, y).RGBA() // premultiplied, so white shows by what alpha lacks
			luma := float64(299*r+587*g+114*b)/1000 + float64(math.MaxUint16-alpha)
			m.Pix = append(m.Pix, voltageOf(luma/math.MaxUint16))
		}
	}
	return m, nil
}

// voltageOf maps a brightness from 0 to 1 onto +1 to −1.
func voltageOf(brightness float64) float64 { return limit(1 - 2*brightness) }

// shadeOf is the inverse of voltageOf, in 8 bits.
func shadeOf(x float64) uint8 { return uint8(math.Round((1 - limit(x)) / 2 * math.MaxUint8)) }

// Gray returns the image in 256 shades. Values beyond ±1 are black or white.
func (m *Image) Gray() *image.Gray {
	gray := image.NewGray(image.Rect(0, 0, m.Width, m.Height))
	for k, x := range m.Pix {
		gray.Pix[k] = shadeOf(x)
	}
	return gray
}

// WritePNG writes Gray as a PNG file.
func (m *Image) WritePNG(w io.Writer) error { return png.Encode(w, m.Gray()) }

// WriteGIF writes the Frames of results as one looping animation, which rests on each result.
func WriteGIF(w io.Writer, results []Result) error {
	const frameDelay, restDelay = 8, 100 // hundredths of a second
	shades := make(color.Palette, 256)
	for k := range shades {
		shades[k] = color.Gray{Y: uint8(k)}
	}
	var animation gif.GIF
	for _, result := range results {
		for k, frame := range result.Frames {
			delay := frameDelay
			if k == len(result.Frames)-1 || len(animation.Image) == 0 {
				delay = restDelay
			}
			animation.Image = append(animation.Image, &image.Paletted{Pix: frame.Pix, Stride: frame.Stride, Rect: frame.Rect, Palette: shades})
			animation.Delay = append(animation.Delay, delay)
		}
	}
	if len(animation.Image) == 0 {
		return errors.New("there are no frames to animate; set Options.Frames")
	}
	size := animation.Image[0].Rect.Size()
	animation.Config = image.Config{ColorModel: shades, Width: size.X, Height: size.Y}
	return gif.EncodeAll(w, &animation)
}
