package kubernetes

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// The risk rules ask whether one subject has any right that another lacks, and see only the types
// that a design has. So where an excerpt gives what some subject lacks, a sparse design has a type
// that shows it: a witness. Mostly one of the types that the risks need is one already.

// mostPublic is how many types are spelled out for public subjects, whose findings list what they change.
const mostPublic = 5000

type witnesses struct {
	*cluster
	types   *typeSet
	indexes map[*role]*grantIndex
	lacked  map[lackKey][]grant
	lasting bool // only grants that bear on no risk count, which no fix takes away
}

type lackKey struct {
	whole   *role
	held    string
	lasting bool
}

// grantIndex is the grants of a role without their namespace.
type grantIndex struct {
	inNamespace []grant // those that an excerpt can give, the plainest witnesses first
	exact       map[grant]bool
	wildcards   []grant
}

func (c *cluster) addWitnesses(types *typeSet) {
	w := witnesses{c, types, map[*role]*grantIndex{}, map[lackKey][]grant{}, false}
	bound := map[string][]*role{}
	for _, r := range c.narrowed.list {
		if c.isExcerpt(r) {
			bound[r.namespace] = append(bound[r.namespace], r.whole)
		}
	}
	type rights struct {
		namespace     string
		shared, local []*role // ClusterRoles, and Roles
	}
	outsiders, seen := [][]*role{nil}, map[string]bool{}
	var insiders []rights
	for _, id := range c.identities() {
		c.StopIfEnded()
		held, places := map[string][]*role{}, []string(nil)
		for _, h := range c.holdings(id) {
			if held[h.namespace] == nil && h.namespace != "" {
				places = append(places, h.namespace)
			}
			held[h.namespace] = append(held[h.namespace], h.role)
		}
		if key := namesOf(held[""]); !seen[key] {
			outsiders, seen[key] = append(outsiders, held[""]), true
		}
		for _, namespace := range places {
			in := rights{namespace: namespace, shared: slices.Clip(held[""])}
			for _, r := range held[namespace] {
				if r.whole != nil {
					in.shared = append(in.shared, r.whole)
				} else {
					in.local = append(in.local, r)
				}
			}
			insiders = append(insiders, in)
		}
	}
	w.addForPublic()
	// A fix may cut what a witness of the first kind shows, and a trial must still see what is left.
	for _, w.lasting = range [...]bool{false, true} {
		w.addForOutsiders(outsiders)
		for _, in := range insiders {
			for _, whole := range bound[in.namespace] {
				w.witness(in.namespace, w.lacks(whole, in.shared), in.local)
			}
		}
	}
}

// addForOutsiders is for those who hold nothing in a namespace, and some sets of ClusterRoles everywhere.
func (w witnesses) addForOutsiders(outsiders [][]*role) {
	chosen := map[*role][]grant{}
	for _, r := range w.narrowed.list {
		if !w.isExcerpt(r) {
			continue
		}
		if _, known := chosen[r.whole]; !known {
			var found []grant
			for _, held := range outsiders {
				if !slices.ContainsFunc(found, func(g grant) bool { return !w.anyIncludes(held, g) }) {
					lacked := w.lacks(r.whole, held)
					found = append(found, lacked[:min(1, len(lacked))]...)
				}
			}
			chosen[r.whole] = found
		}
		for _, g := range narrow(chosen[r.whole], r.namespace) {
			w.types.add(g.Target)
		}
	}
}

// addForPublic spells out what anybody at all is given in a namespace or, past the limit, something that it changes.
func (w witnesses) addForPublic() {
	limit := w.types.size + mostPublic
	for _, id := range [...]identity{{name: anonymous}, group(unauthenticated), group(authenticated)} {
		for _, h := range w.holdings(id) {
			if !w.isExcerpt(h.role) {
				continue
			}
			changes := false
			for _, g := range narrow(w.index(h.whole).inNamespace, h.namespace) {
				writes := g.verb == wildcard || slices.Contains(writingVerbs, g.verb)
				if w.types.size < limit || writes && !changes {
					w.types.add(g.Target)
				}
				changes = changes || writes
			}
		}
	}
}

// witness makes sure of a type for one of some grants that none of some Roles has, if there is one.
func (w witnesses) witness(namespace string, grants []grant, local []*role) {
	var first *target
	for _, g := range grants {
		if w.anyIncludes(local, g) {
			continue
		} else if isReview(g.Class) && first != nil {
			break
		}
		if g.Namespace = namespace; w.types.has(g.Target) {
			return
		} else if first == nil {
			first = &g.Target
		}
	}
	if first != nil {
		w.types.add(*first)
	}
}

// lacks returns what a ClusterRole gives in a namespace, and none of some others does.
func (w witnesses) lacks(whole *role, held []*role) []grant {
	key := lackKey{whole, namesOf(held), w.lasting}
	lacked, known := w.lacked[key]
	if !known && !slices.ContainsFunc(held, func(r *role) bool { return slices.Contains(r.lineage(), whole) }) {
		for _, g := range w.index(whole).inNamespace {
			if (!w.lasting || !w.sparse.always[g.Class] && !isReview(g.Class)) && !w.anyIncludes(held, g) {
				lacked = append(lacked, g)
			}
		}
	}
	w.lacked[key] = lacked
	return lacked
}

func (w witnesses) anyIncludes(roles []*role, g grant) bool {
	return slices.ContainsFunc(roles, func(r *role) bool {
		ix := w.index(r)
		return ix.exact[g] || ix.exact[grant{g.In(""), g.verb}] || slices.ContainsFunc(ix.wildcards, func(held grant) bool { return held.includes(g) })
	})
}

func (w witnesses) index(r *role) *grantIndex {
	if ix := w.indexes[r]; ix != nil {
		return ix
	}
	ix := &grantIndex{exact: map[grant]bool{}}
	for _, g := range narrow(r.grants(), "") {
		if ix.exact[g] {
			continue
		} else if ix.exact[g] = true; g.IsPattern() || g.verb == wildcard {
			ix.wildcards = append(ix.wildcards, g)
		}
		if !w.isClusterScoped(g.Class) {
			ix.inNamespace = append(ix.inNamespace, g)
		}
	}
	// The risks do not count a review as a right.
	slices.SortStableFunc(ix.inNamespace, func(a, b grant) int {
		return 2*compareBools(isReview(a.Class), isReview(b.Class)) + compareBools(!w.sparse.always[a.Class], !w.sparse.always[b.Class])
	})
	w.indexes[r] = ix
	return ix
}

func namesOf(roles []*role) string {
	var names []string
	for _, r := range roles {
		names = source.Include(names, r.name)
	}
	slices.Sort(names)
	return strings.Join(names, "\x00")
}
