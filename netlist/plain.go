package netlist

import "strings"

// Nearly all cards of a large deck are plain: a name, nodes and a number, with only blanks between them.

// readPlain fills the statement from a plain R, C, L, E or G card, just as the parser would, but in
// one pass. It reports false, and does nothing, if the card could mean anything else.
func (st *statement) readPlain(text string, nodes *nameTable) bool {
	var storage [6]string
	words := storage[:]
	switch st.kind {
	case 'r', 'c', 'l':
		words = words[:4]
	case 'e', 'g':
	default:
		return false
	}
	if !cutPlainWords(text, words) {
		return false
	}
	names, value := words[1:len(words)-1], words[len(words)-1]
	number, ok := plainNumber(value)
	if !ok || value[len(value)-1] == 'a' || len(names) == 4 && (mayBeKeyword(names[2]) || mayBeKeyword(names[3])) {
		return false
	}
	for _, name := range names {
		local, _ := nodes.add(name)
		st.nodes = append(st.nodes, local)
	}
	st.fields = append(st.fields, field{word: value, number: number, literal: true})
	return true
}

// cutPlainWords reports whether a text is exactly as many plain words as it is given room for.
func cutPlainWords(text string, words []string) bool {
	at := 0
	for k := range words {
		for at < len(text) && text[at] <= ' ' {
			at++
		}
		start := at
		for at < len(text) && isPlain[text[at]] {
			at++
		}
		if at == start {
			return false
		}
		words[k] = text[start:at]
	}
	return at == len(text)
}

// isPlain holds the bytes of a word but the colon, which may end "params:".
var isPlain = func() (plain [256]bool) {
	for c := range plain {
		plain[c] = !endsWord[c] && c != ':'
	}
	return plain
}()

// mayBeKeyword reports whether a word could select another form of controlled source. Such words are all letters.
func mayBeKeyword(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return r < 'a' || r > 'z' })
}
