package routes

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// settle removes from the condition of success what does not depend on the request or the
// caller: lookups succeed where they can, and settings are as strict as leaves a way through.
// Signing up is taken as switched on.
func (m *machine) settle(ok cond) cond {
	if lucky := m.assume(ok, func(a int32) (bool, bool) { return true, m.kindOf(a) == luckAtom }); m.powerful(lucky) != never {
		ok = lucky
	}
	ok = m.exists(ok, func(a int32) bool { return m.request.atoms[a].invites })
	for _, a := range m.support(ok) {
		kind := m.kindOf(a)
		if kind != luckAtom && kind != settingAtom {
			continue
		}
		no, yes := m.fixed(ok, a, false), m.fixed(ok, a, true)
		options := []cond{yes, no}
		if kind == settingAtom {
			options = m.stricter(no, yes)
		}
		if i := slices.IndexFunc(options, func(c cond) bool { return m.powerful(c) != never }); i >= 0 {
			ok = options[i]
		}
	}
	return ok
}

// stricter orders the two outcomes of a setting. One that shuts the route for some requests,
// whoever calls, is no stricter about callers, and comes last.
func (m *machine) stricter(no, yes cond) []cond {
	callers := func(c cond) cond {
		return m.exists(c, m.isCircumstance)
	}
	a, b := callers(no), callers(yes)
	switch {
	case a == b && m.powerful(no) != m.powerful(yes) && m.implies(m.powerful(no), m.powerful(yes)):
		return []cond{yes, no}
	case a == b && m.powerful(no) != m.powerful(yes):
		return []cond{no, yes}
	}
	return []cond{m.and(no, yes), no, yes}
}

// ways returns the condition of success for each way of presenting credentials.
func (m *machine) ways(ok cond) (ways []cond) {
	sources := slices.DeleteFunc(m.support(ok), func(a int32) bool { return m.kindOf(a) != presenceAtom })
	with := func(present func(a int32) bool) cond {
		return m.assume(ok, func(a int32) (bool, bool) { return present(a), m.kindOf(a) == presenceAtom })
	}
	for _, only := range sources {
		if way := with(func(a int32) bool { return a == only }); slices.Contains(m.support(way), signedInFact) {
			ways = source.Include(ways, way)
		}
	}
	if all := with(func(int32) bool { return true }); all != never {
		ways = source.Include(ways, all)
	}
	return ways
}

const tokenSubject = "the token"

// onlyKind words the one kind of token that a way takes, if other ways take other kinds, or returns "".
func (m *machine) onlyKind(way, all cond) string {
	for _, a := range m.support(way) {
		if about := m.request.atoms[a]; about.kind == inputAtom && about.subject == tokenSubject && m.implies(way, m.variable(a)) && !m.implies(all, m.variable(a)) {
			return about.name
		}
	}
	return ""
}

// monotone makes a condition about the caller hold for whoever has more than one who meets it.
// It returns apart the roles that only shut out.
func (m *machine) monotone(c cond) (closed cond, barred []int32) {
	for _, a := range m.support(c) {
		no, yes := m.fixed(c, a, false), m.fixed(c, a, true)
		if m.kindOf(a) == roleAtom && m.implies(m.and(yes, m.signedIn()), never) && limitedWords.in(m.request.atoms[a].name) {
			barred = append(barred, a)
		}
		c = m.or(no, m.and(m.variable(a), yes))
	}
	return c, barred
}

// requirements takes apart the condition under which a request succeeds.
func (m *machine) requirements(ok cond) (found []requirement, barred []int32) {
	add := func(atoms []int32, when string) {
		if len(atoms) > 0 && !slices.ContainsFunc(found, func(other requirement) bool {
			return (other.when == "" || other.when == when) && isSubset(other.atoms, atoms)
		}) {
			found = append(found, requirement{atoms, when})
		}
	}
	ways := m.ways(ok)
	unsettled := slices.Clone(ways)
	for i, way := range ways {
		ways[i] = m.settle(way)
		needed, shut := m.monotone(m.exists(ways[i], m.isCircumstance))
		for _, atoms := range m.clauses(needed) {
			if atoms[0] == signedInFact {
				add(atoms, "")
			} else {
				add(atoms, m.onlyKind(ways[i], ok))
			}
		}
		barred = source.Include(barred, shut...)
	}
	if anonymous := m.not(m.signedIn()); len(found) == 1 && slices.Equal(found[0].atoms, []int32{signedInFact}) &&
		m.and(anonymous, m.request.denied) == never && m.and(anonymous, m.request.crashed) != never &&
		!slices.ContainsFunc(m.request.stages, func(s *stage) bool { return !s.isHandler && m.and(anonymous, s.reach) == never }) {
		found = nil // the handler breaks for want of a caller, which is no guard
	}
	denied := m.exists(m.request.denied, func(a int32) bool { return m.kindOf(a) < inputAtom && m.kindOf(a) != noiseAtom })
	for _, way := range ways {
		possible := m.powerful(way)
		refused := m.and(m.without(possible, way), denied)
		// Whoever has less than a refused caller is refused too, if only by an earlier check.
		lacking := m.exists(refused, m.isCircumstance)
		for _, a := range m.support(lacking) {
			lacking = m.or(lacking, m.without(m.fixed(lacking, a, true), m.variable(a)))
		}
		for _, atoms := range m.clauses(m.not(lacking)) {
			cases := m.assume(refused, func(a int32) (bool, bool) { return !slices.Contains(atoms, a), !m.isCircumstance(a) })
			if cases != never {
				add(atoms, m.describe(cases, possible))
			}
		}
	}
	for _, way := range unsettled {
		for _, needed := range m.withoutSignUp(way) {
			add(needed.atoms, needed.when)
		}
	}
	return found, barred
}

// withoutSignUp returns what a request needs where a setting does not let anybody sign up.
func (m *machine) withoutSignUp(ok cond) (found []requirement) {
	for _, a := range m.support(ok) {
		about := m.request.atoms[a]
		if !about.invites || !about.isFlag || !signUpWords.in(about.name) {
			continue
		}
		for i, state := range []string{"off", "on"} {
			settled := m.settle(m.fixed(ok, a, i == 1))
			needed, _ := m.monotone(m.exists(settled, m.isCircumstance))
			for _, atoms := range m.clauses(needed) {
				found = append(found, requirement{atoms, "the setting " + about.name + " is " + state})
			}
		}
	}
	return found
}

// promote makes unconditional what middleware asks for unless the object is open to all. A
// condition stays only where the request chooses it, by a parameter or its method.
func (m *machine) promote(found []requirement, entry cond) (promoted []requirement) {
	early, _ := m.requirements(entry)
	isOwner := func(a int32) bool { return m.kindOf(a) == ownerAtom }
	for _, needed := range found {
		i := slices.IndexFunc(early, func(other requirement) bool { return slices.Equal(other.atoms, needed.atoms) })
		// A role that stands in for owning the object may spare its holder other checks too.
		exempts := slices.ContainsFunc(early, func(other requirement) bool {
			return other.when == "" && isSubset(needed.atoms, other.atoms) && len(needed.atoms) < len(other.atoms) && slices.ContainsFunc(other.atoms, isOwner)
		})
		if needed.when == "" || i < 0 || exempts {
			promoted = append(promoted, needed)
			continue
		}
		chosen := slices.DeleteFunc(strings.Split(early[i].when, " and "), func(words string) bool {
			subject, _, _ := strings.Cut(words, " is ")
			return words == someRequests || strings.Contains(subject, ".") || strings.HasSuffix(words, " set") || subject == words
		})
		// A loader that may find no rights for the caller adds nothing to the test of those rights.
		if !slices.ContainsFunc(needed.atoms, isOwner) || !slices.ContainsFunc(early, func(other requirement) bool {
			return other.atoms[0] != signedInFact && !slices.ContainsFunc(other.atoms, isOwner)
		}) {
			promoted = append(promoted, requirement{needed.atoms, strings.Join(chosen, " and ")})
		} else if len(needed.atoms) == 1 && m.request.atoms[needed.atoms[0]].isMatched {
			promoted = append(promoted, needed)
		}
	}
	return promoted
}

// describe words the requests for which a condition holds, among those that can succeed.
func (m *machine) describe(cases, possible cond) string {
	var holding []string
	var failing []atom
	settled := map[string]bool{}
	for _, a := range m.support(cases) {
		about, v := m.request.atoms[a], m.variable(a)
		switch {
		case about.kind != inputAtom:
		case m.implies(cases, v) && !m.implies(possible, v):
			holding, settled[about.subject] = append(holding, about.name), true
		case m.and(cases, v) == never && m.and(possible, v) != never:
			failing = append(failing, about)
		}
	}
	for _, about := range failing {
		if words := about.name; settled[about.subject] {
			continue
		} else if strings.Contains(words, " is ") {
			holding = append(holding, strings.Replace(words, " is ", " is not ", 1))
		} else {
			holding = append(holding, "not "+words)
		}
	}
	slices.Sort(holding)
	return cmp.Or(strings.Join(holding, " and "), someRequests)
}
