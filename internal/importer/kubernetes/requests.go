package kubernetes

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/words"
)

// This file cuts each rule down to the requests that can match it. The authorizer
// compares whatever it is asked, but no request for a node carries a namespace, and
// none to create a pod carries a name.

var (
	// namelessVerbs are those of requests that name no object.
	namelessVerbs = []string{"list", "watch", "create", "deletecollection", "escalate"}
	// clusterVerbs are those that the server checks in no namespace, on what is in none.
	clusterVerbs = slices.Concat(standardVerbs, []string{"impersonate", "escalate", "approve", "sign", "attest", wildcard})
	// A request for a namespace's own object is in that namespace.
	ownNamespaceVerbs = map[string][]string{
		"namespaces": {"get", "watch", "update", "patch", "delete"}, "namespaces/status": {"get", "update", "patch"}, "namespaces/finalize": {"update"},
	}
	// createdByUpdate are the resources of which an update makes an object that is not there.
	createdByUpdate = []string{
		"endpoints", "events", "limitranges", "services", "leases.coordination.k8s.io", "leasecandidates.coordination.k8s.io", "events.events.k8s.io",
		"runtimeclasses.node.k8s.io", "roles." + rbacGroup, "rolebindings." + rbacGroup, "clusterroles." + rbacGroup, "clusterrolebindings." + rbacGroup,
	}
)

func (c *cluster) matchRequests() {
	for _, r := range c.allRoles() {
		c.StopIfEnded()
		for i, rule := range r.rules {
			var matched []grant
			var idle []string
			for _, g := range rule.grants {
				requests := c.requestsOf(g)
				if matched = append(matched, requests...); requests == nil && g.Namespace != "" && g.Class != namespaces && c.isClusterScoped(g.Class) {
					idle = source.Include(idle, g.Class.String())
				}
			}
			if r.rules[i].grants = matched; idle != nil && !isDefaultRole(cmp.Or(r.whole, r).key) {
				c.Notef(rule.at, "in a namespace this rule gives nothing on %s, whose objects are in none", words.Some(idle, 3))
			}
		}
	}
	for _, r := range c.allRoles() {
		c.setNamedCreatesAside(r)
	}
	for _, id := range c.identities() {
		c.completeNamedCreates(id)
	}
}

// grantsInNamespaces returns the verbs that a namespace can grant on what is in none,
// such as "use" of a security policy.
func (c *cluster) grantsInNamespaces() []grant {
	found := []grant{{clusterRoles.In(""), clusterRoles.VerbInNamespace()}}
	for _, resource := range []string{"namespaces", "namespaces/status", "namespaces/finalize"} {
		for _, verb := range ownNamespaceVerbs[resource] {
			found = append(found, grant{class{Resource: resource}.In(""), verb})
		}
	}
	for _, r := range c.roles.list {
		for _, rule := range r.rules {
			for _, g := range rule.grants {
				if !c.isClusterScoped(g.Class) {
					continue
				}
				for _, verb := range [...]string{g.verb, g.VerbInNamespace()} {
					if verb != "" && !slices.Contains(clusterVerbs, verb) {
						found = source.Include(found, grant{g.In(""), verb})
					}
				}
			}
		}
	}
	return found
}

// requestsOf returns what a grant gives to the requests that can be made.
func (c *cluster) requestsOf(g grant) (given []grant) {
	switch {
	case g.Named && g.Name == "":
		if g.Class != g.Base() {
			return nil
		}
		for _, verb := range namelessVerbs {
			if g.covers(g.Class, verb) && (verb != "escalate" || g.verb == verb) {
				given = append(given, c.requestsOf(grant{g.In(g.Namespace), verb})...)
			}
		}
		return given
	case g.Named && g.verb == "deletecollection":
		return nil
	case g.Namespace == "":
		return []grant{g}
	case !c.isClusterScoped(g.Class):
		if given = []grant{g}; !g.IsPattern() {
			return given
		}
	}
	for _, possible := range c.inNamespaces {
		if !g.covers(possible.Class, possible.verb) {
			continue
		}
		if possible.Base() != namespaces || !slices.Contains(standardVerbs, possible.verb) {
			given = append(given, grant{targetOf(possible.Class, g.Scope), possible.verb})
		} else if !g.Named || g.Name == g.Namespace {
			given = append(given, grant{targetOf(possible.Class, named("", g.Namespace)), possible.verb})
		}
	}
	return given
}

// isNamedCreate reports whether a grant is to create an object of one name. A POST has
// no name to match, so only a request that may also change the object can use it.
func isNamedCreate(g grant) bool {
	return g.Named && g.verb == "create" && !strings.Contains(g.Resource, "/") && g.Resource != wildcard
}

// usableWith returns the parts of a named create that some other grants make usable.
func usableWith(create grant, others []grant) (usable []grant) {
	for _, g := range others {
		both := create
		if create.Group == wildcard {
			both.Group = g.Group
		}
		both.Namespace = cmp.Or(create.Namespace, g.Namespace)
		if g.includes(grant{both.Target, "patch"}) || g.includes(grant{both.Target, "update"}) && slices.Contains(createdByUpdate, both.Class.String()) {
			if both == create {
				return []grant{create}
			}
			usable = source.Include(usable, both)
		}
	}
	return usable
}

// setNamedCreatesAside takes from a role the named creates that it cannot use by itself.
func (c *cluster) setNamedCreatesAside(r *role) {
	var all []grant
	for i, listed := range r.rules {
		if slices.ContainsFunc(listed.grants, func(g grant) bool { return g.Named && g.verb == "create" && g.Resource == wildcard }) {
			c.Gapf(listed.at, "a create of one name on all resources counts only on subresources, or together with patch; the design counts it on all")
		}
		if !slices.ContainsFunc(listed.grants, isNamedCreate) {
			continue
		} else if all == nil {
			all = r.grants()
		}
		aside := rule{at: listed.at}
		r.rules[i].grants = slices.DeleteFunc(slices.Clone(listed.grants), func(g grant) bool {
			if !isNamedCreate(g) || slices.Contains(usableWith(g, all), g) {
				return false
			}
			aside.grants = append(aside.grants, g)
			return true
		})
		if aside.grants != nil {
			r.unmatched = append(r.unmatched, aside)
			c.Notef(listed.at, "a request to create has no name, so create with resourceNames works only for those who may also patch the object, by a server-side apply")
		}
	}
}

// completeNamedCreates gives a subject a role with the named creates that its other roles make usable.
func (c *cluster) completeNamedCreates(id identity) {
	var rules []rule
	var rights []grant
	for _, h := range c.holdings(id) {
		for _, ancestor := range h.lineage() {
			for _, aside := range ancestor.unmatched {
				if rights == nil {
					rights = c.rightsOf(id)
				}
				completed := rule{at: aside.at}
				for _, create := range aside.grants {
					completed.grants = append(completed.grants, usableWith(create, rights)...)
				}
				if completed.grants != nil {
					rules = append(rules, completed)
				}
			}
		}
	}
	if rules != nil {
		name, _ := id.describe()
		r := &role{key: key{name: "(apply) " + name}, at: rules[0].at, rules: rules, description: "What " + name + " may create by name, because another of its roles lets it change the object."}
		c.derived = append(c.derived, r)
		c.subjects[id].held = append(c.subjects[id].held, holding{role: r, bound: r.at})
	}
}

func (c *cluster) rightsOf(id identity) (all []grant) {
	for _, h := range c.holdings(id) {
		all = append(all, h.grants()...)
	}
	return all
}
