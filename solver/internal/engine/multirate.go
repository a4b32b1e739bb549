package engine

import (
	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/mna"
)

// multirate steps the devices between ideal sources apart from the circuit. The transient only notes the
// sources' voltages. Now and then each device catches up in steps of its own, which
// land on the edges of its own two sources and on no others.
type multirate struct {
	drivers  []devices.Driver
	drives   []drive // for each driver, and last for ground
	families []*multirateFamily
	since    float64   // the time that they have reached
	behind   int       // the solutions that have been found since
	patience int       // how many of those there may be
	taken    []float64 // the current that they take from each drive
	failure  *Failure  // which has left them at different times
}

type multirateFamily struct {
	*devices.Followers
	devices  []multirateDevice
	compiled *devices.Equations
	workers  []*laneWorker // one for each thread
}

// multirateDevice is what a device keeps from one catching up to the next.
type multirateDevice struct {
	p, n            int32   // its drives
	step, afterEdge float64 // the length that its error asks for next, and asked for after the last edge
	current         float64
}

// Follow adds the devices that follow the drivers, at the start of the transient.
func (r *Transient) Follow(families []*devices.Followers, drivers []devices.Driver) error {
	if len(families) == 0 {
		return nil
	}
	// Catching up cuts every device's step, so it is rare; but a run stops only there, so not where steps are slow.
	f := &multirate{drivers: drivers, patience: min(1+1<<20/r.system.Size(), 1024), behind: 1, taken: make([]float64, len(drivers)+1)}
	driveOf := map[mna.Index]int32{mna.Ground: int32(len(drivers))}
	for k, d := range drivers {
		driveOf[d.Node()] = int32(k)
		f.drives = append(f.drives, drive{[]line{{from: r.X[d.Node()]}}, r.X[d.Node()]})
	}
	f.drives = append(f.drives, drive{lines: []line{{}}})
	for _, family := range families {
		each := make([]multirateDevice, len(family.Ports))
		for k, port := range family.Ports {
			each[k] = multirateDevice{p: driveOf[port.P], n: driveOf[port.N], step: unlimited, afterEdge: unlimited}
		}
		f.families = append(f.families, &multirateFamily{Followers: family, devices: each})
	}
	r.multirate, r.resting.longest = f, 0 // their currents are added to each solution anew
	if r.spec.UIC {
		return r.catchUp(motionless)
	}
	return r.catchUp(0)
}

// noteDrives follows a step from the time before.
func (r *Transient) noteDrives(before float64, jumped bool) error {
	f, t := r.multirate, r.Time()
	for k := range f.drivers {
		d, voltage := &f.drives[k], r.X[f.drivers[k].Node()]
		if voltage != d.latest || d.lines[len(d.lines)-1].slope != 0 {
			d.note(before, t, voltage, jumped)
		}
	}
	f.behind++
	if f.behind < f.patience && !r.Done() {
		return nil
	}
	return r.CatchUp()
}

// InStep reports whether the multirate devices have reached the present time, as they have when the transient is Done.
func (r *Transient) InStep() bool { return r.multirate == nil || r.multirate.behind == 0 }

// CatchUp brings the multirate devices to the present time, and their currents into X.
func (r *Transient) CatchUp() error {
	if r.InStep() {
		return nil
	}
	return r.catchUp(motionless)
}

// Whole returns the solution with the multirate devices' part in it, even between the times at
// which they catch up. If they fail to, the next Advance or CatchUp tells why.
func (r *Transient) Whole() []float64 {
	if r.multirate == nil {
		return r.X
	}
	_ = r.CatchUp()
	return r.past[0].x
}

// minDevicesPerThread keeps a thread's lanes full.
const minDevicesPerThread = 128

// catchUp settles modes in a step of the given length, where no time is left to pass.
func (r *Transient) catchUp(settling float64) error {
	f := r.multirate
	if f.failure != nil {
		return f.failure
	}
	clear(f.taken)
	for _, family := range f.families {
		if err := r.prepareWorkers(family); err != nil {
			return err
		}
		count, parts := len(family.devices), len(family.workers)
		for k, c := range family.workers {
			c.catchUpSpan = catchUpSpan{drives: f.drives, since: f.since, until: r.Time(), settling: settling, next: k * count / parts, last: (k + 1) * count / parts}
		}
		r.pool.Run(parts, func(_, k int) { family.workers[k].run() })
		for _, c := range family.workers {
			r.counts.OwnSteps += c.steps
			if c.failure != nil {
				f.failure = c.failure
				return c.failure
			}
		}
		for k := range family.devices {
			device := &family.devices[k]
			f.taken[device.p] += device.current
			f.taken[device.n] -= device.current
		}
	}
	for k, d := range f.drivers {
		switch {
		case d.Current == mna.Ground: // it has no unknown, as nothing reads it
		case d.P == mna.Ground:
			r.past[0].x[d.Current] += f.taken[k]
		default:
			r.past[0].x[d.Current] -= f.taken[k]
		}
		f.drives[k].forget(r.Time())
	}
	f.since, f.behind = r.Time(), 0
	return nil
}

// prepareWorkers compiles a family's step, unless its equations are those of the last time.
func (r *Transient) prepareWorkers(family *multirateFamily) error {
	if family.compiled == family.Equations {
		return nil
	}
	lanes, err := compileStep(family.Equations, r.options.RelTol*r.options.TrTol/defaultTrTol)
	if err != nil {
		return err
	}
	family.compiled, family.workers = family.Equations, []*laneWorker{newLaneWorker(family, lanes)}
	for len(family.workers) < min(r.pool.Threads(), len(family.devices)/minDevicesPerThread) {
		family.workers = append(family.workers, newLaneWorker(family, lanes.Another()))
	}
	return nil
}

// save keeps multirate devices that are in step, or have failed. Their states belong to the System.
func (f *multirate) save() (restore func()) {
	since, behind, failure, lines := f.since, f.behind, f.failure, make([]line, len(f.drives))
	for k := range lines {
		lines[k] = f.drives[k].lines[0]
	}
	restores := []func(){func() {
		f.since, f.behind, f.failure = since, behind, failure
		for k, l := range lines {
			f.drives[k] = drive{append(f.drives[k].lines[:0], l), l.from}
		}
	}}
	for _, family := range f.families {
		restores = append(restores, mna.Saved(family.devices))
	}
	return mna.Together(restores...)
}
