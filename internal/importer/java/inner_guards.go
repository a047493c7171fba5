package java

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// onSomeBranches is what a guard has as its When if not every request gets to it. It does
// not say which, so that a change to the branch's condition is no change to the guard.
const onSomeBranches = "a branch that calls a guarded bean is taken"

// innerGuards finds the guards on the beans that a handler calls.
type innerGuards struct {
	*accessReader
	app     *application
	reached map[*syntax.Method][]guard
	guarded map[*syntax.Method][]guard
}

// of returns the first guards on each chain of calls from a method.
func (s *innerGuards) of(m *syntax.Method) []guard {
	found, known := s.reached[m]
	if known || m == nil {
		return found
	}
	s.reached[m] = nil // for recursion
	s.reached[m] = s.in(m.Body(), m)
	return s.reached[m]
}

// in returns the guards that the calls in a part of a method meet.
func (s *innerGuards) in(n *syntax.Node, m *syntax.Method) (found []guard) {
	if n == nil {
		return nil
	}
	var before []guard
	for i, kid := range n.Kids {
		own := s.in(kid, m)
		for _, g := range own {
			onBothArms := i == 2 && (n.Kind == syntax.If || n.Kind == syntax.Conditional) &&
				slices.ContainsFunc(before, func(other guard) bool { return other.when == "" && other.asksTheSameAs(g) })
			if isBranch(n, i) && !onBothArms {
				g.when = onSomeBranches
			}
			found = withGuard(found, g)
		}
		before = own
	}
	if n.Kind == syntax.Call || n.Kind == syntax.MethodRef {
		for _, g := range s.behind(n, m) {
			found = withGuard(found, g)
		}
	}
	return found
}

// isBranch reports whether a node may finish without running one of its kids.
func isBranch(n *syntax.Node, kid int) bool {
	switch n.Kind {
	case syntax.Lambda, syntax.Catch, syntax.Case:
		return true
	case syntax.If, syntax.Conditional, syntax.Loop, syntax.ForEach:
		return kid > 0
	default:
		return kid > 0 && n.Kind == syntax.Binary && isAmong(n.Name, "&& ||")
	}
}

func (g guard) asksTheSameAs(other guard) bool {
	return slices.EqualFunc(g.allows, other.allows, func(x, y conjunction) bool {
		return slices.EqualFunc(x, y, func(t, u term) bool { return t.grantee == u.grantee && (t.grantee != grantee{} || t.text == u.text) })
	})
}

// withGuard adds a guard unless one in force asks the same of as many requests.
func withGuard(guards []guard, g guard) []guard {
	outdoes := func(x, y guard) bool {
		return x.asksTheSameAs(y) && (y.notInForce != "" || x.notInForce == "" && (x.when == "" || x.when == y.when))
	}
	if slices.ContainsFunc(guards, func(other guard) bool { return outdoes(other, g) }) {
		return guards
	}
	return append(slices.DeleteFunc(slices.Clone(guards), func(other guard) bool { return other.on != "" && outdoes(g, other) }), g)
}

// behind returns the guards that a call meets, whichever implementation runs. Where the type of an
// argument is absent, that may be one of several overloads.
func (s *innerGuards) behind(call *syntax.Node, from *syntax.Method) (found []guard) {
	var runs []*syntax.Method
	for _, target := range call.Targets {
		if (call.Guessed || len(call.Targets) > 1) && !isOnOwnType(call, target) {
			return nil
		}
		own := those(target.Implementations(), func(m *syntax.Method) bool { return s.app.has(s.Types[m.Class.ID]) })
		if runs = append(runs, own...); own == nil {
			runs = append(runs, target)
		}
	}
	onItself := call.Receiver() == nil || call.Receiver().Is(syntax.This)
	for i, m := range runs {
		own := slices.Clone(s.on(m))
		for j := range own {
			if onItself && own[j].notInForce == "" {
				own[j].notInForce = from.Name + " calls " + m.Name + " on its own object, which no proxy sees"
			}
		}
		if onItself && m.Annotations == nil {
			own = nil // the class's guard, which the caller has passed or has replaced
		}
		if !slices.ContainsFunc(own, func(g guard) bool { return g.notInForce == "" }) {
			own = append(own, s.of(m)...)
		}
		if i == 0 {
			found = own
		}
		found = those(found, func(g guard) bool { return slices.ContainsFunc(own, g.asksTheSameAs) })
	}
	return found
}

// isOnOwnType reports whether a call's receiver is declared to have the method that was matched by name.
func isOnOwnType(call *syntax.Node, target *syntax.Method) bool {
	if call.Receiver() == nil {
		return true
	}
	k := call.Receiver().Type.Declared()
	return k != nil && k.DescendsFrom(target.Class)
}

// on returns the guards that a bean's method has for callers in the same program.
func (s *innerGuards) on(m *syntax.Method) []guard {
	guards, known := s.guarded[m]
	if known || m.IsConstructor || s.Methods[m.ID].design == nil {
		return guards
	}
	op := operation{on: s.Types[m.Class.ID], implementation: s.Methods[m.ID]}
	for _, above := range m.Overrides {
		op.overridden = append(op.overridden, s.Methods[above.ID])
	}
	for _, g := range s.guardsOn(s.app, op, false) {
		o := s.own[g.name[1:]]
		if onBeans := g.byProxy || !s.hasInAncestry(op.on, resourceAnnotations) && !o.byRoute; onBeans && !g.allows.isOpen() && !g.afterwards {
			g.on = model.Ref(op.on.design.Name, op.implementation.design.Name)
			g.allows = arguments{}.withTests(g.allows) // the bean's arguments are not the handler's
			guards = append(guards, g)
		}
	}
	s.guarded[m] = guards
	return guards
}
