package java

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/enforce/cond"
	cel "github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

var errNoSuchParameter = errors.New("not every method of that name has the parameter")

// conditionOn returns some terms as the condition of a grant of a method, or "" if one of them does not fit.
func conditionOn(method methodKey, terms conjunction, nameOf func(grantee) string) string {
	var tests []string
	for _, t := range terms {
		switch {
		case t.grantee.name != "" && t.grantee.kind != caller:
			tests = append(tests, strconv.Quote(nameOf(t.grantee))+" in subject.roles")
		case t.test == "":
			return ""
		default:
			tests = append(tests, t.test)
		}
	}
	text := strings.Join(tests, " && ")
	// The grant is for the subtypes too, whose parameters may have other names.
	for _, k := range append([]*code.Class{method.class}, method.class.Descendants()...) {
		m := model.Find(k.Supplier(code.Member{Name: method.name}).Methods, method.name)
		typeOf := func(ref cond.Ref) (cond.Type, error) {
			if p := model.Find(m.Params, ref.Name); p != nil && cel.TypeNamed(p.Type) != 0 {
				return cel.TypeNamed(p.Type), nil
			}
			return 0, errNoSuchParameter
		}
		if _, err := cel.Compile(text, cel.Scope{Type: typeOf, Role: func(string) error { return nil }}); err != nil {
			return ""
		}
	}
	return text
}

// pendingGrant is a conditional grant that waits for the roles to be named.
type pendingGrant struct {
	grant
	method methodKey
	entry  *model.Conditional
}

// wordConditions gives each conditional grant an "if" where that fits and is wanted, and otherwise a note.
func (a *assigner) wordConditions(nameOf func(grantee) string) {
	for _, p := range a.pending {
		if text := conditionOn(p.method, p.needs, nameOf); text != "" && a.result.UseCondition() {
			p.entry.If, p.entry.When = text, ""
		} else {
			a.result.Notef(p.at, "%s is conditional for %s, on %s: reports show it, and exports deny it", p.entry.Grant, p.grantee.name, p.when)
		}
	}
}

// wordHandlers is wordConditions for the handlers whose expressions test their arguments. An endpoint's guards cannot
// hold such a test, so the grants that were made of them are made anew.
func (a *accessReader) wordHandlers(routes []*route, endpoints []*model.Endpoint, nameOf func(grantee) string) {
	served := map[string][]int{}
	var handlers []string
	for i, e := range endpoints {
		served[e.Handler] = append(served[e.Handler], i)
		if slices.ContainsFunc(routes[i].guards, guard.testsArguments) {
			handlers = source.Include(handlers, e.Handler)
		}
	}
	stated := map[string]bool{}
	for _, handler := range handlers {
		var grants []grant
		whole := true
		for _, i := range served[handler] {
			guards, declared := unconditionalGuards(routes[i], endpoints[i])
			if whole = whole && declared; declared {
				grants = append(grants, a.grants(guards)...)
			}
		}
		r := routes[served[handler][0]]
		stated[handler] = whole && a.regrant(methodKey{r.on.design, r.handler.design.Name}, grants, nameOf)
	}
	a.closeGaps(endpoints, stated)
}

func (g guard) testsArguments() bool {
	return g.notInForce == "" && slices.ContainsFunc(slices.Concat(g.allows...), func(t term) bool { return t.test != "" })
}

// unconditionalGuards returns the guards that each request of a route must pass, and whether statements in its code add none.
func unconditionalGuards(r *route, e *model.Endpoint) (guards []guard, declared bool) {
	guards = those(r.guards, func(g guard) bool { return g.notInForce == "" && g.when == "" })
	for _, g := range e.Guards {
		switch {
		case g.NotInForce != "" || g.When != "" || g.Admitted() == model.AdmitsAnybody:
		case g.Admitted() == model.AdmitsSignedIn:
			guards = append(guards, guard{allows: only(authenticated)})
		case !slices.ContainsFunc(guards, func(own guard) bool { return source.Place(own.at) == g.Source }):
			return nil, false
		}
	}
	return guards, guards != nil
}

// regrant replaces the conditional grants of a handler if some of the new ones fit. It reports whether all do.
func (a *accessReader) regrant(method methodKey, grants []grant, nameOf func(grantee) string) bool {
	selector, roles := model.Ref(method.class.Name, method.name), a.result.Design.Roles
	entries, fitting, others := map[*model.Node][]*model.Conditional{}, 0, 0
	for _, g := range those(grants, func(g grant) bool { return g.when != "" }) {
		if g.grantee == everyone && slices.ContainsFunc(g.needs, func(t term) bool { return t.owner }) {
			g.grantee = authenticated
		}
		n := model.Find(roles, nameOf(g.grantee))
		if n == nil {
			return false
		}
		entry := &model.Conditional{Grant: selector, If: conditionOn(method, g.needs, nameOf)}
		if entry.If != "" {
			fitting++
		} else {
			entry.When, others = g.when, others+1
		}
		if !slices.Contains(n.Assigned, selector) && !slices.ContainsFunc(entries[n], func(c *model.Conditional) bool { return c.If == entry.If && c.When == entry.When }) {
			entries[n] = append(entries[n], entry)
		}
	}
	if fitting == 0 || !a.result.UseCondition() {
		return false
	}
	for _, n := range roles {
		n.Conditional = append(slices.DeleteFunc(n.Conditional, func(c *model.Conditional) bool { return c.Grant == selector }), entries[n]...)
	}
	return others == 0
}

// closeGaps drops the gap of each guard whose handlers all have conditions that say what it asks.
func (a *accessReader) closeGaps(endpoints []*model.Endpoint, stated map[string]bool) {
	open := map[string]bool{}
	for _, e := range endpoints {
		for _, g := range e.Guards {
			if g.Admitted() == model.AdmitsUnknown {
				open[g.Name] = open[g.Name] || !stated[e.Handler] || g.When != ""
			}
		}
	}
	for name, isOpen := range open {
		if !isOpen {
			a.result.Notes = slices.DeleteFunc(a.result.Notes, func(n source.Note) bool { return n.Gap && strings.Contains(n.Message, strconv.Quote(name)) })
		}
	}
}
