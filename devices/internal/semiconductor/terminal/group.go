package terminal

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// Group is a batch that joins the equations with its first instance, so that an unused one costs nothing.
type Group[B mna.Batch] struct {
	Batch B
	group *mna.Group
}

// Join connects one more instance. The caller adds its data to the batch.
func (g *Group[B]) Join(d *kit.Device, pins ...mna.Index) {
	if g.group == nil {
		g.group = d.Group(g.Batch)
	}
	d.Join(g.group, pins...)
}
