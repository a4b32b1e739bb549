package waveform

import "testing"

// The spellings are those of ngspice's raw files.
func TestRawNamesOfDeviceQuantities(t *testing.T) {
	for name, want := range map[string]string{
		"@v1[dc]": "v(@v1[dc])", "@i1[dc]": "i(@i1[dc])", "@r1[i]": "i(@r1[i])", "@q.x1.q1[vbe]": "v(@q.x1.q1[vbe])",
		"@r1[resistance]": "v(@r1[resistance])", "@r1[p]": "@r1[p]", "@q1[gm]": "@q1[gm]", "@q1[cpi]": "@q1[cpi]",
		"@n1[x]": "@n1[x]", "@n.x1.n1[i]": "@n.x1.n1[i]", "@r1[i]*2": "@r1[i]*2", "v(a)": "v(a)",
	} {
		got := rawName(name)
		if got != want {
			t.Errorf("%s is written as %s, want %s", name, got, want)
		}
		for _, stored := range []string{name, want} {
			header := Header{Variables: []Variable{{Name: stored}}}
			for _, asked := range []string{name, want} {
				if _, err := header.Index(asked); err != nil {
					t.Error(err)
				}
			}
		}
	}
}
