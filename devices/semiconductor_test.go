package devices_test

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
)

// roomVt is kT/q at 27 °C.
const roomVt = 1.38064852e-23 * 300.15 / 1.6021766208e-19

// recordedDevice is a block of testdata/semiconductor.txt.
type recordedDevice struct {
	cards string
	rows  [][][]float64 // voltages, currents and perhaps imaginary currents
}

func recordedDevices(t *testing.T) (recorded []recordedDevice) {
	text, err := os.ReadFile("testdata/semiconductor.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, block := range strings.Split(strings.TrimSpace(string(text)), "\n\n")[1:] {
		lines := strings.Split(block, "\n")
		device := recordedDevice{cards: lines[0] + " | " + lines[1]}
		for _, line := range lines[2:] {
			var row [][]float64
			for part := range strings.SplitSeq(line, "|") {
				var values []float64
				for field := range strings.FieldsSeq(part) {
					value, err := strconv.ParseFloat(field, 64)
					if err != nil {
						t.Fatal(err)
					}
					values = append(values, value)
				}
				row = append(row, values)
			}
			device.rows = append(device.rows, row)
		}
		recorded = append(recorded, device)
	}
	return recorded
}

func TestSemiconductorsAgreeWithRecordedNgspice(t *testing.T) {
	for _, device := range recordedDevices(t) {
		for _, row := range device.rows {
			cards := device.cards + " | .options reltol=1e-7"
			for pin, voltage := range row[0] {
				cards += fmt.Sprintf(" | v%d p%[1]d 0 %g ac %g", pin, voltage, []float64{1, 2.3, -0.7, 0.4}[pin])
			}
			op, ac := runCards(t, cards+" | .op"), runCards(t, cards+" | .ac lin 1 10meg 10meg")
			for pin := range row[0] {
				signal := fmt.Sprintf("i(v%d)", pin)
				op.near(signal, op.first(signal), row[1][pin], 2e-5, 1e-13)
				if len(row) > 2 {
					ac.near("the imaginary part of "+signal, imag(ac.phasor(signal)), row[2][pin], 2e-5, 1e-12)
				}
			}
		}
	}
}

// The values are ngspice 39's, with reltol=1e-6 and steps of at most 1 ps.
func TestSemiconductorsSwitchAsInNgspice(t *testing.T) {
	const inverters = "vdd dd 0 5 | vin in 0 pwl(0 0 1n 0 1.3n 5) | .subckt inv a b dd | m1 b a 0 0 n w=4u l=2u ad=10p | m2 b a dd dd p w=8u l=2u ad=20p | .ends" +
		" | x1 in mid dd inv | x2 mid out dd inv | x3 out end dd inv" +
		" | .model n nmos level=%d tox=20n nsub=1e16 vto=.7 cj=.3m cgdo=.3n | .model p pmos level=%[1]d tox=20n nsub=1e16 vto=-.7 uo=250 cj=.3m cgdo=.3n"
	for _, c := range []struct {
		cards       string
		time, value float64
	}{
		{fmt.Sprintf(inverters, 1), 1.4e-09, 0.92055},
		{fmt.Sprintf(inverters, 2), 1.4e-09, 1.6119},
		{fmt.Sprintf(inverters, 3), 1.4e-09, 1.016},
		{"v1 in 0 pwl(0 5 1n 5 2n -5) | r1 in out 1k | d1 out 0 d | .model d d tt=10n cjo=2p rs=1", 9e-09, -3.6104},
		{"v1 dd 0 5 | v2 in 0 pwl(0 5 1n 5 2n 0) | rb in b 10k | rc dd out 1k | q1 out b 0 q | .model q npn tf=.3n tr=6n cje=1p cjc=1p rb=50", 3e-08, 1.9023},
		{"v1 dd 0 5 | rc dd out 10k | rb b 0 100k | q1 out b 0 q ic=.7,3 | .model q npn cje=2p cjc=1p tf=1n rb=10", 5e-09, 3.3827},
		{"v1 dd 0 5 | rd dd out 10k | rg g 0 100k | j1 out g 0 j ic=3,-2 | .model j njf cgs=2p cgd=1p", 5e-09, 4.5683},
		{"v1 dd 0 5 | rd dd out 100k | rg g 0 1meg | m1 out g 0 0 m w=10u l=5u ic=3,2 | .model m nmos vto=.7 tox=20n cgso=1n cgdo=1n cbd=.1p", 2e-09, 0.59618},
		{"v1 dd 0 5 | rc dd out 1k | vb b 0 pwl(0 .7 1n .7 1.2n .8) | q1 out b 0 q | .model q npn tf=1n ptf=60", 2e-09, 3.7736},
	} {
		uic := ""
		if strings.Contains(c.cards, "ic=") {
			uic = "uic"
		}
		b := runCards(t, fmt.Sprintf("%s | .tran %g %g %s", c.cards, c.time/500, 1.1*c.time, uic))
		b.near("v(out)", b.at("v(out)", c.time), c.value, 0.01, 0)
	}
}
