package golang

import (
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/bundle"
	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/model"
)

// component is what one set of generated packages holds: the classes and policy of
// the whole design, or only those that one tool needs.
type component struct {
	*program
	Prefix        string // of the paths of its packages
	BundleID      string
	Classes       []*class
	Stored        []*class // Classes, and any others that a body may load
	Relationships []*relationship

	tool      *tool // nil for the whole design
	libraries map[*class]*library
}

// tool is a program through which people use the application.
type tool struct {
	*model.Tool
	Dir  string
	All  bool // it uses everything
	Uses []classMethods

	operations policy.OperationSet
}

func (p *program) nameTools() {
	list := p.policy.Design.Tools
	if len(list) == 0 {
		list = []*model.Tool{{Name: "tool", Description: "It uses the whole application.", Uses: []string{"*"}}}
	}
	dirs := folders("application", "demo", "gateway", "server")
	for _, t := range list {
		named := &tool{Tool: t, Dir: dirs.Unique(t.Name, ident.Flat), All: len(p.policy.Design.Tools) == 0}
		named.operations = p.policy.Cover(t.Uses)
		named.Uses = p.groupByClass(named.operations)
		p.Tools = append(p.Tools, named)
	}
}

// uses reports whether the component's policy may allow a method.
func (p *component) uses(m *method) bool { return p.tool == nil || p.tool.operations.Has(m.ID) }

// exposed returns the methods of all the component's classes.
func (p *component) exposed() (methods []*method) {
	for _, c := range p.Classes {
		methods = append(methods, c.Exposed...)
	}
	return methods
}

// bundle returns the policy on some methods.
func (p *component) bundle(id string, methods []*method) ([]byte, error) {
	var ids []model.OperationID
	for _, m := range methods {
		if p.uses(m) {
			ids = append(ids, m.ID)
		}
	}
	slices.Sort(ids)
	data, err := p.bundles.SubsetWithConditions(id, ids)
	if err == nil {
		_, err = bundle.Check(p.policy.Context(), data)
	}
	return data, err
}

// componentFor returns the subset of the design that a tool needs, with its packages under a prefix.
func (p *component) componentFor(t *tool, prefix string) *component {
	subset := &component{program: p.program, Prefix: prefix, BundleID: p.BundleID + "/" + t.Name, tool: t}
	needed, copies := p.neededBy(t), map[*class]*class{}
	kept := map[model.OperationID]bool{}
	for _, c := range p.Classes {
		if !needed[c] {
			continue
		}
		copied := *c
		copied.Supers, copied.Exposed = nil, nil
		for _, super := range c.Supers {
			copied.Supers = append(copied.Supers, copies[super])
		}
		// A subtype must have its supertypes' methods, even if only to deny them.
		for _, m := range c.Exposed {
			kept[m.ID] = t.operations.Has(m.ID) && !m.Private
			for _, inherited := range m.Overrides {
				kept[m.ID] = kept[m.ID] || kept[inherited.ID]
			}
			if kept[m.ID] {
				copied.Exposed = append(copied.Exposed, m)
			}
		}
		copies[c], subset.Classes = &copied, append(subset.Classes, &copied)
	}
	subset.Relationships = slices.DeleteFunc(slices.Clone(p.Relationships), func(r *relationship) bool {
		return slices.ContainsFunc(r.Ends, func(e *end) bool { return !needed[e.Type] })
	})
	if p.Persist {
		p.needRelated(needed)
	}
	subset.Stored = slices.DeleteFunc(slices.Clone(p.Classes), func(c *class) bool { return !needed[c] })
	return subset
}

// classSet is a set of classes, with their ancestors and what their attributes may hold.
type classSet map[*class]bool

func (p *component) need(needed classSet, c *class) {
	if needed[c] {
		return
	}
	needed[c] = true
	for _, super := range c.Supers {
		p.need(needed, super)
	}
	for _, f := range c.Fields {
		p.needWithSubtypes(needed, f.Type.class)
	}
}

// needWithSubtypes adds a class, unless it is nil, and its subtypes.
func (p *component) needWithSubtypes(needed classSet, c *class) {
	if c == nil {
		return
	}
	p.need(needed, c)
	for _, sub := range c.Descendants {
		p.need(needed, p.names.classes[sub])
	}
}

// neededBy returns the classes that a tool uses, and those that their signatures
// and constructors name.
func (p *component) neededBy(t *tool) classSet {
	needed := classSet{}
	for _, s := range t.Uses {
		p.need(needed, s.Class)
		for _, m := range s.Methods {
			p.needWithSubtypes(needed, m.Result.class)
			for _, parameter := range m.Parameters {
				p.needWithSubtypes(needed, parameter.Type.class)
			}
		}
	}
	return needed
}

// needRelated adds the classes that relationships lead to, at any distance: a
// body that asks for an object's groups loads their members.
func (p *component) needRelated(needed classSet) {
	for before := -1; before < len(needed); {
		before = len(needed)
		for _, r := range p.Relationships {
			if slices.ContainsFunc(r.Ends, func(e *end) bool { return needed[e.Type] }) {
				for _, e := range r.Ends {
					p.needWithSubtypes(needed, e.Type)
				}
			}
		}
	}
}

// LibraryOf returns the URDH class library that a class asks.
func (p *component) LibraryOf(c *class) *library { return p.libraries[c] }
