package golang

import (
	"go/types"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// element returns what a pointer, slice, array, map or channel holds, or nil.
func element(t types.Type) types.Type {
	if holder, ok := coreType(t).(interface{ Elem() types.Type }); ok {
		return holder.Elem()
	}
	return nil
}

// innermost returns a type without the containers around it.
func innermost(t types.Type) types.Type {
	const deepest = 8 // a slice may hold itself
	for range deepest {
		if element(t) == nil {
			break
		}
		t = element(t)
	}
	return t
}

// coreType returns the underlying type, and for a parameter such as "S ~[]E" that of its first term.
func coreType(t types.Type) types.Type {
	if t == nil {
		return gotypes.Unknown
	}
	if gotypes.IsParameter(t) {
		for embedded := range t.Underlying().(*types.Interface).EmbeddedTypes() {
			if union, ok := embedded.(*types.Union); ok {
				return union.Term(0).Type().Underlying()
			} else if !types.IsInterface(embedded) {
				return embedded.Underlying()
			}
		}
	}
	return t.Underlying()
}

// componentTypes returns the types that a type is written with.
func componentTypes(t types.Type) (found []types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		for argument := range t.TypeArgs().Types() {
			found = append(found, argument)
		}
		for i := 0; t.TypeArgs().Len() == 0 && i < t.TypeParams().Len(); i++ {
			found = append(found, t.TypeParams().At(i))
		}
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	case *types.Struct:
		for field := range t.Fields() {
			found = append(found, field.Type())
		}
	case *types.Signature:
		for _, tuple := range [...]*types.Tuple{t.Params(), t.Results()} {
			for v := range tuple.Variables() {
				found = append(found, v.Type())
			}
		}
	}
	return found
}

// mentions reports whether t, or any type that it is composed of, passes the test. It
// conservatively reports true for a type that is too large to search.
func mentions(t types.Type, test func(types.Type) bool) bool {
	budget := 256
	var visit func(t types.Type) bool
	visit = func(t types.Type) bool {
		if budget--; budget < 0 || test(t) {
			return true
		}
		for _, part := range componentTypes(t) {
			if visit(part) {
				return true
			}
		}
		return false
	}
	return visit(t)
}

func isSmall(t types.Type) bool { return !mentions(t, func(types.Type) bool { return false }) }

// isImprecise reports whether a type mentions a missing type or a type parameter, so
// that it cannot be compared with another.
func isImprecise(t types.Type) bool {
	return mentions(t, func(t types.Type) bool { return !gotypes.IsKnown(t) || gotypes.IsParameter(t) })
}

// sameSignature reports whether two signatures may be identical. Imprecise types match anything.
func sameSignature(a, b *types.Signature) bool {
	if a == nil || b == nil {
		return true
	}
	if a.Params().Len() != b.Params().Len() || a.Results().Len() != b.Results().Len() {
		return false
	}
	others := componentTypes(b)
	for i, t := range componentTypes(a) {
		if !isImprecise(t) && !isImprecise(others[i]) && !types.Identical(t, others[i]) {
			return false
		}
	}
	return true
}

// satisfies reports whether a type, or a pointer to it, may implement an interface.
// Imprecise types match anything.
func satisfies(t types.Type, wanted *types.Interface) bool {
	for method := range wanted.Methods() {
		found, _, _ := types.LookupFieldOrMethod(t, true, method.Pkg(), method.Name())
		if has, ok := found.(*types.Func); !ok || !sameSignature(has.Signature(), method.Signature()) {
			return false
		}
	}
	return true
}

// isTracked reports whether values of a type need a node, because they can hold a
// function or an interface. An own struct needs none, since its fields have theirs.
func (a *analysis) isTracked(t types.Type) bool {
	if basic, ok := t.(*types.Basic); ok || t == nil {
		return t == nil || basic == gotypes.Unknown || basic.Kind() == types.UnsafePointer
	}
	answer, known := a.trackedTypes[t]
	if !known {
		answer = a.mayHoldCode(t, false, map[types.Type]bool{})
		a.trackedTypes[t] = answer
	}
	return answer
}

func (a *analysis) mayHoldCode(t types.Type, inLibrary bool, seen map[types.Type]bool) bool {
	const most = 500 // a recursive generic type can expand without end
	if seen[t] || len(seen) > most {
		return !seen[t]
	}
	seen[t] = true
	if named, ok := types.Unalias(t).(*types.Named); ok {
		inLibrary = !a.owns(named.Obj())
	}
	switch under := t.Underlying().(type) {
	case *types.Basic:
		return a.isTracked(under)
	case *types.Signature, *types.Interface:
		return true
	case *types.Struct:
		if !inLibrary {
			return false
		}
	}
	for _, part := range componentTypes(t.Underlying()) {
		if a.mayHoldCode(part, inLibrary, seen) {
			return true
		}
	}
	return false
}

func (a *analysis) isOwnType(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && a.owns(named.Obj())
}

// isLibraryType reports whether a type is a named type of a library or of the language.
func (a *analysis) isLibraryType(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && !a.owns(named.Obj())
}
