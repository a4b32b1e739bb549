package netlist

import (
	"io"
	"os"
	"slices"
	"strings"
)

// headLength is how far into a file the mark of its encryption is sought.
const headLength = 8 << 10

// encryptionMarks start a line in a file that HSPICE, LTspice or PSpice has encrypted.
var encryptionMarks = []string{".prot randkey", ".prot freelib", ".prot custom", ".prot ddl", "* ltspice encrypted file", "$cdnencstart"}

func isEncrypted(text string) bool {
	for line := range strings.Lines(text[:min(len(text), headLength)]) {
		starts := func(mark string) bool { return len(line) >= len(mark) && strings.EqualFold(line[:len(mark)], mark) }
		if slices.ContainsFunc(encryptionMarks, starts) {
			return true
		}
	}
	return false
}

// headOf returns the first bytes of an ordinary file, or none.
func headOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, headLength))
	return string(head)
}
