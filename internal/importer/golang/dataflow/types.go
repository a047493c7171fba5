package dataflow

import (
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// element returns what a pointer, slice, array, map or channel holds, or nil.
func element(t types.Type) types.Type {
	if t != nil {
		if holder, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
			return holder.Elem()
		}
	}
	return nil
}

// innermost returns a type without the containers around it.
func innermost(t types.Type) types.Type {
	const deepest = 8 // a slice may hold itself
	for i := 0; i < deepest && element(t) != nil; i++ {
		t = element(t)
	}
	return types.Unalias(t)
}

func is[T types.Type](t types.Type) bool {
	if t == nil {
		return false
	}
	_, ok := t.Underlying().(T)
	return ok
}

func isStruct(t types.Type) bool     { return is[*types.Struct](t) }
func isCollection(t types.Type) bool { return is[*types.Map](t) || is[*types.Slice](t) }

// isScalar reports whether a type is known to be a number, a string or a bool.
func isScalar(t types.Type) bool { return is[*types.Basic](t) && gotypes.IsKnown(t) }

func isText(t types.Type) bool {
	basic, _ := innermost(t).Underlying().(*types.Basic)
	return basic != nil && (basic.Info()&types.IsString != 0 || basic.Kind() == types.Byte)
}

func isSyncMap(t types.Type) bool {
	name := nameOf(gotypes.Pointee(t))
	return name != nil && name.Name() == "Map" && name.Pkg().Path() == "sync"
}

func nameOf(t types.Type) *types.TypeName {
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Origin().Obj()
	}
	return nil
}

// isStream reports whether a type is that through which a gRPC method sends its replies.
func isStream(t types.Type) bool {
	if alias, ok := t.(*types.Alias); ok {
		return strings.Contains(alias.Obj().Name(), "_") && strings.HasSuffix(alias.Obj().Name(), "Server")
	}
	return nameOf(t) != nil && strings.Contains(nameOf(t).Name(), "_") && strings.HasSuffix(nameOf(t).Name(), "Server")
}

// hasTag reports whether any field of a struct has a tag with one of some keys.
func hasTag(t types.Type, keys ...string) bool {
	s, _ := t.Underlying().(*types.Struct)
	for i := 0; s != nil && i < s.NumFields(); i++ {
		if tag := reflect.StructTag(s.Tag(i)); tag != "" && slices.ContainsFunc(keys, func(key string) bool { return tag.Get(key) != "" }) {
			return true
		}
	}
	return false
}

// structIn returns the own struct type that a type is or holds, or nil.
func (x *index) structIn(t types.Type) types.Type {
	if t = innermost(t); !isStruct(t) || nameOf(t) != nil && !x.own[nameOf(t).Pkg()] {
		return nil
	}
	return t
}

// member is a field or a method, with the indexes of the embedded fields that lead to it.
// The path of a field ends with its own index. The object is nil for a member of an
// embedded library type, and the path then ends at that.
type member struct {
	object types.Object
	path   []int
}

type memberKey struct {
	typ  types.Type
	from *types.Package // nil if the name is exported
	name string
}

// lookUp finds a member of an own type, as a package sees it. The path is nil if a field is not found.
func (x *index) lookUp(t types.Type, from *types.Package, name string) member {
	if token.IsExported(name) {
		from = nil
	}
	key := memberKey{t, from, name}
	m, known := x.members[key]
	if known {
		return m
	}
	m.object, m.path, _ = types.LookupFieldOrMethod(t, true, from, name)
	if _, isMethod := m.object.(*types.Func); isMethod {
		m.path = m.path[:len(m.path)-1]
	}
	if m.object == nil || !x.own[m.object.Pkg()] {
		m = member{path: x.pathToLibrary(t, m.path, 0)}
	}
	x.members[key] = m
	return m
}

// pathToLibrary returns the path to an embedded library type. It follows a known path, if there is one.
func (x *index) pathToLibrary(t types.Type, known []int, depth int) []int {
	const deepest = 5
	s, _ := t.Underlying().(*types.Struct)
	for i := 0; s != nil && depth < deepest && i < s.NumFields(); i++ {
		switch embedded := gotypes.Pointee(s.Field(i).Type()); {
		case len(known) > 0 && known[0] != i || !s.Field(i).Embedded():
		case x.structIn(embedded) != nil:
			if rest := x.pathToLibrary(embedded, known[min(1, len(known)):], depth+1); rest != nil {
				return append([]int{i}, rest...)
			}
		case len(known) > 0 || !gotypes.IsKnown(embedded):
			return []int{i}
		}
	}
	return nil
}

// embedsLibrary reports whether a struct embeds a type of a family of libraries, at any depth.
func (x *index) embedsLibrary(t types.Type, of family) (embeds bool) {
	x.eachField(t, func(field *types.Var, _ string) {
		embeds = embeds || field.Embedded() && x.declared[field.Origin()] == of
	})
	return embeds
}

// eachField visits the fields of a struct, and in place of an embedded own struct those of that.
func (x *index) eachField(t types.Type, visit func(field *types.Var, tag string)) {
	seen := map[*types.TypeName]bool{}
	var walk func(t types.Type)
	walk = func(t types.Type) {
		s, _ := t.Underlying().(*types.Struct)
		if s == nil || seen[nameOf(t)] {
			return
		}
		seen[nameOf(t)] = true
		for i := range s.NumFields() {
			if embedded := gotypes.Pointee(s.Field(i).Type()); s.Field(i).Embedded() && isStruct(embedded) && x.structIn(embedded) != nil {
				walk(embedded)
			} else {
				visit(s.Field(i).Origin(), s.Tag(i))
			}
		}
	}
	walk(t)
}
