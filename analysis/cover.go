package analysis

import (
	"fmt"
	"maps"

	"github.com/rolewright/rolewright/model"
)

// cover is what one selector covers.
type cover struct {
	mode        model.Mode
	all, public OperationSet
	fields      FieldSet
}

// matchesNothing reports whether the selector matches no name at all. An attribute that
// no method uses yet is a match: prohibiting it is no typo.
func (c *cover) matchesNothing() bool { return c.all.Empty() && c.fields.Empty() }

func (c *cover) operations() OperationSet { return c.all }

// byName returns what a selector of methods covers, and nothing for one of data.
func (c *cover) byName() OperationSet {
	if c.mode == model.Invoke {
		return c.all
	}
	return OperationSet{}
}

func (g *graph) cover(s model.Selector) *cover {
	coverage := g.Cover(s)
	all := SetOf(coverage.Operations...)
	c := &cover{mode: s.Mode, all: all, public: all, fields: SetOf(coverage.Fields...)}
	if !all.SubsetOf(g.public) {
		c.public = all.Intersect(g.public)
	}
	return c
}

// selectorList is a list of selectors in the design, at section › owner › key.
type selectorList struct {
	section, owner, key string
	texts               []string
}

func (l selectorList) at(i int) model.Path { return model.Path{l.section, l.owner}.Item(l.key, i) }

// selectorLists yields every list of selectors in the design.
func (r *Result) selectorLists(yield func(selectorList) bool) {
	r.selectorListsOf(r.Design.Roles, yield)
}

// selectorListsOf yields the lists of some of the nodes, and all those outside nodes.
func (r *Result) selectorListsOf(nodes []*model.Node, yield func(selectorList) bool) {
	more := true
	emit := func(section, owner, key string, texts []string) {
		more = more && (len(texts) == 0 || yield(selectorList{section, owner, key, texts}))
	}
	for _, n := range nodes {
		emit("roles", n.Name, "assigned", n.Assigned)
		emit("roles", n.Name, "prohibited", n.Prohibited)
		emit("roles", n.Name, "needs", n.Needs)
		var selectors []string
		for _, conditional := range n.Conditional {
			selectors = append(selectors, conditional.Selector())
		}
		emit("roles", n.Name, "conditional", selectors)
	}
	for _, e := range r.Design.Exclusions {
		emit("exclusions", e.Name, "methods", e.Methods)
	}
	for _, tool := range r.Design.Tools {
		emit("tools", tool.Name, "uses", tool.Uses)
	}
	for i, e := range r.Design.Expect {
		emit("expect", fmt.Sprint(i), "can", e.Can)
		emit("expect", fmt.Sprint(i), "cannot", e.Cannot)
	}
}

func (r *Result) coverSelectors(earlier *Result) {
	var known map[string]*cover
	if earlier != nil && earlier.sharesIDs(r) {
		known = earlier.covers
	}
	total := 0
	for list := range r.selectorLists {
		total += len(list.texts)
	}
	r.covers = make(map[string]*cover, total)
	r.coverLists(r.Design.Roles, total, func(text string) *cover {
		// What a selector of data covers depends on the methods' effects too.
		if c := known[text]; c != nil && (c.mode == model.Invoke || earlier.Catalog == r.Catalog) {
			return c
		}
		return r.coverAnew(text)
	})
}

// coverEdited is coverSelectors where all the earlier covers still hold. It shares their map if it needs no others.
func (r *Result) coverEdited(e edit) {
	r.covers, r.anyEmptyCover, r.anyDataCover = e.earlier.covers, e.earlier.anyEmptyCover, e.earlier.anyDataCover
	var edited []*model.Node
	for id, stale := range e.stale {
		if stale {
			n := r.writable(model.NodeID(id), e)
			edited, n.assigned, n.prohibited = append(edited, r.Design.Roles[id]), entries{}, entries{}
		}
	}
	shared := true
	r.coverLists(edited, 0, func(text string) *cover {
		if shared {
			r.covers, shared = maps.Clone(r.covers), false
		}
		return r.coverAnew(text)
	})
}

func (r *Result) coverAnew(text string) *cover {
	s, _ := model.ParseSelector(text) // the design is valid
	return r.graph.cover(s)
}

// coverLists gives some nodes their covers, and adds those that are missing. expected is about how many selectors there are.
func (r *Result) coverLists(nodes []*model.Node, expected int, missing func(text string) *cover) {
	all := make([]*cover, 0, expected)
	r.selectorListsOf(nodes, func(list selectorList) bool {
		for _, text := range list.texts {
			c := r.covers[text]
			if c == nil {
				c = missing(text)
				r.covers[text] = c
				r.anyEmptyCover, r.anyDataCover = r.anyEmptyCover || c.public.Empty(), r.anyDataCover || c.mode != model.Invoke
			}
			all = append(all, c)
		}
		if id, _ := r.Node(list.owner); list.section == "roles" {
			switch covers := all[len(all)-len(list.texts):]; Effect(list.key) {
			case Assigns:
				r.nodes[id].assigned = entriesFor(covers)
			case Prohibits:
				r.nodes[id].prohibited = entriesFor(covers)
			}
		}
		return true
	})
}

// covered returns the operations that a selector covers. The selector must occur in the design.
func (r *Result) covered(text string) OperationSet { return r.covers[text].all }

// coveredPublic is covered without the private operations.
func (r *Result) coveredPublic(text string) OperationSet { return r.covers[text].public }

// Cover returns the operations that any selector covers, private ones included.
// A selector that spells out an unknown name is an error.
func (r *Result) Cover(selector string) (OperationSet, error) {
	c, err := r.coverOf(selector)
	if err != nil {
		return OperationSet{}, err
	}
	return c.all, nil
}

func (r *Result) coverOf(text string) (*cover, error) {
	s, err := model.ParseSelector(text)
	if err != nil {
		return nil, unknownError{fmt.Errorf("%q is not a selector: %w", text, err)}
	}
	if err := r.CheckNames(s); err != nil {
		return nil, unknownError{err}
	}
	return r.graph.cover(s), nil
}
