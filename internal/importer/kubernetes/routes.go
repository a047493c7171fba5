package kubernetes

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// route is a way as it holds in one scope. It becomes an escalation of the design.
type route struct {
	*way
	scope scope
	by    []grant
	with  [][]grant
	gain  gain

	description string
	actsAs      []string
	assumed     bool // it rests on what every cluster has, and not on these files
}

// granted is the scopes in which each verb is granted on each class, by a rule or by a way.
type granted map[classVerb]map[scope]bool

type classVerb struct {
	class
	verb string
}

func (gs granted) add(grants []grant) (grown bool) {
	for _, g := range grants {
		key := classVerb{g.Class, g.verb}
		if gs[key] == nil {
			gs[key] = map[scope]bool{}
		}
		grown, gs[key][g.Scope] = grown || !gs[key][g.Scope], true
	}
	return grown
}

// scopesOf returns the scopes in which anything covers a verb on a class.
func (c *cluster) scopesOf(gs granted, on class, verb string) map[scope]bool {
	scopes := map[scope]bool{}
	for key, where := range gs {
		if (grant{key.In(""), key.verb}).covers(on, verb) {
			for s := range where {
				if s.Namespace == "" || key.class == on || !c.isClusterScoped(on) {
					scopes[s] = true
				}
			}
		}
	}
	return scopes
}

// findRoutes returns the routes that any role, or any other route, could open, and
// adds the types that they name. A wider grant opens the routes of the narrower
// scopes too, so there are only as many as the rules have scopes.
func (c *cluster) findRoutes(types *typeSet) (routes []*route) {
	gs := granted{}
	for _, r := range c.allRoles() {
		for _, rule := range r.rules {
			gs.add(rule.grants)
		}
	}
	here := c.waysHere()
	for grown := true; grown; {
		grown, routes = false, nil
		finder := routeFinder{c, gs, map[classVerb]map[scope]bool{}}
		for _, w := range here {
			routes = append(routes, finder.routesOf(w)...)
		}
		for _, r := range routes {
			if !slices.Contains(r.gain.grants, allGrants[0]) && gs.add(r.gain.grants) {
				grown = true
			}
		}
	}
	var all []*route
	for _, r := range routes {
		c.StopIfEnded()
		all = append(all, c.describeRoute(r)...)
	}
	for _, r := range all {
		c.StopIfEnded()
		for _, g := range slices.Concat(r.by, slices.Concat(r.with...), r.gain.grants) {
			if !slices.Contains(allGrants, g) {
				types.need(g, model.Position{})
			}
		}
	}
	return all
}

type routeFinder struct {
	*cluster
	granted granted
	scopes  map[classVerb]map[scope]bool
}

func (f routeFinder) scopesOf(on class, verb string) map[scope]bool {
	key := classVerb{on, verb}
	if f.scopes[key] == nil {
		f.scopes[key] = f.cluster.scopesOf(f.granted, on, verb)
	}
	return f.scopes[key]
}

// isGranted reports whether a grant lies within any that there is.
func (f routeFinder) isGranted(g grant) bool {
	scopes := f.scopesOf(g.Class, g.verb)
	return scopes[g.Scope] || scopes[scope{}] || slices.ContainsFunc(g.Wider(), func(s scope) bool { return scopes[s] })
}

func sortedScopes(scopes map[scope]bool) []scope {
	return slices.SortedFunc(maps.Keys(scopes), func(a, b scope) int {
		return cmp.Or(cmp.Compare(a.Namespace, b.Namespace), compareBools(a.Named, b.Named), cmp.Compare(a.Name, b.Name))
	})
}

// startsOf returns the scopes of a way's first right, and their parts in the
// namespaces of its further rights.
func (f routeFinder) startsOf(w *way) []scope {
	starts := map[scope]bool{}
	for _, r := range w.by {
		for on, verb := range r.each {
			maps.Copy(starts, f.scopesOf(on, verb))
		}
	}
	everywhere := slices.DeleteFunc(slices.Collect(maps.Keys(starts)), func(s scope) bool { return s.Namespace != "" })
	for _, r := range slices.Concat(w.with...) {
		for on, verb := range r.each {
			for further := range f.scopesOf(on, verb) {
				if on == namespaces {
					further.Namespace = further.Name
				}
				for _, s := range everywhere {
					if s.Namespace = further.Namespace; r.where == sameNamespace {
						starts[s] = true
					}
				}
			}
		}
	}
	return sortedScopes(starts)
}

func (f routeFinder) routesOf(w *way) (routes []*route) {
	for _, s := range f.startsOf(w) {
		f.StopIfEnded()
		r := &route{way: w, scope: s}
		for _, by := range w.by {
			for on, verb := range by.each {
				if g := (grant{targetOf(on, s), verb}); f.isGranted(g) {
					r.by = append(r.by, g)
				}
			}
		}
		// Whoever can use a named create can change the object too, which is the plainer evidence.
		slices.SortStableFunc(r.by, func(a, b grant) int { return compareBools(isNamedCreate(a), isNamedCreate(b)) })
		for _, choices := range w.with {
			r.with = append(r.with, f.further(choices, r.by[0].Target))
		}
		if !slices.ContainsFunc(r.with, func(choices []grant) bool { return choices == nil }) {
			r.gain = w.gains(f.cluster, r.by[0].Target).flat()
			routes = append(routes, r)
		}
	}
	return routes
}

// further returns the grants, any of which gives one of some rights to a route from a target.
func (f routeFinder) further(choices []right, from target) (grants []grant) {
	for _, r := range choices {
		for on, verb := range r.each {
			var scopes []scope
			switch {
			case r.where == anywhere:
				scopes = sortedScopes(f.scopesOf(on, verb))
			case r.name != "":
				scopes = []scope{named("", r.name)}
			case on == namespaces && from.Namespace != "":
				scopes = []scope{named("", from.Namespace)}
			case on == from.Class:
				scopes = []scope{from.Scope}
			case r.where == wholeCluster || f.isClusterScoped(on):
				scopes = []scope{{}}
			default:
				scopes = []scope{{Namespace: from.Namespace}}
			}
			for _, s := range scopes {
				if g := (grant{targetOf(on, s), verb}); f.isGranted(g) {
					grants = append(grants, f.asGranted(g))
				}
			}
		}
	}
	return grants
}

// asGranted returns a grant without its name if no rule has that name, so that it needs no type of its own.
func (f routeFinder) asGranted(g grant) grant {
	if scopes := f.scopesOf(g.Class, g.verb); g.Named && !scopes[g.Scope] && !scopes[named("", g.Name)] {
		g.Target = g.In(g.Namespace)
	}
	return g
}

// describeRoute names whom a route acts as. It returns the route if it gains
// anything, and another for its takeover.
func (c *cluster) describeRoute(r *route) (routes []*route) {
	where := "any namespace"
	if r.scope.Namespace != "" {
		where = "the namespace " + r.scope.Namespace
	}
	r.description = strings.Replace(r.can, "of its namespace", "of "+where, 1)
	for _, id := range r.gain.users {
		if c.subjects[id] != nil {
			r.actsAs = source.Include(r.actsAs, c.nameOf(id))
		}
	}
	if s := r.gain.accounts; s != nil {
		c.actAsAccounts(r, *s)
	}
	if len(r.actsAs)+len(r.gain.grants) > 0 {
		routes = append(routes, r)
	}
	if r.gain.takeover != "" {
		routes = append(routes, &route{way: r.way, scope: r.scope, by: r.by, with: r.with, gain: gain{grants: allGrants}, description: r.description + r.gain.takeover, assumed: true})
	}
	if r.gain.running && !strings.Contains(r.description, ", if ") {
		r.description += ", if a running pod has them"
	}
	return routes
}

func (c *cluster) actAsAccounts(r *route, s scope) {
	accounts := c.accountsIn(s.Namespace)
	switch {
	case s.Named || r.gain.running && (s.Namespace == "" || s.Namespace == kubeSystem):
		for _, id := range accounts {
			if namespace, name, ok := id.account(); ok && s.Contains(named(namespace, name)) && (!r.gain.running || !defaults().accounts[id]) {
				r.actsAs = append(r.actsAs, c.nameOf(id))
			}
		}
	case s.Namespace == "":
		r.actsAs = append(r.actsAs, c.nameOf(group(allAccounts)))
	case accounts != nil:
		r.actsAs = append(r.actsAs, c.nameOf(group(allAccounts+":"+s.Namespace)))
	case c.subjects[group(allAccounts)] != nil: // the namespace's default account has no rights but this group's
		r.gain.grants = slices.Clip(r.gain.grants)
		for _, h := range c.subjects[group(allAccounts)].held {
			r.gain.grants = append(r.gain.grants, slices.DeleteFunc(h.grants(), func(g grant) bool { return c.sparse != nil && !c.matters(g) })...)
		}
	}
}

func (ts *typeSet) escalation(r *route) *model.Escalation {
	e := &model.Escalation{Description: r.description, By: ts.selectors(r.by), ActsAs: r.actsAs}
	for _, choices := range r.with {
		e.With = append(e.With, &model.Prerequisite{Any: ts.selectors(choices)})
	}
	if slices.Contains(r.gain.grants, allGrants[0]) {
		e.Gains = []string{wildcard}
	} else {
		e.Gains = ts.selectors(slices.DeleteFunc(slices.Clone(r.gain.grants), func(g grant) bool { return ts.names[g.Target] == "" }))
	}
	return e
}

func (ts *typeSet) selectors(grants []grant) (texts []string) {
	seen := map[grant]bool{}
	for _, g := range grants {
		if !seen[g] {
			seen[g], texts = true, append(texts, ts.selector(g))
		}
	}
	return texts
}
