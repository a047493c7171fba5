package sparse

import (
	"slices"

	"github.com/rolewright/rolewright/internal/text/kubename"
	"github.com/rolewright/rolewright/model"
)

// AddTarget adds the type of a target, with those of its parts on which any rule differs.
func (c *Cluster) AddTarget(t kubename.Target) {
	part := func(other target) (target, bool) {
		both, ok := t.Intersect(other)
		inNamespace := t.IsPattern() && t.Namespace != "" || other.IsPattern() && other.Namespace != ""
		return both, ok && (!inNamespace || c.namespaced(both.Class))
	}
	var granted map[string]bool
	for _, other := range slices.Clone(c.targets) {
		both, ok := part(other)
		if !ok || c.has(both) {
			continue
		}
		// A sparse design has a wildcard for each namespace, which mostly only holds its types together.
		if c.root.Namespaced && other.IsPattern() && other.Namespace != "" && !t.IsPattern() {
			if granted == nil {
				granted = c.namedTypes()
			}
			if !granted[other.String()] {
				continue
			}
		}
		c.add(both)
	}
	c.add(t)
	c.addImplied(c.excerpts(), func(_ *model.Excerpt, granted target) (target, bool) { return t.Intersect(granted) })
}

// AddSelector adds the types that a selector would cover if a sparse design had them all.
func (c *Cluster) AddSelector(text string) {
	s, err := model.ParseSelector(text)
	if err != nil {
		return
	}
	name, exact := s.Type.Literal()
	if t, ok := Parse(name); ok {
		c.AddTarget(t)
	} else if !exact {
		matched := slices.DeleteFunc(slices.Clone(c.targets), func(t target) bool { return t.Namespace != "" || !s.Type.Match(t.String()) })
		c.addUnderWildcards(matched)
		under := map[target]bool{}
		c.addImplied(c.excerpts(), func(_ *model.Excerpt, granted target) (target, bool) {
			everywhere := granted
			everywhere.Namespace = ""
			if _, known := under[everywhere]; !known {
				under[everywhere] = slices.ContainsFunc(matched, func(t target) bool { return t.Contains(everywhere) })
			}
			return granted, under[everywhere] || s.Type.Match(granted.String())
		})
	}
}

// addUnderWildcards adds the parts of some resources that lie under a wildcard which a role has in a namespace.
func (c *Cluster) addUnderWildcards(resources []target) {
	granted, limit := c.namedTypes(), len(c.targets)+MostAdded
	for _, wildcard := range slices.Clone(c.targets) {
		if !wildcard.IsPattern() || wildcard.Namespace == "" || !granted[wildcard.String()] {
			continue
		} else if len(c.targets) > limit {
			c.abridged = true
			return
		}
		for _, t := range resources {
			if both, ok := wildcard.Intersect(t); ok && c.namespaced(both.Class) {
				c.add(both)
			}
		}
	}
}

// AddExcerpts adds every type on which some excerpts give anything.
func (c *Cluster) AddExcerpts(excerpts []*model.Excerpt) {
	c.addImplied(excerpts, asGranted)
}

func asGranted(_ *model.Excerpt, granted target) (target, bool) { return granted, true }

// namedTypes returns the types that the nodes' selectors and the methods' calls name.
func (c *Cluster) namedTypes() map[string]bool {
	named := map[string]bool{}
	note := func(texts ...string) {
		for _, text := range texts {
			if s, err := model.ParseSelector(text); err == nil {
				name, _ := s.Type.Literal()
				named[name] = true
			}
		}
	}
	for _, n := range c.design.Roles {
		note(n.Assigned...)
		note(n.Prohibited...)
		for _, entry := range n.Conditional {
			note(entry.Selector())
		}
	}
	for _, t := range c.design.Types {
		for _, m := range t.Methods {
			note(m.Calls...)
		}
	}
	return named
}
