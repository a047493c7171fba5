package kubernetes

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// This file restates the ways to more access as calls, for those who ask that
// "who" and "diff" count them.

// call is a way as it holds for one verb on one target.
type call struct {
	verb, why string
	callees
}

type callees struct {
	gains    []grant
	excerpts []excerpt
}

// callsOf returns what a gain comes to as calls, and adds their types. Acting as service accounts is impersonating them.
func (c *cluster) callsOf(g gain, types *typeSet) callees {
	called := callees{gains: slices.Clone(g.grants)}
	if g.accounts != nil {
		called.gains = append(called.gains, grant{targetOf(serviceAccounts, *g.accounts), "impersonate"})
	}
	held, seen := slices.Clip(g.roles), map[*role]bool{}
	for _, id := range g.users {
		held = append(held, c.rolesOf(id)...)
	}
	for _, r := range held {
		if !seen[r] {
			grants, excerpts := c.split(r)
			called.gains, called.excerpts, seen[r] = append(called.gains, grants...), append(called.excerpts, excerpts...), true
			if r.whole != nil && r.at == (model.Position{}) { // it is not bound
				c.needTypesOf(r, types)
			}
		}
	}
	for _, g := range called.gains {
		types.need(g, model.Position{})
	}
	return called
}

// findCalls returns the calls from every target that has any, and adds the types
// that they lead to. A call that gains nothing still counts: it keeps a subtype
// from inheriting what its supertype gains.
func (c *cluster) findCalls(types *typeSet) (map[target][]call, error) {
	type start struct {
		*way
		verb string
	}
	starts := map[class][]start{}
	for _, w := range ways {
		for _, by := range w.by {
			for on, verb := range by.each {
				if w.why != "" {
					starts[on] = append(starts[on], start{w, verb})
					types.need(grant{on.In(""), verb}, model.Position{})
				}
			}
		}
	}
	calls := map[target][]call{}
	for before := 0; before != types.size; {
		if err := types.complete(); err != nil {
			return nil, err
		}
		before = types.size
		for _, t := range types.targets() {
			if calls[t] != nil {
				continue
			}
			for _, s := range starts[t.Class] {
				calls[t] = append(calls[t], call{s.verb, s.why, c.follow(s.way, grant{t, s.verb}, types)})
			}
		}
	}
	return calls, nil
}

func (c *cluster) follow(w *way, from grant, types *typeSet) callees {
	switch {
	case from.Namespace != "" && c.isClusterScoped(from.Class) && from.verb != from.VerbInNamespace():
		return callees{}
	case w.calls != nil:
		return c.callsOf(w.calls(c, from.Target), types)
	}
	return c.callsOf(w.gains(c, from.Target), types)
}

// combination is a route that no single method opens, with the subjects that have all it needs.
type combination struct {
	*route
	called   callees
	subjects []identity
}

// findCombinations leaves out the ways that start with bind or escalate, which are calls by themselves.
func (c *cluster) findCombinations(routes []*route, types *typeSet) (found []combination) {
	byNamespace := map[string][]*route{}
	for _, r := range routes {
		if r.why == "" && r.by[0].Group != rbacGroup && !r.assumed {
			byNamespace[r.scope.Namespace] = append(byNamespace[r.scope.Namespace], r)
		}
	}
	subjects := map[*route][]identity{}
	for _, id := range c.identities() {
		c.StopIfEnded()
		rights := c.rightsOf(id)
		if slices.Contains(rights, allGrants[0]) {
			continue
		}
		places, rightsIn := []string{""}, map[string][]grant{"": nil}
		for _, g := range rights {
			if _, known := rightsIn[g.Namespace]; !known {
				places = append(places, g.Namespace)
			}
			rightsIn[g.Namespace] = append(rightsIn[g.Namespace], g)
		}
		has := func(choices []grant) bool {
			return slices.ContainsFunc(choices, func(g grant) bool {
				includes := func(held grant) bool { return held.includes(g) }
				return slices.ContainsFunc(rightsIn[g.Namespace], includes) || g.Namespace != "" && slices.ContainsFunc(rightsIn[""], includes)
			})
		}
		for _, namespace := range places {
			for _, r := range byNamespace[namespace] {
				if has(r.by) && !slices.ContainsFunc(r.with, func(choices []grant) bool { return !has(choices) }) {
					subjects[r] = append(subjects[r], id)
				}
			}
		}
	}
	for _, r := range routes {
		if subjects[r] != nil {
			found = append(found, combination{r, c.callsOf(r.gain, types), subjects[r]})
		}
	}
	return found
}

// combinedType has a method for each combination, as a call cannot need two rights.
var combinedType = class{Resource: "(combined rights)"}.In("")

// writeCombinations gives each combination a method, and its subjects a role that is assigned it.
func (c *cluster) writeCombinations(combined []combination, types *typeSet) {
	if combined == nil {
		return
	}
	t := &model.Type{Name: combinedType.String(), Description: "Ways to more access that take several rights together.", Auxiliary: true}
	c.Design.Types, types.names[combinedType] = append(c.Design.Types, t), t.Name
	var names source.Names
	for _, one := range combined {
		name := names.Take(one.by[0].verb + " " + one.by[0].String())
		types.methods["("+name+")"] = name
		t.Methods = append(t.Methods, types.calling(&model.Method{Name: name, Description: "One can " + one.can + "."}, one.called))
		r := &role{
			key: key{name: "(combined) " + name}, description: "Held by those whose roles together let them " + one.can + ".",
			rules: []rule{{grants: []grant{{combinedType, "(" + name + ")"}}}},
		}
		c.derived = append(c.derived, r)
		for _, id := range one.subjects {
			s := c.subjects[id]
			s.held = append(s.held, holding{role: r, bound: s.at})
		}
	}
}
