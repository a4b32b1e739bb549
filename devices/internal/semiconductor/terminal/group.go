package terminal

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// Group is a batch of type B that enters the equations with its first
// instance, so that an unused one costs nothing. The zero value is ready.
type Group[B any, P interface {
	*B
	mna.Batch
}] struct {
	Batch B
	group *mna.Group
}

// Join connects one more instance, and returns the batch for the caller to add its data to.
func (g *Group[B, P]) Join(d *kit.Device, pins ...mna.Index) P {
	if g.group == nil {
		g.group = d.Group(P(&g.Batch))
	}
	d.Join(g.group, pins...)
	return &g.Batch
}
