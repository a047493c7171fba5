package kubernetes

import (
	"maps"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/sparse"
	"github.com/rolewright/rolewright/model"
)

// A type for every resource in every namespace is too much for a large cluster. Its design is sparse:
// a ClusterRole that is bound in a namespace is an excerpt of that role and not a copy of its rules, and
// a namespace has only the types that its own Roles and the risks need. The analysis adds others on demand.

// mostDense is the largest product of namespaces and resources for which a design has every type.
const mostDense = 5000

// thinning says what a sparse design spells out in each namespace.
type thinning struct {
	// always have a type in each namespace where anything is granted on them: what a way to
	// more access or a risk rule looks at, and what has a name that the analysis cannot read.
	always  map[class]bool
	calling map[class]bool // what such a way starts from, where it is a call
	created []class        // what any rule creates by name, which other rules may complete
	kept    map[*role][]rule
}

// chooseForm makes the design sparse if the namespaces times the resources are more than a limit.
func (c *cluster) chooseForm(limit int, asCalls bool) {
	t := &thinning{calling: map[class]bool{}, always: map[class]bool{}, kept: map[*role][]rule{}}
	places, resources := map[string]bool{}, map[target]bool{}
	for _, r := range c.allRoles() {
		if r.namespace != "" {
			places[r.namespace] = true
		}
		for _, rule := range r.rules {
			for _, g := range rule.grants {
				if resources[g.In("")] = true; r.namespace == "" {
					resources[g.Target] = true
				}
				if g.Named && g.verb == "create" {
					t.created = source.Include(t.created, g.Class)
				}
			}
		}
	}
	if len(places)*len(resources) <= limit {
		return
	}
	for _, on := range [...]class{secrets, {Resource: "configmaps"}, {Resource: "pods/log"}} {
		t.always[on] = true
	}
	for _, w := range ways {
		for i, r := range slices.Concat(w.by, slices.Concat(w.with...)) {
			for on := range r.each {
				t.always[on], t.calling[on] = true, t.calling[on] || asCalls && w.why != "" && i < len(w.by)
			}
		}
	}
	for on := range resources {
		t.always[on.Class] = t.always[on.Class] || !on.URL && !isReadable(on.In(""))
	}
	maps.DeleteFunc(t.always, func(_ class, is bool) bool { return !is })
	c.sparse = t
	c.Notef(model.Position{}, "with %d namespaces the design is sparse: questions and diff answer for every name, "+
		"while the pages' lists have only the types that it spells out", len(places))
}

// isReadable reports whether the analysis can tell a target from the name of its type, and so add it on demand.
func isReadable(t target) bool {
	name := t.String()
	read, ok := sparse.Parse(name)
	return ok && read == t && source.Legal(name) == name
}

// isExcerpt reports whether a ClusterRole, as bound in a namespace, is written as an excerpt.
func (c *cluster) isExcerpt(r *role) bool {
	return c.sparse != nil && r.whole != nil && isReadable(anyResource.In(r.namespace))
}

// isImplied reports whether the excerpt of a ClusterRole gives one of its grants in a namespace.
func (c *cluster) isImplied(g grant) bool {
	return !c.isClusterScoped(g.Class) && !isNamedCreate(g) && (!g.Named || isReadable(g.Target))
}

// rulesToNarrow returns the rules of a ClusterRole that the import must work out for a namespace.
// For an excerpt, those are what it does not imply, and what bears on a risk or on another rule.
func (c *cluster) rulesToNarrow(whole, bound *role) []rule {
	if !c.isExcerpt(bound) {
		return whole.rules
	}
	kept, known := c.sparse.kept[whole]
	if !known {
		for _, r := range whole.rules {
			if grants := slices.DeleteFunc(slices.Clone(r.grants), func(g grant) bool { return !c.matters(g) }); len(grants) > 0 {
				kept = append(kept, rule{r.at, grants})
			}
		}
		c.sparse.kept[whole] = kept
	}
	return kept
}

func (c *cluster) matters(g grant) bool {
	if g.URL || c.sparse.always[g.Class] || !c.isImplied(g) {
		return true
	}
	for on := range c.sparse.always {
		if g.IsPattern() && g.Class.Contains(on) {
			return true
		}
	}
	return slices.ContainsFunc(c.inNamespaces, func(possible grant) bool { return g.covers(possible.Class, possible.verb) }) ||
		slices.ContainsFunc(c.sparse.created, func(created class) bool {
			_, meets := g.Class.Intersect(created)
			return meets && (g.covers(g.Class, "patch") || g.covers(g.Class, "update"))
		})
}

// needsType reports whether a grant of an excerpt must have its type in the design.
func (c *cluster) needsType(g grant) bool {
	return !c.isImplied(g) || g.IsPattern() || c.sparse.always[g.Class]
}

// excerpt is a ClusterRole within a namespace or, if that is empty, on all resources.
type excerpt struct {
	*role
	namespace string
}

func (e excerpt) write(types *typeSet) *model.Excerpt {
	return &model.Excerpt{Role: e.node.Name, Within: types.names[anyResource.In(e.namespace)]}
}

// split returns all that a role grants, as far as it can as an excerpt.
func (c *cluster) split(r *role) ([]grant, []excerpt) {
	grants := r.grants()
	switch {
	case c.isExcerpt(r):
		return slices.DeleteFunc(grants, c.isImplied), []excerpt{{r.whole, r.namespace}}
	case c.sparse != nil && r.namespace == "" && r.node != nil && slices.ContainsFunc(grants, func(g grant) bool { return !g.URL }):
		return slices.Clone(slices.DeleteFunc(grants, func(g grant) bool { return !g.URL })), []excerpt{{r, ""}}
	}
	return grants, nil
}
