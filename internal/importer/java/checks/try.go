package checks

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

func (f *frame) throw(exception *syntax.Node) {
	e := exit{kind: thrown, when: always, value: f.eval(exception), exception: f.method.TypeOf(exception)}
	e.value.severity = max(e.value.severity, f.severityOf(e.exception.String()))
	if k := e.exception.Declared(); k != nil {
		for n := range k.Annotations.Find("ResponseStatus").All() {
			e.value.severity = max(e.value.severity, f.severityOf(n.Name))
		}
	}
	e.explicit = e.value.severity == denial
	f.exits = append(f.exits, e)
}

// try runs a try statement. A refusal that is caught, and not answered by another, is none.
// If the body has a library check a credential, the catch is where a bad one ends up.
func (f *frame) try(n *syntax.Node) {
	start, verified := f.mark(), f.verified
	f.run(n.Kid(0))
	f.run(n.Kid(1))
	end, verifies := f.mark(), f.verified > verified
	failed := f.formulaOf(test{node: n})
	if verifies {
		failed = not(f.formulaOf(test{kind: isValid, node: n}))
	}
	survives := false
	for _, catch := range n.Kids[3:] {
		locals, since := slices.Clone(f.locals), f.mark()
		f.run(catch.Kid(1))
		refuses := slices.ContainsFunc(f.exits[since.exits:], func(e exit) bool { return e.refuses() && e.when == always })
		reached := failed
		for i := start.exits; i < end.exits && !refuses; i++ {
			if e := &f.exits[i]; e.kind == thrown && catches(catch.Kid(0).Type, e.exception) {
				if e.verdict == forCaller {
					reached = or(reached, e.when)
				}
				e.when = never
			}
		}
		survives = survives || !f.ends(since)
		f.restrict(since, reached, catch, false)
		f.locals = locals
	}
	for i := start.exits; i < end.exits && (survives || len(n.Kids) > 3 && verifies); i++ {
		if e := &f.exits[i]; !e.refuses() {
			e.when = and(e.when, not(failed))
		}
	}
	f.run(n.Kid(2))
}

func catches(caught, thrown *syntax.Type) bool {
	if caught.Is("|") {
		return slices.ContainsFunc(caught.Args, func(one *syntax.Type) bool { return catches(one, thrown) })
	}
	k := thrown.Declared()
	return caught.Is("Throwable", "Exception", thrown.String()) || k != nil && k.Extends(caught.String()) || caught.Is("RuntimeException") && (k == nil || !k.Extends("Exception", "IOException", "ServletException"))
}
