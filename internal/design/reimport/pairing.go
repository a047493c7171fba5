package reimport

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/stop"
)

// overlap says what two roles have in common, each as the size of the intersection over that of the union.
type overlap struct{ grants, holders float64 }

// scorer says how well a fresh role continues an earlier one; 0 is no match.
// Roles with equal grants must match better than any others, or not at all.
type scorer func(was, is *profile, common overlap) float64

// pair matches earlier roles with fresh ones that share a grant: the best scores first, and
// equal ones in the order of the names. It returns the earlier role of each fresh one.
func pair(ctx context.Context, earlier, fresh []*profile, score scorer) map[*profile]*profile {
	// Most roles are unchanged, and need not be compared with all that share a common grant.
	groups := map[string][2][]*profile{}
	for side, profiles := range [...][]*profile{earlier, fresh} {
		for _, p := range profiles {
			key := strings.Join(slices.Sorted(maps.Keys(p.grants)), "\n")
			group := groups[key]
			group[side] = append(group[side], p)
			groups[key] = group
		}
	}
	p := pairing{ctx: ctx, score: score, partners: map[*profile]*profile{}}
	for _, group := range groups {
		p.match(group[0], group[1])
	}
	p.match(earlier, fresh)
	was := map[*profile]*profile{}
	for _, is := range fresh {
		if partner := p.partners[is]; partner != nil {
			was[is] = partner
		}
	}
	return was
}

type pairing struct {
	ctx      context.Context
	score    scorer
	partners map[*profile]*profile // both ways
}

// match pairs the roles that have no partner yet. Two roles that are each other's best match are
// a pair whatever the others do. Going from each role to its best match leads to two such, so it
// takes a few searches for each role, and no list of all the pairs, which may be many millions.
func (p *pairing) match(earlier, fresh []*profile) {
	sides := [...]*side{p.newSide(earlier), p.newSide(fresh)}
	scores := [...]scorer{p.score, func(is, was *profile, common overlap) float64 { return p.score(was, is, common) }}
	for start := range sides[0].roles {
		for chain := []int{start}; len(chain) > 0 && !sides[0].taken[start]; {
			stop.If(p.ctx)
			last := len(chain) - 1
			own, other := sides[last%2], sides[1-last%2]
			role := own.roles[chain[last]]
			switch best := other.bestFor(role, scores[last%2]); {
			case best < 0:
				chain = chain[:last]
			case last > 0 && best == chain[last-1]:
				own.taken[chain[last]], other.taken[best] = true, true
				p.partners[role], p.partners[other.roles[best]] = other.roles[best], role
				chain = chain[:last-1]
			default:
				chain = append(chain, best)
			}
		}
	}
}

// side is the earlier roles or the fresh ones, in the order of their names.
type side struct {
	roles            []*profile
	taken            []bool
	granting, heldBy map[string][]int // positions in roles

	// Scratch counts of what each role shares with another, and the roles that share a grant.
	grants, holders, sharing []int
}

func (p *pairing) newSide(all []*profile) *side {
	roles := slices.DeleteFunc(slices.Clone(all), func(role *profile) bool { return p.partners[role] != nil })
	slices.SortFunc(roles, func(a, b *profile) int { return strings.Compare(a.name, b.name) })
	n := len(roles)
	s := &side{roles: roles, taken: make([]bool, n), granting: map[string][]int{}, heldBy: map[string][]int{}, grants: make([]int, n), holders: make([]int, n)}
	for i, role := range roles {
		for grant := range role.grants {
			s.granting[grant] = append(s.granting[grant], i)
		}
		for holder := range role.holders {
			s.heldBy[holder] = append(s.heldBy[holder], i)
		}
	}
	return s
}

// bestFor returns the position of the free role that best matches one of the other side, or -1.
func (s *side) bestFor(role *profile, score scorer) int {
	s.sharing = s.sharing[:0]
	for grant := range role.grants {
		for _, i := range s.granting[grant] {
			if s.grants[i]++; s.grants[i] == 1 {
				s.sharing = append(s.sharing, i)
			}
		}
	}
	for holder := range role.holders {
		for _, i := range s.heldBy[holder] {
			if s.grants[i] > 0 {
				s.holders[i]++
			}
		}
	}
	best, highest := -1, 0.0
	for _, i := range s.sharing {
		if other := s.roles[i]; !s.taken[i] {
			common := overlap{share(s.grants[i], role.grants, other.grants), share(s.holders[i], role.holders, other.holders)}
			if points := score(role, other, common); points > highest || points == highest && i < best {
				best, highest = i, points
			}
		}
		s.grants[i], s.holders[i] = 0, 0
	}
	return best
}

// share returns the size of two sets' intersection over that of their union.
func share(shared int, a, b set) float64 {
	return float64(shared) / float64(max(1, len(a)+len(b)-shared))
}
