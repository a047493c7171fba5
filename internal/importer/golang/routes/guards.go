package routes

import (
	"cmp"
	"go/ast"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// requirement is a list of atoms about the caller, of which one must hold.
type requirement struct {
	atoms []int32
	when  string
}

var limitedWords = wordsOf("guest restricted readonly viewer visitor limited reader")

const someRequests = "some requests"

// guards returns the guards that a condition of success amounts to, and the tests behind them.
// Entry is the condition under which the request gets to the handler.
func (m *machine) guards(entry, ok cond) (guards []*model.Guard, checks []ast.Node) {
	r := m.request
	found, barred := m.requirements(ok)
	if slices.ContainsFunc(found, func(needed requirement) bool { return needed.when != "" }) {
		found = m.promote(found, entry)
	}
	if r.repeats() {
		// Each run of the handler has facts of its own, which makes the ways past a wrapper seem to differ.
		others := slices.Clone(found)
		found = slices.DeleteFunc(found, func(needed requirement) bool {
			return needed.when == someRequests && slices.ContainsFunc(others, func(other requirement) bool { return other.when == "" && isSubset(needed.atoms, other.atoms) })
		})
	}
	type placed struct {
		guard *model.Guard
		test  int
	}
	var all []placed
	for _, needed := range found {
		if needed.when != "" && needed.atoms[0] == signedInFact && slices.ContainsFunc(found, func(other requirement) bool { return other.when == needed.when && other.atoms[0] != signedInFact }) {
			continue // a role is asked for as well
		}
		g := m.guardOf(needed)
		at, index := m.siteOf(needed)
		if g.Name == "" {
			g.Name = at.name
		}
		g.Source = source.Place(m.position(at.pos))
		all = append(all, placed{g, index})
		for _, t := range r.tests {
			if t.node != nil && slices.ContainsFunc(t.atoms, func(a int32) bool { return slices.Contains(needed.atoms, a) }) && (needed.atoms[0] != signedInFact || len(t.atoms) == 1) {
				checks = source.Include(checks, ast.Node(t.node))
			}
		}
	}
	for _, a := range barred {
		at, index := m.siteOf(requirement{atoms: []int32{a}})
		all = append(all, placed{&model.Guard{Name: at.name, Roles: []string{"not " + r.atoms[a].name}, Source: source.Place(m.position(at.pos))}, index})
	}
	slices.SortStableFunc(all, func(a, b placed) int { return cmp.Compare(a.test, b.test) })
	for _, p := range all {
		if p.guard.Object == "" && slices.ContainsFunc(all, func(other placed) bool {
			return other.guard.Object != "" && other.guard.When == p.guard.When && asksSame(other.guard, p.guard)
		}) {
			continue
		}
		guards = append(guards, p.guard)
	}
	return guards, checks
}

func (m *machine) guardOf(needed requirement) *model.Guard {
	g := &model.Guard{When: needed.when}
	for _, a := range needed.atoms {
		switch about := m.request.atoms[a]; about.kind {
		case signedInAtom:
			return &model.Guard{Admits: model.AdmitsSignedIn, When: needed.when}
		case roleAtom:
			g.Roles = append(g.Roles, about.name)
		case ownerAtom:
			if g.Compares = ""; g.Admits == "" { // with a second way to own it, it is not just that comparison
				g.Admits, g.Compares = model.AdmitsOwner, about.subject
			}
			if about.object != nil && g.Object == "" {
				if g.Object = m.TypeName(about.object.object); g.Object == "" {
					g.Compares = ""
				}
			}
		case givenAtom:
			g.Name, g.Roles, g.Digest = about.guard.Name, append(g.Roles, about.guard.Roles...), g.Digest+about.guard.Digest
			g.Compares, g.Admits = "", cmp.Or(about.guard.Admits, g.Admits)
		}
	}
	if g.Admits != model.AdmitsOwner {
		g.Object, g.Compares = "", ""
	}
	// A role adds nothing beside a lower bound of the same rank, or beside the name that a policy has for it.
	all := slices.Clone(g.Roles)
	g.Roles = slices.DeleteFunc(g.Roles, func(role string) bool {
		return slices.ContainsFunc(all, func(other string) bool {
			return m.request.outranks(role, other) || m.request.enforced > 0 && strings.HasSuffix(role, "="+other)
		})
	})
	slices.Sort(g.Roles)
	return g
}

// siteOf finds the check that enforces a requirement: in the first stage that no request
// passes without it, the test that covers most of it and leads to the answer.
func (m *machine) siteOf(needed requirement) (at site, order int) {
	r, met := m.request, never
	for _, a := range needed.atoms {
		if met = m.or(met, m.variable(a)); r.atoms[a].kind == givenAtom {
			at = r.atoms[a].site
		}
	}
	blocking := slices.IndexFunc(r.stages, func(s *stage) bool { return s.reach != never && m.implies(s.reach, met) })
	guarded := slices.IndexFunc(r.handlers, func(c *candidate) bool {
		return !slices.ContainsFunc(r.handlers, func(run *candidate) bool { return run.function == c.function && !m.implies(run.reach, met) })
	})
	best, most := -1, 0
	for i, t := range r.tests {
		if best >= 0 && guarded > 0 && t.handlers > guarded && t.stage == len(r.stages)-1 {
			break // a wrapper has seen to it
		}
		covered := 0
		for _, a := range t.atoms {
			if slices.Contains(needed.atoms, a) {
				covered++
			}
		}
		if covered > 0 && t.stage == blocking {
			covered += len(needed.atoms)
		}
		if covered > most || covered == most && covered > 0 && !r.tests[best].decides {
			best, most = i, covered
		}
	}
	switch {
	case at.name != "":
		return at, max(best, 0)
	case best < 0:
		return r.stages[max(blocking, 0)].site, 0
	}
	t := r.tests[best]
	if s := r.stages[t.stage]; !s.isHandler && s.site.name != "" && t.node != nil {
		return site{s.site.name, t.site.pos}, best
	}
	return t.site, best
}
