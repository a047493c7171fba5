package kubernetes

import (
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// maxNarrowed limits the grants that ClusterRoles come to in all the namespaces where they are bound.
const maxNarrowed = 1_000_000

// inNamespace returns the role for a ClusterRole that is bound in a namespace.
// [cluster.fillNarrowed] gives it its rules.
func (c *cluster) inNamespace(r *role, namespace string, at model.Position) *role {
	k := key{namespace, r.name}
	if bound, ok := c.narrowed.get(k); ok {
		return bound
	}
	bound := &role{key: k, at: at, whole: r, description: fmt.Sprintf("The ClusterRole %s, as bound in the namespace %s.", r.name, namespace)}
	c.narrowed.put(k, bound)
	return bound
}

// ifBound returns the role that a ClusterRole would be in a namespace. It is no role of the design.
func (c *cluster) ifBound(r *role, namespace string) *role {
	bound := &role{key: key{namespace, r.name}, whole: r}
	var grants []grant
	for _, ancestor := range r.lineage() {
		for _, whole := range c.rulesToNarrow(ancestor, bound) {
			for _, g := range narrow(whole.grants, namespace) {
				grants = append(grants, c.requestsOf(g)...)
			}
		}
	}
	bound.rules = []rule{{grants: grants}}
	return bound
}

// maxNamespaces limits the namespaces in which ClusterRoles are bound. With the default
// roles, more would not fit in a design file, which takes long to find out.
const maxNamespaces = 5000

func (c *cluster) fillNarrowed() error {
	size, places := 0, map[string]bool{}
	for _, bound := range c.narrowed.list {
		if places[bound.namespace] = true; len(places) > maxNamespaces {
			return source.Refuse(bound.at, "with this binding, ClusterRoles are bound in more than the limit of %d namespaces; import fewer namespaces at a time", maxNamespaces)
		}
	}
	for _, bound := range c.narrowed.list {
		c.StopIfEnded()
		for _, ancestor := range c.inheritInNamespace(bound) {
			for _, whole := range c.rulesToNarrow(ancestor, bound) {
				bound.rules, size = append(bound.rules, rule{whole.at, narrow(whole.grants, bound.namespace)}), size+len(whole.grants)
				if !isDefaultRole(ancestor.key) && slices.ContainsFunc(whole.grants, func(g grant) bool { return g.URL }) {
					c.Notef(bound.at, "%q has rules for non-resource URLs, which a RoleBinding does not grant", bound.name)
				}
			}
		}
		if size > maxNarrowed {
			return source.Refuse(bound.at, "with this binding, the ClusterRoles that are bound in namespaces come to more than the limit of %d grants; import fewer namespaces at a time", maxNarrowed)
		}
	}
	return nil
}

// inheritInNamespace makes parents of the aggregated roles that are bound in the
// same namespace, as view@ns is of edit@ns. It returns the ClusterRoles whose rules
// the role must have itself.
func (c *cluster) inheritInNamespace(bound *role) []*role {
	own := bound.whole.lineage()
	for _, ancestor := range slices.Clone(own[1:]) {
		parent, isBound := c.narrowed.get(key{bound.namespace, ancestor.name})
		if !isBound || !slices.Contains(own, ancestor) {
			continue
		}
		if inherited := ancestor.lineage(); !slices.Contains(inherited, bound.whole) {
			bound.parents = append(bound.parents, parent)
			own = slices.DeleteFunc(own, func(r *role) bool { return slices.Contains(inherited, r) })
		}
	}
	return own
}
