package model

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/internal/design/schema"
)

// UsesLayers reports whether the design says anything that only layered control reads.
func (d *Design) UsesLayers() bool {
	hasBody := func(m *Method) bool { return len(m.Body) > 0 }
	return d.System != nil || len(d.Scenarios) > 0 ||
		slices.ContainsFunc(d.Relationships, func(r *Relationship) bool {
			return len(r.Flows)+len(r.Invokes)+len(r.Labels)+len(r.Results) > 0
		}) ||
		slices.ContainsFunc(d.Types, func(t *Type) bool { return slices.ContainsFunc(t.Methods, hasBody) })
}

// GroupBounds returns in how many groups an object of an end takes part: what
// the end's Groups says and, where there are two ends, the opposite Count too.
func (r *Relationship) GroupBounds(end *End) (lower, upper int) {
	lower, upper, _ = ParseMultiplicity(end.Groups)
	if len(r.Ends) != 2 {
		return lower, upper
	}
	least, most, _ := ParseMultiplicity(r.Ends[1-slices.Index(r.Ends, end)].Count)
	if upper == Unbounded || most != Unbounded && most < upper {
		upper = most
	}
	return max(lower, least), upper
}

// checkLayers checks the parts of a design that only layered control uses.
func (c *checker) checkLayers(ix *Index) {
	c.checkSystem(ix.Design.System)
	c.checkIncludes(ix)
	for _, r := range ix.Design.Relationships {
		c.step()
		c.checkBounds(r)
		at := Path{"relationships", r.Name}
		indexNames[int](c, at.To("flows"), r.Flows)
		indexNames[int](c, at.To("invokes"), r.Invokes)
		indexNames[int](c, at.To("results"), r.Results)
		indexNames[int](c, at.To("labels"), r.Labels)
	}
	c.checkBodies(ix)
	c.checkScenarios(ix)
}

func (c *checker) checkSystem(s *System) {
	if s == nil {
		return
	}
	ids := indexNames[int32](c, Path{"system", "roles"}, s.Roles)
	parents := make([][]int32, len(s.Roles))
	for i, role := range s.Roles {
		at := Path{"system", "roles", role.Name}
		for j, name := range role.Parents {
			if id, ok := ids[name]; ok {
				parents[i] = append(parents[i], id)
			} else {
				c.report(at.Item("parents", j), c.unknown(schema.SystemRole, name, Names(s.Roles)))
			}
		}
	}
	parentsFirst(parents, func(cycle []int32) {
		failCycle(c, "roles", "parents", "these system roles inherit from each other", s.Roles, cycle)
		last := &c.problems[len(c.problems)-1]
		last.Path = Path{"system"}.To(last.Path...)
	})
	indexNames[int](c, Path{"system", "subjects"}, s.Subjects)
}

func (c *checker) checkIncludes(ix *Index) {
	all := ix.Design.Relationships
	if !slices.ContainsFunc(all, func(r *Relationship) bool { return len(r.Includes) > 0 }) {
		return
	}
	ids := indexNames[int32](new(checker), nil, all)
	included := make([][]int32, len(all))
	for i, r := range all {
		included[i] = lookUp(c, r.Includes, ids, schema.Relationship, Names(all), "relationships", r.Name, "includes")
		for _, id := range included[i] {
			c.checkIncluded(ix.Catalog, r, all[id])
		}
	}
	parentsFirst(included, func(cycle []int32) {
		failCycle(c, "relationships", "includes", "these relationships include each other", all, cycle)
	})
}

// checkIncluded makes sure that all that the other relationship says has a meaning in r.
func (c *checker) checkIncluded(cat *Catalog, r, other *Relationship) {
	at := Path{"relationships", r.Name}.Item("includes", slices.Index(r.Includes, other.Name))
	for _, theirs := range other.Ends {
		own := Find(r.Ends, theirs.Name)
		if own == nil {
			c.fail(at, "to include %q, %q needs an end named %q", other.Name, r.Name, theirs.Name)
			continue
		}
		sub, ownKnown := cat.Type(own.Type)
		super, theirsKnown := cat.Type(theirs.Type)
		if ownKnown && theirsKnown && !slices.Contains(cat.Supertypes(sub), super) {
			c.fail(at, "to include %q, the end %q needs the type %q or a subtype, not %q", other.Name, own.Name, theirs.Type, own.Type)
		}
	}
}

func (c *checker) checkBounds(r *Relationship) {
	for i, end := range r.Ends {
		if end.Groups == "" || len(r.Ends) != 2 {
			continue
		}
		other := r.Ends[1-i]
		_, _, groupsErr := ParseMultiplicity(end.Groups)
		_, _, countErr := ParseMultiplicity(other.Count)
		if lower, upper := r.GroupBounds(end); cmp.Or(groupsErr, countErr) == nil && upper != Unbounded && upper < lower {
			c.fail(Path{"relationships", r.Name, "ends", end.Name, "groups"},
				"groups %q contradicts the count %q of the end %q, which says the same thing", end.Groups, other.Count, other.Name)
		}
	}
}
