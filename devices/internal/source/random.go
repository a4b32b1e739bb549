package source

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/stepping"
)

// stream is an endless list of random numbers, any of which can be read at any time.
type stream [2]uint64

// at returns a generator for the draws of item k.
func (s stream) at(k int64, state *rand.PCG) rand.Rand {
	state.Seed(s[0]^mix(uint64(k)), s[1]+mix(^uint64(k)))
	return *rand.New(state)
}

// mix is the finaliser of SplitMix64 (Steele, Lea and Flood), which makes neighbouring numbers unlike.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// dice are the random numbers of one source. They depend on the seed, the sample, the
// source's name and the number of the run in a script, and on nothing else in the deck.
type dice struct {
	key    string
	silent bool // all is nominal
	state  rand.PCG
}

func newDice(d *kit.Device) dice {
	return dice{key: fmt.Sprint(d.Options.Seed, " ", d.Options.Sample, " ", d.Circuit.ElementName(d.ID)), silent: d.Options.Sample == 0}
}

// stream returns the numbers for one purpose in one run.
func (d *dice) stream(purpose string, run int) stream {
	hash := sha256.Sum256(fmt.Append(nil, d.key, " ", purpose, " ", run))
	return stream{binary.LittleEndian.Uint64(hash[:]), binary.LittleEndian.Uint64(hash[8:])}
}

func (d *dice) normal(s stream, k int64) float64 {
	r := s.at(k, &d.state)
	return r.NormFloat64()
}

func (d *dice) exponential(s stream, k int64) float64 {
	r := s.at(k, &d.state)
	return r.ExpFloat64()
}

// random is a waveform that is drawn.
type random interface {
	waveform
	// draw chooses the numbers of a run, or none if silent.
	draw(run int, silent bool)
	// add adds the source's DC value.
	add(dc float64)
}

// mostChanges bounds the times that a random waveform asks a run to land on, far beyond what would end in a day.
const mostChanges = 1e11

// checkChanges refuses a waveform that changes so often.
func checkChanges(interval, stop float64) *stepping.Finding {
	if stop/interval > mostChanges {
		return &stepping.Finding{Refuses: true, Cause: fmt.Errorf("its noise changes %.2g times in this run, and each change takes a step; choose a longer time between them", stop/interval)}
	}
	return nil
}

// Draw gives the random waveforms the numbers of a script's run, counted from 0, or their nominal values if silent.
func (b *Sources) Draw(run int, silent bool) {
	for _, s := range b.sources {
		if wave, ok := s.wave.(random); ok {
			wave.draw(run, silent)
		}
	}
}

// recurrence is a sequence in which each value follows from those before. Only the latest are
// kept, so that memory does not grow with time; an earlier one is worked out again from the start.
type recurrence struct {
	next   func(k int64) float64 // called for 0, 1, 2 and so on
	count  int64
	latest [64]float64
}

func (r *recurrence) at(k int64) float64 {
	const kept = int64(len(r.latest))
	if k < r.count-kept {
		r.count = 0
	}
	for ; r.count <= k; r.count++ {
		r.latest[r.count%kept] = r.next(r.count)
	}
	return r.latest[k%kept]
}

// grid is the times start + k·step.
type grid struct{ start, step float64 }

func (g grid) time(k int64) float64 { return g.start + float64(k)*g.step }

// reached returns the first k, from 0 on, whose time is not before t.
func (g grid) reached(t float64) int64 {
	k := int64(min(max(math.Ceil((t-g.start)/g.step), 0), 1<<62))
	if k > 0 && g.time(k-1) >= t {
		return k - 1
	}
	if g.time(k) < t {
		return k + 1
	}
	return k
}

// after returns the first of the times that is after t.
func (g grid) after(t float64) float64 { return g.time(g.reached(math.Nextafter(t, never))) }
