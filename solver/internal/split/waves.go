package split

import "github.com/pinch-sim/pinch/solver/internal/lu/order"

// The links of a wave have no unknown in common, so threads may share them. Links that
// do have one keep their order from wave to wave, so every sum is the same as on one thread.

// waveChunk is how many links one thread takes at a time.
const waveChunk = 1 << 13

// span is the links from one up to another.
type span struct{ from, to int }

// inWaves sorts the links by their waves, and returns those.
func inWaves(links []plannedLink, vertices int) (waves []span) {
	waveOf, free := make([]int32, len(links)), make([]int32, vertices) // the first wave that may touch each vertex
	count := int32(0)
	for k := range links {
		l := &links[k]
		wave := max(free[l.vertex], free[l.sides[0]], free[l.sides[1]])
		waveOf[k], count = wave, max(count, wave+1)
		free[l.vertex], free[l.sides[0]], free[l.sides[1]] = wave+1, wave+1, wave+1
	}
	grouped := order.Group(waveOf, int(count))
	for wave := range count {
		waves = append(waves, span{int(grouped.Start[wave]), int(grouped.Start[wave+1])})
	}
	place := order.Inverse(grouped.Adj)
	for k := range links {
		for int(place[k]) != k {
			to := place[k]
			links[k], links[to] = links[to], links[k]
			place[k], place[to] = place[to], to
		}
	}
	return waves
}

// eachLink runs a task on all links of a wave.
func (s *Solver) eachLink(wave span, run func(*Solver, span)) {
	s.job.wave, s.job.runLinks = wave, run
	s.pool.Run((wave.to-wave.from+waveChunk-1)/waveChunk, s.linkTask)
}

func (s *Solver) runChunkOfWave(k int) {
	from := s.job.wave.from + k*waveChunk
	s.job.runLinks(s, span{from, min(from+waveChunk, s.job.wave.to)})
}
