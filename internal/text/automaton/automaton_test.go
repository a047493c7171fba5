package automaton

import (
	"errors"
	"slices"
	"testing"
)

func compiled(t *testing.T, expressions ...string) (all []*Automaton) {
	t.Helper()
	for _, text := range expressions {
		a, err := Compile(text)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, a)
	}
	return all
}

func TestAWitnessIsTheShortestNameInsideAndNotOutside(t *testing.T) {
	all := compiled(t, `^a+$`, `^a{1,3}$`)
	if name, found, err := Witness(all[:1], all[1]); name != "aaaa" || !found || err != nil {
		t.Errorf("got %q, %v, %v", name, found, err)
	}
	if name, found, err := Witness(all[1:], all[0]); found || err != nil {
		t.Errorf("got %q, %v, where there is none", name, err)
	}
}

func TestAPartitionHasANameForEachChoiceThatCanMatch(t *testing.T) {
	all := compiled(t, `^[a-z]+$`, `^(png|jpg)$`, `^p`, `^[0-9]`)
	if names, err := Partition(all[0], all[1:]...); !slices.Equal(names, []string{"a", "p", "jpg", "png"}) || err != nil {
		t.Errorf("got %q, %v", names, err)
	}
	all = compiled(t, `^[ab]+$`, `a.{30}$`)
	if names, err := Partition(all[0], all[1]); !slices.Equal(names, []string{"a"}) || !errors.Is(err, errIntricate) {
		t.Errorf("past the bounds, got %q, %v", names, err)
	}
}
