package sweep

import (
	"bytes"
	"crypto/sha256"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/safefile"
)

// A deck's script may load files, whose names are known only as it runs. The journal
// has a frame for each, before the row of the first run that read it.

// loadedFile is one version of such a file. One that could not be read counts as empty.
type loadedFile struct {
	path string
	sum  [sha256.Size]byte
}

// noteLoaded is a safefile.Witness.
func (j *journal) noteLoaded(path string, contents []byte) {
	file := loadedFile{path, sha256.Sum256(contents)}
	j.noting.Lock()
	defer j.noting.Unlock()
	if j.loaded[file] {
		return
	}
	j.loaded[file] = true
	frame := appendText(startFrame(nil, loadedFrame), path)
	_, _ = j.write(append(frame, file.sum[:]...)) // after a failure, the run's row fails too
}

// checkLoaded refuses a journal whose frame tells of a file that is no longer the same.
func checkLoaded(journal string, frame []byte) error {
	d := decoder{rest: frame[frameStart:]}
	path := d.text()
	var contents []byte
	if !safefile.IsStream(path) {
		contents, _ = memory.ReadFile(path)
	}
	sum := sha256.Sum256(contents)
	if !bytes.Equal(sum[:], d.rest) {
		return refuseJournal(journal, path+" has changed")
	}
	return nil
}
