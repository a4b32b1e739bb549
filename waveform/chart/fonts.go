package chart

import (
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

// fonts holds the faces of one picture. SVG and PDF use them only to measure text.
type fonts struct {
	font  *opentype.Font
	faces map[float64]font.Face
}

func newFonts() *fonts {
	parsed, err := opentype.Parse(goregular.TTF)
	if err != nil {
		panic("chart: the built-in font: " + err.Error())
	}
	return &fonts{parsed, map[float64]font.Face{}}
}

func (f *fonts) face(size float64) font.Face {
	if f.faces[size] == nil {
		face, err := opentype.NewFace(f.font, &opentype.FaceOptions{Size: size, DPI: 72})
		if err != nil {
			panic("chart: the built-in font: " + err.Error())
		}
		f.faces[size] = face
	}
	return f.faces[size]
}

func (f *fonts) width(text string, size float64) float64 {
	return float64(font.MeasureString(f.face(size), text)) / 64
}

// shorten cuts text that is wider than room.
func (f *fonts) shorten(text string, size, room float64) string {
	const mostRunes = 300
	if f.width(text, size) <= room {
		return text
	}
	runes := []rune(text)
	runes = runes[:min(len(runes), mostRunes)]
	for len(runes) > 0 && f.width(string(runes)+"…", size) > room {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}
