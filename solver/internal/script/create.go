package script

import "github.com/pinch-sim/pinch/internal/safefile"

// Create starts to replace a file that a card of the deck names, if a script may write it.
func (s *Session) Create(path string) (*safefile.File, error) { return s.open(path, false) }
