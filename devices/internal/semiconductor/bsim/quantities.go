package bsim

import (
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
)

// The module's variables that are quantities of the operating point.
const (
	reportedByAll = `id vgs vds vbs vth vdsat gm gds gmbs ibd ibs gbd gbs capbd capbs qg qd qs qb
		cgg cgd cgs cgb cdg cdd cds cdb csg csd css csb cbg cbd cbs cbb`
	reportedByBSIM4 = " isub igidl igisl igs igd igb igcs igcd qinv gcrg"
)

func reported(v version) []string {
	if v >= oldestBSIM4 {
		return strings.Fields(reportedByAll + reportedByBSIM4)
	}
	return strings.Fields(reportedByAll)
}

// quantities offers those variables, for all of an element's m copies together, and the version's parameters.
type quantities struct {
	ofModule kit.Parameters
	version  version
	copies   float64
}

func (q quantities) Find(name string) *kit.Offer {
	switch {
	case name == "m":
		return &kit.Offer{Name: name, IsParameter: true, Read: func(float64, []float64) float64 { return q.copies }}
	case q.version.parameter(inModule(name)) != nil:
		return q.ofModule.Find(inModule(name))
	case !slices.Contains(reported(q.version), name):
		return nil
	}
	offer := q.ofModule.Find(name)
	if offer != nil && offer.Unit != "V" {
		readOne := offer.Read
		offer.Read = func(time float64, x []float64) float64 { return q.copies * readOne(time, x) }
	}
	return offer
}

// Names leaves out the hundreds of parameters that only a card gives.
func (q quantities) Names() []string {
	names := append(reported(q.version), "m")
	for _, s := range equations().Symbols {
		if q.version.has(s) && isOwn(s) {
			names = append(names, inDeck(s.Name))
		}
	}
	return names
}
