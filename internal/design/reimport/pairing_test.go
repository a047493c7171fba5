package reimport

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func overlapOf(a, b set) float64 { return share(len(a)-len(a.minus(b)), a, b) }

// pairSlowly scores every pair, and takes the best first.
func pairSlowly(earlier, fresh []*profile, score scorer) map[*profile]*profile {
	type candidate struct {
		was, is *profile
		score   float64
	}
	var candidates []candidate
	for _, was := range earlier {
		for _, is := range fresh {
			common := overlap{overlapOf(was.grants, is.grants), overlapOf(was.holders, is.holders)}
			if points := score(was, is, common); common.grants > 0 && points > 0 {
				candidates = append(candidates, candidate{was, is, points})
			}
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.was.name, b.was.name), cmp.Compare(a.is.name, b.is.name))
	})
	was, taken := map[*profile]*profile{}, map[*profile]bool{}
	for _, c := range candidates {
		if was[c.is] == nil && !taken[c.was] {
			was[c.is], taken[c.was] = c.was, true
		}
	}
	return was
}

func TestRolesArePairedBestFirst(t *testing.T) {
	pairs := 0
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		some := func(of int) set {
			texts := set{}
			for range r.IntN(of) {
				texts[fmt.Sprint(r.IntN(of))] = true
			}
			return texts
		}
		var sides [2][]*profile
		for i := range sides {
			for _, name := range r.Perm(r.IntN(15)) {
				sides[i] = append(sides[i], &profile{name: fmt.Sprint(name), position: []string{"", "a.csv:1"}[r.IntN(2)], grants: some(6), holders: some(3)})
			}
		}
		for _, score := range []scorer{sameMinedRole, sameRenamedRole} {
			got, want := pair(t.Context(), sides[0], sides[1], score), pairSlowly(sides[0], sides[1], score)
			if pairs += len(want); !maps.Equal(got, want) {
				t.Fatalf("seed %d: got %d pairs, which are not the %d wanted", seed, len(got), len(want))
			}
		}
	}
	if pairs < 5000 {
		t.Errorf("only %d pairs were made", pairs)
	}
}

// A permission that everybody has makes every mined role resemble every other.
func TestUnchangedRolesAreNotComparedWithOthers(t *testing.T) {
	const roles = 1000
	var sides [2][]*profile
	for i := range 2 * roles {
		name := fmt.Sprint(i / 2)
		sides[i%2] = append(sides[i%2], &profile{name: name, grants: set{"mail": true, "wiki": true, name: true}})
	}
	scored := 0
	matches := pair(t.Context(), sides[0], sides[1], func(was, is *profile, common overlap) float64 {
		scored++
		return sameMinedRole(was, is, common)
	})
	if len(matches) != roles || scored > 2*roles {
		t.Errorf("%d roles were matched with %d comparisons", len(matches), scored)
	}
}
