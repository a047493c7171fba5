package routes

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// hunch marks a test of something that derives from the caller, and that is not named as a
// right. It is a guard only if a refusal hangs on it.
type hunch struct {
	role   string // its name as a role, if it has one
	tied   bool   // it also depends on the input
	object *namedType
	digest string
}

// suspect returns the hunch for a test of a value, or nil.
func (m *machine) suspect(o *object, constant any) *hunch {
	if !o.taint.has(fromCaller) || o.taint.has(fromCredential) || secretWords.in(o.name) || notIdentityWords.in(o.name) || o.library == "time" || timeWords.in(o.name) {
		return nil
	}
	h, matchesInput := &hunch{tied: o.taint.has(fromInput), digest: o.title()}, false
	switch with := constant.(type) {
	case *object:
		if secretWords.in(with.name) || with.isError {
			return nil
		}
		h.tied, h.object = h.tied || with.taint.has(fromInput), with.entity
		matchesInput = o.taint == fromCaller && with.taint&^fromID == fromInput && !m.request.inHandler()
	case nil:
		if !o.called && o.holder != "" || o.called && stateWords.starts(o.name) {
			h.role = o.title()
		}
	case string:
		switch {
		case with == "present" || with == "empty" || o.name == lengthName:
			if o.holder != "" && o.name != lengthName {
				h.role = o.title()
			}
		case !hasLetter(with) || o.holder == "":
			return nil
		case o.name != "":
			h.role = o.title() + "=" + with
		}
	}
	// Much derives from both the caller and the input, such as a file in the caller's folder.
	if h.tied && !matchesInput && !namesRight(m.short) && !idWords.in(o.name) && !namesCaller(o.name) && !namesRight(o.name) && !questionWords.starts(o.name) {
		return nil
	}
	return h
}

// explain turns into tests of the caller the hunches on which a refusal of even the most
// powerful caller hangs. It returns the condition of success with them, so that no refusal
// which looks at the caller is lost for want of a name.
func (m *machine) explain(ok cond, others ...*cond) cond {
	r := m.request
	for _, a := range m.support(ok) {
		about := r.atoms[a]
		if about.hunch == nil || about.site.pos == 0 {
			continue
		}
		wanted, matters := m.refusalHangsOn(a, ok)
		if !matters && about.hunch.tied {
			wanted, matters = m.standsInForRole(a, ok)
		}
		if !matters {
			continue
		}
		met := m.hunchAtom(about, wanted)
		if met == never {
			continue
		}
		r.tests = append(r.tests, test{node: about.node, atoms: slices.DeleteFunc(m.support(met), func(a int32) bool { return a == signedInFact }), site: about.site, stage: about.stage, decides: true})
		for _, c := range append(others, &ok, &r.denied) {
			*c = m.choose(met, m.fixed(*c, a, wanted), m.fixed(*c, a, !wanted))
		}
	}
	return ok
}

// refusalHangsOn reports whether one outcome of a test gets even the most powerful caller refused,
// and which outcome is wanted.
func (m *machine) refusalHangsOn(a int32, ok cond) (wanted, matters bool) {
	possible := m.powerful(ok)
	no, yes := m.fixed(possible, a, false), m.fixed(possible, a, true)
	wanted = m.implies(no, yes)
	lost := m.or(m.without(yes, no), m.without(no, yes))
	return wanted, (wanted || m.implies(yes, no)) && m.intersects(lost, m.fixed(m.powerful(m.request.denied), a, !wanted))
}

// standsInForRole reports whether a caller with no more roles than are needed must pass a test from which a role
// exempts, as in "an administrator, or on the list for this object", and which outcome is wanted.
func (m *machine) standsInForRole(a int32, ok cond) (wanted, matters bool) {
	isOptional := func(a int32) bool { return m.kindOf(a) == roleAtom && !m.implies(ok, m.variable(a)) }
	ordinary := m.powerful(m.assume(ok, func(a int32) (bool, bool) { return false, isOptional(a) }))
	no, yes := m.fixed(ordinary, a, false), m.fixed(ordinary, a, true)
	wanted = m.implies(no, yes)
	return wanted, no != yes && (wanted || m.implies(yes, no)) && !slices.Contains(m.support(m.powerful(ok)), a)
}

// hunchAtom returns the test of the caller that a hunch stands for, or never.
func (m *machine) hunchAtom(about atom, wanted bool) cond {
	h, name := about.hunch, about.site.name[strings.LastIndex(about.site.name, ".")+1:]
	switch {
	case !about.isInnermost && !about.isDirect && !namesRight(name):
		return never // part of signing in, such as the form of a token
	case h.tied:
		return m.owner(h.object)
	case h.role != "" && wanted:
		return m.role(h.role)
	case h.role != "" && about.isInnermost:
		return m.role("not " + h.role)
	case h.role != "" || !about.isDirect || !about.isInnermost && !namesRight(name):
		return never
	}
	return m.given(&model.Guard{Admits: model.AdmitsUnknown, Digest: m.digest(nil, h.digest)}, about.site)
}
