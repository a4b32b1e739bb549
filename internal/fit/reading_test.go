package fit

import (
	"fmt"
	"math"
	"testing"
)

func TestInstrumentTables(t *testing.T) {
	for _, c := range []struct {
		header            string
		spec              Spec
		current           func(amps float64) float64
		hasTime           bool
		analysis, remarks string
	}{
		{header: "Time,Voltage,Current", hasTime: true, remarks: `Voltage drives v1\n.*Current against -i\(v1\)`},
		{header: "Smu1.Time[1][1],Smu1.V[1][1],Smu1.I[1][1]", hasTime: true},
		{header: "t (s),V(V),I (mA)", hasTime: true, current: func(i float64) float64 { return 1e3 * i }},
		{header: "time_s,bias_V,current_uA", hasTime: true, current: func(i float64) float64 { return 1e6 * i }},
		{header: "time,v(in),i(v1)", hasTime: true, spec: Spec{Drives: []Binding{{Name: "v1"}}}, remarks: "has the other sign"},
		{header: "", hasTime: true, spec: Spec{Drives: []Binding{{Name: "v1"}}}, remarks: "column 2 drives v1"},
		{header: "V1,absI", spec: Spec{Dwell: 0.01, Log: true}, current: math.Abs, remarks: `10 ms apart\n.*against \|i\(v1\)\|`},
		{header: "V,I", analysis: ".tran 1m 4", remarks: "100 ms apart"},
		{header: "V,I", analysis: ".op", remarks: "DC sweep"},
		{header: "a,b", spec: Spec{Dwell: 1, Drives: []Binding{{"v1", "A"}}, Columns: []Binding{{"@r1[i]", "2"}}}},
	} {
		t.Run(c.header, func(t *testing.T) {
			table := tableOf(c.header, 41, func(u float64) []float64 {
				row := []float64{1000 + u, triangle(u), triangle(u) / 2e3}
				if c.current != nil {
					row[2] = c.current(row[2])
				}
				if !c.hasTime {
					return row[1:]
				}
				return row
			})
			fitTexts(t, resistor+"\n"+c.analysis, c.spec, "r1=100:100k", table).finds(t, 0.003, 2e3).says(t, c.remarks)
		})
	}
}

func TestAStartThatTheModelRefuses(t *testing.T) {
	table := tableOf("time,v(nv),I", 41, func(u float64) []float64 { return []float64{u, triangle(u), triangle(u) / 20e3} })
	deck := "V1 nv 0\nN1 nv 0 m\n.model m hp(ron=5k roff=4k x0=0 freeze=1)"
	fitTexts(t, deck, Spec{Drives: []Binding{{Name: "v1"}}}, "m[roff]=1k:1meg", table).finds(t, 0.003, 20e3)
}

func TestCurrentDrive(t *testing.T) {
	table := tableOf("I,V", 41, func(u float64) []float64 { return []float64{1e-3 * triangle(u), 2 * triangle(u)} })
	fitTexts(t, "I1 0 a\nR1 a 0 10k\n.op", Spec{}, "r1=100:100k", table).finds(t, 0.003, 2e3)
}

// The limit is simulated, so the capacitor charges at 1 mA. Clipping the current afterwards would give another curve.
func TestCompliance(t *testing.T) {
	table := tableOf("time,V,I", 61, func(u float64) []float64 {
		return []float64{6e-3 * u, 3, 1e-3 * min(math.Exp(2-6*u), 1)}
	})
	deck := "V1 in 0\nR1 in out 3k\nC1 out 0 0.3u ic=0\n.tran 1m 6m uic"
	fitTexts(t, deck, Spec{Compliance: []float64{1e-3, 1}}, "r1=200:5k c1=0.2u:5u", table).finds(t, 0.01, 1e3, 1e-6)

	level := "V,I\n"
	for volts := range 21 {
		level += fmt.Sprintf("%d,%dm\n", volts, min(volts, 10))
	}
	fitTexts(t, resistor+"\n.op", Spec{Starts: 1}, "r1=100:100k", level).says(t, "I stays at 10 mA .* line 16; .*--compliance", "more than noise")
}

func TestAnalyses(t *testing.T) {
	t.Run("a script's transient", func(t *testing.T) {
		fitTexts(t, filter+".control\ntran 1m 5m uic\nplot out\n.endc", Spec{}, "r=100:100k", tableOf("time,out", 41, charging)).finds(t, 0.01, 1e3)
	})
	t.Run("ac", func(t *testing.T) {
		table := tableOf("frequency,vm(out)", 41, func(u float64) []float64 {
			f := math.Pow(1e4, u)
			return []float64{f, 1 / math.Hypot(1, 2*math.Pi*f*1e-3)}
		})
		fitTexts(t, filter+".ac dec 1 1 10", Spec{}, "r=100:100k", table).finds(t, 0.01, 1e3)
	})
	t.Run("dc at two temperatures", func(t *testing.T) {
		at := func(celsius float64) string {
			return tableOf("v1,temp,i(v1)", 21, func(u float64) []float64 { return []float64{u, celsius, -u / (2e3 * (1 + 4e-3*(celsius-27)))} })
		}
		fitTexts(t, "V1 a 0\nR1 a 0 1k tc1=1m\n.dc v1 0 1 1", Spec{}, "r1=100:10k r1[tc1]=0:20m", at(27), at(127)).finds(t, 0.02, 2e3, 4e-3).says(t, "temp is set to 127")
	})
	t.Run("a table of runs", func(t *testing.T) {
		table := tableOf("c,half", 12, func(u float64) []float64 { return []float64{1e-6 * (1 + u), 1e-3 * (1 + u) * math.Ln2} })
		fitTexts(t, filter+".tran 0.1m 10m uic\n.meas tran half when v(out)=0.5", Spec{}, "r=100:100k", table).finds(t, 0.01, 1e3).says(t, "of which [1-9]\\d* failed")
	})
	t.Run("a long table", func(t *testing.T) {
		fitTexts(t, filter+".tran 1m 5m uic", Spec{Starts: 1}, "r=100:100k", tableOf("time,v(out)", 3000, charging)).finds(t, 6e-4, 1e3)
	})
}
