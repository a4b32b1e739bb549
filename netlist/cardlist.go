package netlist

import (
	"iter"
	"math"
	"slices"
	"strings"
	"unsafe"
)

// cardList holds the elements of a subcircuit. Those of a large deck would take more room as cards than
// their text does, so a card that is one stretch of its source's text is only noted by its place there.
type cardList struct {
	places []cardPlace
	texts  []card // each holds all the text from which some cards are cut
	others []card // those that were joined or rewritten
}

type cardPlace struct {
	start        uint32 // within its text or, if length is 0, among the others
	line         int32
	length, text uint16
}

func (l *cardList) count() int { return len(l.places) }

func (l *cardList) at(k int) card {
	p := l.places[k]
	if p.length == 0 {
		return l.others[p.start]
	}
	whole := &l.texts[p.text]
	return card{text: whole.text[p.start:][:p.length], source: whole.source, line: p.line, packed: whole.packed}
}

// text is at(k).text.
func (l *cardList) text(k int) string {
	p := l.places[k]
	if p.length == 0 {
		return l.others[p.start].text
	}
	return l.texts[p.text].text[p.start:][:p.length]
}

func (l *cardList) all() iter.Seq2[int, card] {
	return func(yield func(int, card) bool) {
		for k := range l.places {
			if !yield(k, l.at(k)) {
				return
			}
		}
	}
}

func (l *cardList) contains(matches func(card) bool) bool {
	for _, c := range l.all() {
		if matches(c) {
			return true
		}
	}
	return false
}

// mayHold reports false only if no card holds a word. It searches whole files, which is quicker than card by card.
func (l *cardList) mayHold(word string) bool {
	holds := func(c card) bool { return strings.Contains(c.text, word) }
	return len(l.texts) > fewTexts || slices.ContainsFunc(l.texts, holds) || slices.ContainsFunc(l.others, holds)
}

// fewTexts bounds that search, since a file is listed again after each that it includes.
const fewTexts = 8

func (l *cardList) add(c card) { l.places = append(l.places, l.place(c)) }

func (l *cardList) set(k int, c card) { l.places[k] = l.place(c) }

// addFrom adds the cards of another list, from first up to end.
func (l *cardList) addFrom(other *cardList, first, end int) {
	for k := first; k < end; k++ {
		l.add(other.at(k))
	}
}

func (l *cardList) place(c card) cardPlace {
	start, found := l.findText(c)
	if found && len(c.text) <= math.MaxUint16 {
		return cardPlace{start, c.line, uint16(len(c.text)), uint16(len(l.texts) - 1)}
	}
	l.others = append(l.others, c)
	return cardPlace{start: uint32(len(l.others) - 1)}
}

// findText makes the text from which a card is cut the last of the list's, and returns where the card starts in it.
func (l *cardList) findText(c card) (start uint32, found bool) {
	if len(l.texts) > 0 {
		start, found = offsetIn(l.texts[len(l.texts)-1].text, c.text)
	}
	if found || len(l.texts) > math.MaxUint16 {
		return start, found
	}
	for _, text := range c.source.cardTexts {
		if start, found := offsetIn(text, c.text); found {
			l.texts = append(l.texts, card{text: text, source: c.source, packed: c.packed})
			return start, true
		}
	}
	return 0, false
}

// offsetIn returns where part starts in whole, if it was sliced from it.
func offsetIn(whole, part string) (offset uint32, isSlice bool) {
	distance := uintptr(unsafe.Pointer(unsafe.StringData(part))) - uintptr(unsafe.Pointer(unsafe.StringData(whole)))
	return uint32(distance), distance < uintptr(len(whole)) && uint64(distance) <= math.MaxUint32
}
