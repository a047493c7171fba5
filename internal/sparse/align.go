package sparse

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// Align returns two designs of a cluster with the same types and verbs, among them all those on
// which their excerpts differ. Unless either is sparse, it returns them as they are. See [Cluster.Abridged].
func Align(older, newer *model.Design) (_, _ *model.Design, abridged bool) {
	if !Is(older) && !Is(newer) || rootOf(older) == nil || rootOf(newer) == nil {
		return older, newer, false
	}
	sides := [2]*Cluster{Of(older), Of(newer)}
	for _, step := range [...]func(c, other *Cluster){(*Cluster).addAllOf, (*Cluster).addDiffering, (*Cluster).addAllOf} {
		step(sides[0], sides[1])
		step(sides[1], sides[0])
	}
	sides[0].addUnreadOf(sides[1])
	sides[1].addUnreadOf(sides[0])
	return sides[0].Design(), sides[1].Design(), sides[0].abridged || sides[1].abridged
}

// addUnreadOf adds the other side's resources whose names cannot be read, under the supertypes that they have there.
func (c *Cluster) addUnreadOf(other *Cluster) {
	var isResource func(name string) bool
	isResource = func(name string) bool {
		if t := other.unread[name]; t != nil {
			return len(t.Extends) > 0 && !slices.ContainsFunc(t.Extends, func(super string) bool { return !isResource(super) })
		}
		return true
	}
	for _, t := range other.design.Types {
		if other.unread[t.Name] != nil && c.unread[t.Name] == nil && isResource(t.Name) {
			c.others = append(c.others, &model.Type{Name: t.Name, Extends: t.Extends})
		}
	}
}

func (c *Cluster) addAllOf(other *Cluster) {
	for _, t := range other.targets {
		c.add(t)
	}
	for _, m := range other.root.Methods {
		c.AddVerb(m.Name)
	}
}

// addDiffering adds the types on which an excerpt gives a node or a user what it may lack on the other side.
func (c *Cluster) addDiffering(other *Cluster) {
	var excerpts []*model.Excerpt
	whole := map[model.Excerpt]bool{} // those that somebody has on this side only
	for _, n := range c.design.Roles {
		excerpts = append(excerpts, n.AssignedAs...)
		for _, e := range n.AssignedAs {
			if same := other.nodes[n.Name]; same == nil || !slices.ContainsFunc(same.AssignedAs, func(f *model.Excerpt) bool { return *e == *f }) {
				whole[*e] = true
			}
		}
	}
	held := make(map[string][]string, len(other.design.Users))
	for _, u := range other.design.Users {
		held[u.Name] = u.Roles
	}
	for _, u := range c.design.Users {
		for _, role := range u.Roles {
			if !slices.Contains(held[u.Name], role) {
				for _, n := range c.lineage(role) {
					for _, e := range n.AssignedAs {
						whole[*e] = true
					}
				}
			}
		}
	}
	differing := map[string]map[target]bool{}
	for _, e := range excerpts {
		if differing[e.Role] == nil {
			differing[e.Role] = map[target]bool{}
			for t, verbs := range c.grantsOf(e.Role).verbs {
				if !slices.Equal(verbs, other.grantsOf(e.Role).verbs[t]) {
					differing[e.Role][t] = true
				}
			}
		}
	}
	excerpts = slices.DeleteFunc(excerpts, func(e *model.Excerpt) bool { return !whole[*e] && len(differing[e.Role]) == 0 })
	c.addImplied(excerpts, func(e *model.Excerpt, granted target) (target, bool) {
		everywhere := granted
		everywhere.Namespace = ""
		return granted, differing[e.Role][everywhere] || whole[*e]
	})
}
