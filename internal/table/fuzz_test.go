package table

import "testing"

// FuzzParse reads any text as every kind of table. It must be refused, or give a full rectangle of finite numbers.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"Wafer 7\ntime (ms);v;notes\ns;V\n1,5;2k;x\n", ",0,1\n0,\"1,000.5\",3\n1,2,4\n", "# t v\n+0 0\n(1, 2) 3 4\n", "\"a\" \"b\"\n\"1\" 2 3\n\nc\n4\n",
		"WL,BL1,BL2\n1,1e-4,2\n2,\"a\nb\",3\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if pairs, err := ParsePairs(text); err == nil && (len(pairs.Values)%2 != 0 || len(pairs.Words) != len(pairs.Values)) {
			t.Errorf("the pairs are %v", pairs)
		}
		for _, options := range []Options{{}, {Width: 2}, {Named: true}, {Named: true, NeedsNames: true}} {
			tables, _ := ParseAll(text, options)
			for _, table := range tables {
				values, err := table.Values()
				if err == nil && (len(values) == 0 || len(values)%table.Columns != 0 || table.Names != nil && len(table.Names) != table.Columns) {
					t.Errorf("%d columns named %q have the values %v", table.Columns, table.Names, values)
				}
				for _, value := range values {
					if !isFinite(value) {
						t.Errorf("a value is %v", value)
					}
				}
			}
		}
	})
}
