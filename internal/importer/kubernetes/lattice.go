package kubernetes

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// The limits on the design of one cluster.
const (
	maxClasses = 20_000
	maxTypes   = 200_000
)

// lattice is a set of targets that holds the intersection of any two of them.
type lattice struct {
	scopes map[class]map[scope]bool
	above  map[class][]class // the nearest classes that contain each
	size   int
	// clusterScoped reports whether a class's objects are in no namespace. It then has
	// no part in what a wildcard covers in one.
	clusterScoped func(class) bool
	stopIfEnded   func()

	sparse  *thinning         // if not nil, most intersections with a namespace are left out
	granted map[target]bool   // the wildcards that a rule or a way gives
	outer   map[class][]class // all the classes that contain each
}

func (l *lattice) has(t target) bool { return l.scopes[t.Class][t.Scope] }

// add puts in a target, with its whole class and its namespace.
func (l *lattice) add(t target) {
	if l.scopes[t.Class] == nil {
		l.scopes[t.Class] = map[scope]bool{}
	}
	for _, s := range [...]scope{{}, {Namespace: t.Namespace}, t.Scope} {
		if !l.scopes[t.Class][s] {
			l.scopes[t.Class][s] = true
			l.size++
		}
	}
}

func (l *lattice) classes() []class {
	return slices.SortedFunc(maps.Keys(l.scopes), func(a, b class) int {
		return cmp.Or(compareBools(a.URL, b.URL), compareBools(a.Group != wildcard, b.Group != wildcard),
			cmp.Compare(a.Group, b.Group), compareBools(!a.IsPattern(), !b.IsPattern()), cmp.Compare(a.Resource, b.Resource))
	})
}

func compareBools(a, b bool) int {
	if a == b {
		return 0
	} else if a {
		return 1
	}
	return -1
}

// targets returns every target, those of one class together.
func (l *lattice) targets() []target {
	all := make([]target, 0, l.size)
	for _, c := range l.classes() {
		for _, s := range slices.SortedFunc(maps.Keys(l.scopes[c]), func(a, b scope) int {
			return cmp.Or(cmp.Compare(a.Namespace, b.Namespace), compareBools(a.Named, b.Named), cmp.Compare(a.Name, b.Name))
		}) {
			all = append(all, targetOf(c, s))
		}
	}
	return all
}

// complete adds the supertypes and the intersections that the targets need.
func (l *lattice) complete() error {
	l.addGroups()
	if err := l.addMeets(); err != nil {
		return err
	}
	classes := l.classes()
	patterns := slices.DeleteFunc(slices.Clone(classes), func(c class) bool { return !c.IsPattern() })
	l.above, l.outer = map[class][]class{}, map[class][]class{}
	spread := map[class]spreading{}
	for _, c := range classes {
		outer := slices.DeleteFunc(slices.Clone(patterns), func(p class) bool { return p == c || !p.Contains(c) })
		for _, p := range outer {
			if _, known := spread[p]; !known || l.sparse == nil {
				spread[p] = l.scopesToSpread(p)
			}
			scopes := spread[p].toAll
			if l.sparse != nil && l.sparse.always[c] {
				scopes = slices.Concat(scopes, spread[p].toSpelled)
			}
			for _, s := range scopes {
				if s.Namespace == "" || !l.clusterScoped(c) {
					l.add(targetOf(c, s))
				}
			}
			if !slices.ContainsFunc(outer, func(between class) bool { return between != p && p.Contains(between) }) {
				l.above[c] = append(l.above[c], p)
			}
		}
		if l.outer[c] = outer; l.sparse == nil || l.sparse.calling[c] {
			l.crossScopes(c)
		}
		if err := l.check(); err != nil {
			return err
		}
	}
	return nil
}

// spreading is the scopes of a wildcard that every class under it must have, and
// those that a sparse design gives only to the classes that it always spells out.
type spreading struct{ toAll, toSpelled []scope }

func (l *lattice) scopesToSpread(p class) (found spreading) {
	for s := range l.scopes[p] {
		if l.sparse == nil || s.Namespace == "" || !isReadable(anyResource.In(s.Namespace)) {
			found.toAll = append(found.toAll, s)
		} else if l.granted[targetOf(p, s)] {
			found.toSpelled = append(found.toSpelled, s)
		}
	}
	return found
}

func (l *lattice) addGroups() {
	l.add(anyResource.In(""))
	l.add(class{Group: other, Resource: other}.In(""))
	for _, c := range l.classes() {
		if c.URL {
			l.add(anyURL.In(""))
			l.add(class{URL: true, Resource: "/" + other}.In(""))
		} else if c.Group != wildcard && c.Group != other {
			l.add(class{Group: c.Group, Resource: wildcard}.In(""))
			l.add(class{Group: c.Group, Resource: other}.In(""))
		}
	}
}

// addMeets adds the intersections of classes. Of two URL prefixes that meet, one
// Contains the other.
func (l *lattice) addMeets() error {
	for before := 0; before != len(l.scopes); {
		before = len(l.scopes)
		patterns := slices.DeleteFunc(l.classes(), func(c class) bool { return c.URL || !c.IsPattern() })
		for i, c := range patterns {
			if err := l.check(); err != nil {
				return err
			}
			for _, d := range patterns[:i] {
				if both, ok := c.Intersect(d); ok {
					l.add(both.In(""))
				}
			}
		}
	}
	return nil
}

// crossScopes adds, for each name granted in all namespaces, that name in each one.
func (l *lattice) crossScopes(c class) {
	scopes := slices.Collect(maps.Keys(l.scopes[c]))
	for _, everywhere := range scopes {
		if !everywhere.Named || everywhere.Namespace != "" || l.size > maxTypes {
			continue
		}
		for _, s := range scopes {
			l.add(targetOf(c, named(s.Namespace, everywhere.Name)))
		}
	}
}

func (l *lattice) check() error {
	if l.size > maxTypes || len(l.scopes) > maxClasses {
		return source.Refuse(model.Position{}, "these rules need more than the limit of %d resources, or of %d types with their namespaces and names; import fewer namespaces at a time", maxClasses, maxTypes)
	}
	l.stopIfEnded()
	return nil
}

// parents returns the nearest targets that contain t.
func (l *lattice) parents(t target) (parents []target) {
	if l.sparse != nil {
		return t.Parents(l.outer[t.Class], !l.clusterScoped(t.Class), l.has)
	}
	for _, s := range t.Wider() {
		parents = append(parents, targetOf(t.Class, s))
	}
	for _, c := range l.above[t.Class] {
		if t.Namespace == "" || !l.clusterScoped(t.Class) {
			parents = append(parents, targetOf(c, t.Scope))
		}
	}
	return slices.DeleteFunc(parents, func(p target) bool { return !l.has(p) })
}
