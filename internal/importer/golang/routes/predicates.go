package routes

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// verdict returns the condition under which a flag is set, or a call says yes.
func (m *machine) verdict(o *object) cond {
	isCaller := o.taint.has(fromCaller | fromCredential)
	switch {
	case !isCaller && o.taint == 0 && o.called && !o.global && namesRight(o.name) && slices.ContainsFunc(o.args, isContext):
		return m.question(o.name, o.args, o.callee, nil)
	case o.called && len(o.args) == 1 && failureWords.in(o.name) && strings.HasPrefix(o.name, "Is"), o.called && o.library == "os" && len(o.args) == 1:
		return m.and(m.present(o.args[0]), m.newAtom(atom{kind: noiseAtom}, o))
	case !isCaller && o.called:
		return m.undecided(o, "", nil)
	case !isCaller, o.taint.isTied() && !o.called && !namesRight(o.title()):
		return m.undecided(o, o.title(), nil)
	case signedOutWords.in(o.name):
		return m.not(m.signedIn())
	case lockedOutWords.in(o.name):
		return never
	case o.taint.has(fromCredential), (o.verifies || signedInWords.in(o.name)) && !namesRight(o.name) && !o.taint.has(fromInput):
		return m.signedIn()
	case o.called && stateWords.starts(o.name) && !namesRight(o.name) && !o.scoped && (len(o.args) == 0 || labelOf(o.args[len(o.args)-1]) == ""):
		return m.undecided(o, "", nil)
	case o.called && (questionWords.starts(o.name) || namesRight(o.name) || o.scoped) && !secretWords.in(o.name):
		return m.question(o.name, append([]value{o.of}, o.args...), o.callee, o)
	case o.isAboutCaller() && o.key != "" && !namesRight(o.key):
		return m.role(o.key)
	case o.isAboutCaller():
		return m.role(o.title())
	}
	return m.undecided(o, "", nil)
}

// setHas models a method that looks for a constant in a set of the caller's. It returns nil for any other call.
func (m *machine) setHas(set value, method string, args []value) value {
	o, ok := m.pointee(set).(*object)
	if !ok || m.request == nil || method != "Contains" && method != "Has" || len(args) != 1 || labelOf(args[0]) == "" || !o.open || o.taint != fromCaller {
		return nil
	}
	return m.role(labelOf(args[0]))
}

// question returns the atom for a function that decides about the caller, and whose code
// is absent or says nothing that can be named.
func (m *machine) question(name string, args []value, f *function, call *object) cond {
	var constants []string
	var t taint
	var about *namedType
	for _, v := range flatten(args) {
		if l, ok := v.(literal); ok && everybodyWords.in(l.name) {
			return always
		} else if label := labelOf(v); label != "" && !m.request.isRoute(label) && (ok || namesRight(label)) && (!ok || !l.isZero() || l.name != "") {
			constants = append(constants, label)
		}
		if s, _ := textOf(v); strings.HasPrefix(s, "/") && strings.HasSuffix(s, "*") && m.request.inHandler() {
			t |= fromID // the rest of the path names the object
		}
		t |= m.taintOf(v, 2)
		if o, ok := first(v).(*object); ok && o.taint.has(fromID) && about == nil {
			about = o.entity
		}
	}
	switch joined := strings.Join(constants, " "); {
	case len(constants) == 0 && !namesRight(name) && (t.has(fromCredential) || verifyWords.starts(name) && !t.has(fromInput)):
		return m.signedIn()
	case len(constants) > 0 && actionWords.in(name):
		return m.role(name + " " + joined)
	case len(constants) > 1 && strings.Contains(name, "Any"):
		found := never
		for _, constant := range constants {
			found = m.or(found, m.role(constant))
		}
		return found
	case len(constants) > 0:
		return m.role(joined)
	case t.has(fromID):
		return m.owner(about)
	case t.has(fromInput) && !namesRight(name):
		if call != nil {
			return m.lucky(call)
		}
		return m.fresh(luckAtom)
	case namesRight(name) && (!questionWords.in(name) || endOfWord(name, 0) < len(name)):
		return m.role(name)
	}
	at := site{name, m.body.Pos()}
	if f != nil {
		at = site{f.name, f.body.Pos()}
	}
	return m.and(m.signedIn(), m.given(&model.Guard{Admits: model.AdmitsUnknown, Digest: m.digest(f, name)}, at))
}

// summarize replaces the result of a predicate about the caller by one atom, if its
// code depends on things that have no name.
func (m *machine) summarize(c *closure, args []value, result value) value {
	const most = 10
	if found, ok := firstResult(result).(*object); ok && c.decl != nil && c.result().is(boolKind) && namesRight(c.short) && !found.scoped && !namesRight(found.title()) &&
		(found.taint.isTied() || found.called && len(c.results) == 2 && m.taintOf(&list{items: args}, 2).has(fromCaller)) {
		return withResult(result, m.question(c.short, args, c.function, nil)) // it passes on what a query says
	}
	verdict, ok := m.spread(result, 1)[0].(cond)
	if !ok || c.decl == nil || !c.result().is(boolKind) || slices.ContainsFunc(args, isRouting) {
		return result
	}
	atoms := m.support(m.assume(m.within(verdict, m.path), func(a int32) (bool, bool) {
		kind := m.request.atoms[a].kind
		return true, kind == luckAtom || kind == presenceAtom || kind == signedInAtom
	}))
	var callers []int32
	unnamed := false
	for _, a := range atoms {
		kind := m.request.atoms[a].kind
		if unnamed = unnamed || kind == noiseAtom || kind == settingAtom && len(atoms) > 3; kind > signedInAtom {
			callers = append(callers, a)
		}
	}
	asks := namesRight(c.short) || questionWords.starts(c.short) && !stateWords.starts(c.short)
	knows := m.taintOf(&list{items: args}, 4).has(fromCaller)
	if !m.request.inHandler() && !knows && len(callers) > 0 && slices.ContainsFunc(args, func(v value) bool { return carries(v, 2) }) {
		return result // it may let some routes by
	}
	if rightsOfPath := !m.request.inHandler() && namesRight(c.short) && len(atoms) > len(callers) && slices.ContainsFunc(args, func(v value) bool {
		s, _ := textOf(v)
		return len(s) > 1 && s[0] == '/'
	}) && len(args) > 2; rightsOfPath {
		return withResult(result, m.role(c.short))
	}
	if !asks || m.request.answered != never && !knows || len(atoms) <= most && !unnamed && (len(callers) > 0 || len(atoms) == 0) || len(callers) == 0 && !knows {
		return result
	}
	return withResult(result, m.question(c.short, args, c.function, nil))
}

// withResult replaces the first of a call's results.
func withResult(result, summary value) value {
	if results, ok := result.(tuple); ok {
		return append(tuple{summary}, results[1:]...)
	}
	return summary
}
