package wildcard

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestIndexesFindWhatMatchFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	words := func(letters string) (list []string) {
		for range 200 {
			word := make([]byte, random.IntN(6))
			for k := range word {
				word[k] = letters[random.IntN(len(letters))]
			}
			list = append(list, string(word))
		}
		slices.Sort(list)
		list = slices.Compact(list)
		random.Shuffle(len(list), func(j, k int) { list[j], list[k] = list[k], list[j] })
		return list
	}
	names, patterns := words("ab."), words("ab.*?")
	index, set := NewNames(names), Patterns{}
	for _, pattern := range patterns {
		set.Add(pattern)
		var want []int
		for k, name := range names {
			if Match(pattern, name) {
				want = append(want, k)
			}
		}
		if !slices.Equal(index.Matching(pattern), want) {
			t.Errorf("the names that fit %q are not %v", pattern, want)
		}
	}
	for _, name := range names {
		want := slices.DeleteFunc(slices.Sorted(slices.Values(patterns)), func(pattern string) bool { return !Match(pattern, name) })
		if !slices.Equal(slices.Sorted(set.Matching(name)), want) {
			t.Errorf("the patterns that %q fits are not %q", name, want)
		}
	}
}
