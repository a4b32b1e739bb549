package synapse

import (
	"errors"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/mna"
)

func (s *sides) retune(to sides) {
	s.pre.Retune(to.pre)
	s.post.Retune(to.post)
}

func (b *stdpBatch) Save() (restore func()) {
	longestStep := b.longestStep
	return mna.Together(b.Clock.Save(), func() { b.longestStep = longestStep }, spike.SaveAll(b.synapses, func(s *stdp) {
		s.traces[preSide].Detach()
		s.traces[postSide].Detach()
	}))
}

func (b *stdpBatch) control(models *kit.Models[stdpParams], instance int, unknown mna.Index) kit.Control {
	starts := []string{"phi0", "w0", "r0"}
	return kit.Control{
		States: []string{"phi", "w", "r", "g"}, Starts: starts,
		SetState: func(d *kit.Device, state string, value float64, set kit.StateSetter) error {
			d.StartFrom(state, value, starts)
			s, p, err := readSTDP(d, models)
			if err == nil {
				value, err = p.initialState(d, &s.weight)
			}
			if err == nil {
				b.synapses[instance].inward = 0
				set(unknown, value)
			}
			return err
		},
		Retune: func(d *kit.Device) error {
			to, p, err := readSTDP(d, models)
			if err != nil {
				return err
			}
			s := &b.synapses[instance]
			s.weight, s.port, s.km = to.weight, to.port, to.km
			s.retune(to.sides)
			for k := range s.traces {
				s.traces[k].Retune(to.traces[k])
			}
			if s.ownTraces {
				b.longestStep = min(b.longestStep, p.LongestStep())
			}
			return nil
		},
	}
}

func (b *secondOrderBatch) Save() (restore func()) {
	return mna.Together(b.Clock.Save(), mna.Saved(b.synapses))
}

func (b *secondOrderBatch) control(models *kit.Models[secondOrderParams], instance int, unknown mna.Index) kit.Control {
	starts := []string{"g0", "r0"}
	return kit.Control{
		States: []string{"gs", "r", "g"}, Starts: starts,
		SetState: func(d *kit.Device, state string, value float64, set kit.StateSetter) error {
			if state == "gs" {
				d.Override("g0", value, starts...)
			} else {
				d.StartFrom(state, value, starts)
			}
			var p secondOrderParams
			err := models.Instance(d, &p)
			if err == nil {
				value, err = p.initialState(d)
			}
			if err == nil {
				b.synapses[instance].before = value
				set(unknown, value)
			}
			return err
		},
		Retune: func(d *kit.Device) error {
			p, s := new(secondOrderParams), &b.synapses[instance]
			if err := models.Instance(d, p); err != nil {
				return err
			}
			least, most := p.limits()
			low, high := s.params.limits()
			if low != least || high != most {
				return errors.New("it sets the range of the state, which cannot be changed in place")
			}
			s.params, s.m0 = p, p.M0
			s.retune(p.sides(d))
			return nil
		},
	}
}
