package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// overrideGroup is a set of methods that override each other. A design recognises an
// override by its name, so they must share one, even where generics give them different
// parameter types.
type overrideGroup struct {
	root    *method // whose parameters are in the name
	members []*method
	detail  nameDetail
}

// nameDetail is how much of its parameter types a method's name needs to differ from its overloads.
type nameDetail int

const (
	plain     nameDetail = iota // set
	simple                      // set(Date)
	qualified                   // set(java.util.Date)
)

func (group *overrideGroup) name() string { return group.root.nameWith(group.detail) }

func (m *method) nameWith(d nameDetail) string {
	if d == plain {
		return source.Legal(m.Name)
	}
	types := make([]string, len(m.Params))
	for i, param := range m.Params {
		if types[i] = param.Erasure; d == simple {
			types[i] = syntax.SimpleName(types[i])
		}
	}
	if m.IsAssumed {
		types = []string{"…"}
	}
	return source.Legal(m.Name + "(" + strings.Join(types, ",") + ")")
}

// groupOverrides joins overrides, and gives overloads names that differ in every type that has both.
func (b *builder) groupOverrides() {
	for _, m := range b.Methods {
		m.overrides = &overrideGroup{root: m, members: []*method{m}}
	}
	for _, k := range b.Types {
		for _, same := range k.Overrides {
			for _, id := range same {
				mergeGroups(b.Methods[same[len(same)-1]].overrides, b.Methods[id].overrides)
			}
		}
	}
	for _, d := range [...]nameDetail{plain, simple} {
		var clashing []*overrideGroup
		for _, k := range b.Types {
			byName := map[string][]*overrideGroup{}
			for _, ancestor := range k.ancestry {
				for _, m := range ancestor.methods {
					byName[m.overrides.name()] = source.Include(byName[m.overrides.name()], m.overrides)
				}
			}
			for _, groups := range byName {
				if slices.ContainsFunc(groups, func(group *overrideGroup) bool {
					return group.root.nameWith(qualified) != groups[0].root.nameWith(qualified)
				}) {
					clashing = append(clashing, groups...)
				}
			}
		}
		for _, group := range clashing {
			group.detail = d + 1
		}
	}
}

func mergeGroups(a, b *overrideGroup) {
	if a == b {
		return
	}
	if len(b.root.class.ancestry) < len(a.root.class.ancestry) {
		a, b = b, a
	}
	for _, m := range b.members {
		m.overrides = a
	}
	a.members = append(a.members, b.members...)
}
