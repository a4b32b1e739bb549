// Package semiconductor gathers SPICE's diode and transistors. Each has a
// package below this one; junction holds the physics that they share.
package semiconductor

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/bjt"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/diode"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/jfet"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/mosfet"
)

// Types describes the semiconductor models.
var Types = []kit.Type{diode.Type, mosfet.Type, bjt.Type, jfet.Type, mosfet.Power}
