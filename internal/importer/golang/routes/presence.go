package routes

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
)

// present returns the condition under which a value is not nil, empty or zero.
func (m *machine) present(v value) cond {
	return m.where(v, func(v value) cond {
		switch v := v.(type) {
		case null:
			return never
		case literal:
			return condOf(!v.isZero())
		case *object:
			return m.objectPresent(v)
		}
		return always
	})
}

func (m *machine) objectPresent(o *object) cond {
	switch {
	case o.exists && (m.request != nil || !o.called || len(o.args) > 0 && holds(&list{items: o.args}, 1, isRouting)) && !o.global || o.isError || !o.open:
		return always
	case m.request == nil:
		return m.fresh(noiseAtom)
	case o.name == lengthName && o.primary != nil:
		return m.present(o.primary)
	case o.primary != nil, o.name == "Error" && !o.called && o.of != nil, o.called && (questionWords.starts(o.name) || decodingWords.in(o.name)) && o.typ == nil:
		return m.present(m.asError(o))
	case o.taint.has(fromCredential):
		return m.and(m.signedIn(), m.newAtom(atom{kind: presenceAtom}, "presence "+o.source))
	case o.scoped, o.taint.isTied() && o.of == nil && !o.called && namesRight(o.title()):
		return m.owner(o.entity)
	case o.key != "" && o.taint.has(fromCaller) && namesRight(o.name):
		return m.role(o.key)
	case o.taint.has(fromCaller) && !o.taint.has(fromInput) && o.namesIdentity():
		return m.signedIn()
	case o.taint.has(fromCaller) && !o.taint.has(fromInput) && !o.called && o.holder != "" && namesRight(o.name) && !roleFieldWords.in(o.name):
		return m.role(o.title())
	case o.taint.has(fromCaller) && !o.taint.has(fromInput) && o.of == nil && namesRight(o.name) && strings.Contains(o.name, "."):
		return m.role(o.name)
	case o.called || o.taint.isTied() && !o.typ.isBasic() || o.of == nil && o.taint == 0 || o.taint == 0 && o.typ != nil && !o.typ.isBasic():
		if o.mayFail && o.typ != nil && o.typ.pointer {
			// A lookup may give no error and yet find nothing, as when a name is free.
			return m.and(m.lucky(o), m.newAtom(atom{kind: luckAtom}, [2]any{o, "found"}))
		}
		return m.lucky(o)
	}
	return m.undecided(o, o.title()+" is set", "present")
}

// namesIdentity reports whether a value that derives from the caller is there exactly when they are signed in.
func (o *object) namesIdentity() bool {
	if o.isTally {
		return false
	}
	if holder, ok := o.of.(*object); ok && holder.part == notRequest && !o.called {
		return idWords.starts(o.name) && !strings.EqualFold(o.name, "email") || namesCaller(o.name) && !secretWords.in(o.name)
	}
	return o.verifies || !o.called && !strings.Contains(o.name, ".") || len(o.args) == 0 || namesCaller(o.typ.label()) || o.typ == nil && namesCaller(o.name)
}

// asError turns the unknown error of a call into a choice between an error and nil.
func (m *machine) asError(v value) value {
	if !holds(v, 0, func(v value) bool { o, ok := v.(*object); return ok && !o.isError && o.open }) {
		return m.narrow(v)
	}
	return m.each(v, func(v value) value {
		o, ok := v.(*object)
		switch {
		case !ok || o.isError || !o.open:
			return v
		case o.global || o.exists && o.typ.isError() && !o.called:
			o.isError = true
			return o
		case m.request == nil:
			return null{}
		case o.outcome != nil:
			return o.outcome
		}
		failure := m.derived(o)
		failure.isError, failure.exists, failure.taint = true, true, 0
		succeeds, refusal := m.success(o)
		if failure.name = ""; refusal {
			failure.name = "denied"
		}
		o.outcome = m.merge(m.not(succeeds), failure, null{})
		return o.outcome
	})
}

// success returns the condition under which a call gives no error, and whether an error is a refusal.
func (m *machine) success(o *object) (succeeds cond, refusal bool) {
	call := o
	if o.primary != nil {
		if call, _ = first(o.primary).(*object); call == nil {
			return always, false
		}
	} else if holder, ok := o.of.(*object); ok && (o.name == "Error" || o.name == "Err") {
		call = holder
	}
	asks := o.primary == nil && call.called && questionWords.starts(call.name) && !secretWords.in(call.name) && !strings.HasPrefix(call.name, "Valid")
	switch t := call.taint; {
	case call.part != notRequest || call.outcome != nil && call != o:
		return always, false
	case t.has(fromCredential) && !call.called:
		return m.objectPresent(call), true
	case call.verifies && (!asks || !namesRight(call.name)) || t.has(fromCredential):
		return m.signedIn(), true
	case asks && (t.has(fromCaller) || namesRight(call.name) && slices.ContainsFunc(call.args, func(v value) bool { return isContext(v) || carries(v, 1) })):
		return m.question(call.name, append([]value{call.of}, call.args...), call.callee, call), true
	case call.scoped && (call.callee != nil || !importpath.IsStandard(call.library) || call.library == "database/sql"):
		if call.typ.is(boolKind) {
			return always, false
		}
		return m.owner(m.entityOf(call)), false
	case t.has(fromInput):
		call.mayFail = true
		return m.lucky(call), false
	}
	return always, false
}

// entityOf returns the type that a query is about.
func (m *machine) entityOf(call *object) *namedType {
	if call.entity != nil {
		return call.entity
	}
	for _, arg := range call.args {
		if o, ok := first(arg).(*object); ok && o.taint.has(fromID) && o.entity != nil {
			return o.entity
		}
	}
	return nil
}
