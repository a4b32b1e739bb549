package waveform

import (
	"slices"
	"strings"
)

// What a table or an archive does not record is told from the names of its signals.

func isFrequency(name string) bool { return name == "frequency" || name == "freq" || name == "freq." }

// putAxisFirst moves a time or a frequency that was saved after a signal.
func (p *Plot) putAxisFirst() {
	axis := slices.IndexFunc(p.Variables, func(v Variable) bool { return v.Name == "time" || isFrequency(v.Name) })
	first := p.Variables[0].Name
	if axis < 1 || p.Len() < 2 || first == "run" || strings.Contains(first, "sweep") || !slices.IsSorted(p.Real[axis]) {
		return
	}
	moveFirst(p.Variables, axis)
	moveFirst(p.Real, axis)
	if p.Imag != nil {
		moveFirst(p.Imag, axis)
	}
}

func moveFirst[T any](list []T, k int) {
	moved := list[k]
	copy(list[1:], list[:k])
	list[0] = moved
}

// nameByAxis names the analysis for a format that does not record it.
func (p *Plot) nameByAxis() {
	switch axis := &p.Variables[0]; {
	case axis.Name == "time":
		p.Name = Transient
	case isFrequency(axis.Name):
		p.Name, axis.Name, axis.Unit = AC, "frequency", "Hz"
		if _, err := p.Index("onoise_spectrum"); err == nil {
			p.Name = NoiseSpectrum
		}
	case axis.Name == "transfer_function" && p.Len() == 1:
		p.Name = TransferFunction
	case strings.HasPrefix(axis.Name, "onoise_total") && p.Len() == 1:
		p.Name = IntegratedNoise
	case strings.Contains(axis.Name, "-sweep"):
		p.Name = DCSweep
	case p.Len() == 1:
		p.Name = OperatingPoint
	default:
		p.Name = DCSweep
	}
}

// unitOf tells a unit by a signal's name, for a format that does not record it.
func unitOf(name string) string {
	if name == "" {
		return ""
	} else if name[0] == '@' {
		name = name[strings.LastIndexByte(name, '[')+1:]
	} else if strings.Contains(name, "(") && strings.IndexByte(name, ')') == len(name)-1 {
		name = name[:strings.IndexByte(name, '(')+1]
	}
	switch name {
	case "time":
		return "s"
	case "v(", "vm(", "vr(", "vi(", "v]", "v-sweep":
		return "V"
	case "i(", "ir(", "ii(", "id(", "ig(", "is(", "ic(", "ib(", "ie(", "ix(", "i]", "id]", "ic]", "ib]", "current]", "i-sweep":
		return "A"
	case "r]", "res-sweep":
		return "Ω"
	case "g]":
		return "S"
	case "p]", "power]":
		return "W"
	case "vdb(", "idb(":
		return "dB"
	case "temp-sweep":
		return "°C"
	}
	return ""
}
