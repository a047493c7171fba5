package sparse

import (
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/kubename"
	"github.com/rolewright/rolewright/model"
)

// MostAdded is how many types one question adds for the ClusterRoles that are bound in namespaces; see [Cluster.Abridged].
const MostAdded = 30_000

// roleGrants is what a ClusterRole can give in a namespace.
type roleGrants struct {
	targets []target
	verbs   map[target][]model.Pattern
}

// excerpts returns those of all nodes and methods.
func (c *Cluster) excerpts() (all []*model.Excerpt) {
	for _, n := range c.design.Roles {
		all = append(all, n.AssignedAs...)
	}
	for _, t := range c.design.Types {
		for _, m := range t.Methods {
			all = append(all, m.CallsAs...)
		}
	}
	return all
}

// lineage returns a node and its ancestors.
func (c *Cluster) lineage(role string) (nodes []*model.Node) {
	seen := map[string]bool{}
	for pending := []string{role}; len(pending) > 0; pending = pending[1:] {
		if n := c.nodes[pending[0]]; n != nil && !seen[n.Name] {
			seen[n.Name], nodes, pending = true, append(nodes, n), append(pending, n.Parents...)
		}
	}
	return nodes
}

func (c *Cluster) grantsOf(role string) *roleGrants {
	if g := c.grants[role]; g != nil {
		return g
	}
	g := &roleGrants{verbs: map[target][]model.Pattern{}}
	for _, n := range c.lineage(role) {
		for _, text := range n.Assigned {
			s, _ := model.ParseSelector(text) // one that is malformed names no type
			for _, t := range c.typesOf(s) {
				if t.URL || t.Namespace != "" || !c.namespaced(t.Class) {
					continue
				} else if g.verbs[t] == nil {
					g.targets = append(g.targets, t)
				}
				g.verbs[t] = append(g.verbs[t], s.Member)
			}
		}
	}
	for t, verbs := range g.verbs {
		slices.Sort(verbs)
		g.verbs[t] = slices.Compact(verbs)
	}
	c.grants[role] = g
	return g
}

func (c *Cluster) typesOf(s model.Selector) []target {
	name, exact := s.Type.Literal()
	if t, ok := Parse(name); ok {
		return []target{t}
	} else if exact {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(c.targets), func(t target) bool { return t.Namespace != "" || !s.Type.Match(t.String()) })
}

// A picker returns the type to add for a target on which an excerpt gives anything, if there is one.
type picker func(e *model.Excerpt, granted target) (target, bool)

// addImplied adds what is picked of all that some excerpts give in their namespaces.
func (c *Cluster) addImplied(excerpts []*model.Excerpt, pick picker) {
	missing := map[target]bool{}
	for t := range c.implied(excerpts, pick) {
		if !c.has(t) {
			if missing[t] = true; len(missing) > MostAdded {
				c.addOnePerKind(excerpts, pick)
				return
			}
		}
	}
	if len(missing) > 0 {
		for t := range c.implied(excerpts, pick) {
			c.add(t)
		}
	}
}

func (c *Cluster) implied(excerpts []*model.Excerpt, pick picker) func(yield func(target) bool) {
	return func(yield func(target) bool) {
		seen := map[model.Excerpt]bool{}
		for _, e := range excerpts {
			within, _ := kubename.Parse(e.Within)
			if seen[*e] || within.Namespace == "" {
				continue
			}
			seen[*e] = true
			for _, t := range c.grantsOf(e.Role).targets {
				t.Namespace = within.Namespace
				if picked, ok := pick(e, t); ok && !yield(picked) {
					return
				}
			}
		}
	}
}

// addOnePerKind is addImplied for one resource of each kind in a namespace. Two are of one
// kind if every excerpted role gives the same verbs on them, so that the same subjects have both.
func (c *Cluster) addOnePerKind(excerpts []*model.Excerpt, pick picker) {
	c.abridged = true
	roles := map[string]bool{}
	for _, e := range c.excerpts() {
		roles[e.Role] = true
	}
	type kindIn struct {
		kind      int
		namespace string
	}
	names, kinds, numbers, done := slices.Sorted(maps.Keys(roles)), map[target]int{}, map[string]int{}, map[kindIn]bool{}
	for t := range c.implied(excerpts, pick) {
		everywhere := t
		everywhere.Namespace = ""
		kind, known := kinds[everywhere]
		if !known {
			verbs := c.verbsOn(everywhere, names)
			if kind, known = numbers[verbs]; !known {
				kind, numbers[verbs] = len(numbers), len(numbers)
			}
			kinds[everywhere] = kind
		}
		if !done[kindIn{kind, t.Namespace}] {
			done[kindIn{kind, t.Namespace}] = true
			c.add(t)
		}
	}
}

// verbsOn writes down what each of some roles gives on a target.
func (c *Cluster) verbsOn(t target, roles []string) string {
	var text strings.Builder
	for _, role := range roles {
		g := c.grantsOf(role)
		for _, granted := range g.targets {
			if granted.Contains(t) {
				for _, verb := range g.verbs[granted] {
					text.WriteString(string(verb) + " ")
				}
			}
		}
		text.WriteByte('\n')
	}
	return text.String()
}
