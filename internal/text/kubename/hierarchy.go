package kubename

import (
	"cmp"
	"slices"
)

// Contains reports whether a rule for t covers all of inner, if inner's objects can be in a namespace.
func (t Target) Contains(inner Target) bool {
	return t.Scope.Contains(inner.Scope) && t.Class.Contains(inner.Class)
}

// Intersect returns what two sets of resources have in common.
func (t Target) Intersect(u Target) (Target, bool) {
	both := t
	if both.Namespace = cmp.Or(t.Namespace, u.Namespace); !t.Named {
		both.Name, both.Named = u.Name, u.Named
	}
	if t.URL || u.URL || !u.Scope.Contains(both.Scope) {
		return Target{}, false
	}
	var ok bool
	both.Class, ok = t.Class.Intersect(u.Class)
	return both, ok
}

// Parents returns the nearest targets that contain t among those that a design has, those of its
// own class first. wildcards are the other classes that contain t's. Unless t's objects are
// namespaced, a wildcard in a namespace does not contain them.
func (t Target) Parents(wildcards []Class, namespaced bool, has func(Target) bool) []Target {
	scopes := append([]Scope{t.Scope}, t.Wider()...)
	if t.Named && t.Namespace != "" {
		scopes = append(scopes, Scope{})
	}
	var outer []Target
	for _, s := range scopes[1:] {
		if wider := (Target{t.Class, s}); has(wider) {
			outer = append(outer, wider)
		}
	}
	for _, c := range wildcards {
		for _, s := range scopes {
			if wider := (Target{c, s}); (namespaced || s.Namespace == "") && has(wider) {
				outer = append(outer, wider)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(outer), func(far Target) bool {
		return slices.ContainsFunc(outer, func(near Target) bool { return near != far && far.Contains(near) })
	})
}
