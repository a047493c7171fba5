package program

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/classes"
)

// Interface is the methods of a class that a role is allowed. Roles with the same methods
// share one, so that a template can render it once for all of them.
type Interface struct {
	Class   *classes.Class
	Methods []*classes.Method
}

// HasInterfaces reports whether [Program.Interfaces] returns any for the role.
func (r *Role) HasInterfaces() bool { return !r.offered.Empty() }

// Interfaces returns a role's interface to each class on which it is allowed
// anything, and an empty one to each other class that those return.
func (p *Program) Interfaces(r *Role) []*Interface {
	if r.interfaces != nil {
		return r.interfaces
	}
	methods := map[*classes.Class][]*classes.Method{}
	for id := range r.offered.All() {
		m := p.Operations[id]
		methods[m.Class] = append(methods[m.Class], m)
		if result := m.Returns.Class; result != nil && methods[result] == nil {
			methods[result] = []*classes.Method{}
		}
	}
	for _, c := range inOrder(methods) {
		r.interfaces = append(r.interfaces, p.sharedInterface(c, methods[c]))
	}
	return r.interfaces
}

func (p *Program) sharedInterface(c *classes.Class, methods []*classes.Method) *Interface {
	key := binary.AppendVarint(make([]byte, 0, 64), int64(c.ID))
	for _, m := range methods {
		key = binary.AppendVarint(key, int64(m.ID))
	}
	shared := p.interfaces[string(key)]
	if shared == nil {
		shared = &Interface{c, methods}
		p.interfaces[string(key)] = shared
	}
	return shared
}

// ReferencedClasses returns the classes that a role has interfaces to, and those
// of their methods' parameters.
func (p *Program) ReferencedClasses(r *Role) []*classes.Class {
	referenced := map[*classes.Class]bool{}
	for _, i := range p.Interfaces(r) {
		referenced[i.Class] = true
		for _, m := range i.Methods {
			for _, param := range m.Params {
				referenced[param.Type.Class] = true
			}
		}
	}
	delete(referenced, nil)
	return inOrder(referenced)
}

// inOrder returns the keys of a map in the order of [classes.Model.Classes].
func inOrder[T any](byClass map[*classes.Class]T) []*classes.Class {
	return slices.SortedFunc(maps.Keys(byClass), func(a, b *classes.Class) int { return cmp.Compare(a.Position, b.Position) })
}
