package classes

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// unionFind groups the members that inheritance makes one, in the order in which they
// were added.
type unionFind[T comparable] struct {
	members []T
	parent  map[T]T
}

func (f *unionFind[T]) add(member T, inherited ...T) {
	if f.parent == nil {
		f.parent = map[T]T{}
	}
	f.members, f.parent[member] = append(f.members, member), member
	for _, other := range inherited {
		f.parent[f.find(member)] = f.find(other)
	}
}

func (f *unionFind[T]) find(member T) T {
	for f.parent[member] != member {
		f.parent[member] = f.parent[f.parent[member]]
		member = f.parent[member]
	}
	return member
}

// each calls unify for every group, and joins the errors. It stops with the error of abandoned.
func (f *unionFind[T]) each(unify func([]T) error, abandoned func() error) error {
	var groups [][]T
	positions := map[T]int{}
	for _, member := range f.members {
		if err := abandoned(); err != nil {
			return err
		}
		root := f.find(member)
		if _, known := positions[root]; !known {
			positions[root], groups = len(groups), append(groups, nil)
		}
		groups[positions[root]] = append(groups[positions[root]], member)
	}
	var errs []error
	for _, group := range groups {
		if err := abandoned(); err != nil {
			return err
		}
		errs = append(errs, unify(group))
	}
	return errors.Join(errs...)
}

// unifyMembers gives an attribute one type, and a method one signature, in all the
// classes that inherit or redeclare it.
func (m *Model) unifyMembers(abandoned func() error) error {
	var fields unionFind[*Field]
	var methods unionFind[*Method]
	for _, c := range m.Classes {
		if err := abandoned(); err != nil {
			return err
		}
		for _, f := range c.Fields {
			var inherited []*Field
			for _, super := range c.Supers {
				if other := super.field(f.Name); other != nil {
					inherited = append(inherited, other)
				}
			}
			fields.add(f, inherited...)
		}
		for _, method := range c.Methods {
			methods.add(method, method.Overrides...)
		}
	}
	return errors.Join(fields.each(unifyFields, abandoned), methods.each(unifyMethods, abandoned))
}

func (c *Class) field(name string) *Field {
	if i := slices.IndexFunc(c.Fields, func(f *Field) bool { return f.Name == name }); i >= 0 {
		return c.Fields[i]
	}
	return nil
}

// accepts reports whether a value of type other can be assigned to a v.
func (v Value) accepts(other Value) bool {
	return other.Kind == None || v.Same(other) || v.Kind == Object && other.Kind == Object && other.Class.Is(v.Class)
}

// mostGeneral returns the member that accepts all others, or two that disagree.
func mostGeneral[T any](related []*T, accepts func(a, b *T) bool) (best, other *T) {
	best = related[0]
	for _, member := range related {
		if !accepts(best, member) && accepts(member, best) {
			best = member
		}
	}
	for _, member := range related {
		if !accepts(best, member) {
			return best, member
		}
	}
	return best, nil
}

func unifyFields(related []*Field) error {
	best, other := mostGeneral(related, func(a, b *Field) bool { return a.Type.accepts(b.Type) })
	if other != nil {
		return conflictError(best.Declarer, other.Declarer, best.Name, "types")
	}
	for _, f := range related {
		f.Type = best.Type.orText()
	}
	return nil
}

func unifyMethods(related []*Method) error {
	result, other := mostGeneral(related, func(a, b *Method) bool { return a.Returns.accepts(b.Returns) })
	if other != nil {
		return conflictError(result.Declarer, other.Declarer, result.Name, "results")
	}
	params, other := mostGeneral(related, func(a, b *Method) bool {
		return len(b.Params) == 0 || slices.EqualFunc(a.Params, b.Params, func(p, q Param) bool { return p.Type.Same(q.Type) })
	})
	if other != nil {
		return conflictError(params.Declarer, other.Declarer, params.Name, "parameters")
	}
	for _, method := range related {
		method.Returns, method.Params = result.Returns, params.Params
	}
	return nil
}

func conflictError(a, b *Class, member, what string) error {
	return fmt.Errorf("%s and %s are one member by inheritance, but have different %s: make them agree, or rename one",
		model.Ref(a.Name, member), model.Ref(b.Name, member), what)
}
