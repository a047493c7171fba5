// Package gotypes helps with the types of code whose libraries may be absent.
package gotypes

import "go/types"

// The type of whatever comes from a missing package, and Go's error.
var (
	Unknown = types.Typ[types.Invalid]
	Error   = types.Universe.Lookup("error").Type()
)

// IsKnown is false for nil, for [Unknown] and for a pointer to that.
func IsKnown(t types.Type) bool { return Pointee(t).Underlying() != Unknown }

// Pointee returns what a pointer points to, and any other type as it is. For nil it returns [Unknown].
func Pointee(t types.Type) types.Type {
	if t == nil {
		return Unknown
	}
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	return types.Unalias(t)
}

// IsParameter reports whether a type is a type parameter.
func IsParameter(t types.Type) bool {
	_, is := types.Unalias(t).(*types.TypeParam)
	return is
}
