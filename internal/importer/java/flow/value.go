package flow

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/storage"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// source is one thing that a value may be or hold. Just one of its first four fields is set.
type source struct {
	attribute *storage.Attribute // the value of a stored attribute
	object    *storage.Table     // a stored object
	changed   string             // a mark that this field of an entity was set
	param     int                // what the method was given: 1 is "this", and 2 its first parameter
	via       path               // the fields of that parameter that lead to it
	in        path               // the fields of the value under which it lies; a collection is its items
}

// path is a list of fields, each followed by a dot. One that is not serialised starts with unsent.
type path string

const unsent = "!"

// The lengths to which paths are cut, and the number of sources above which a value's nested ones are left out.
const (
	longestPath = 3
	mostSources = 600
)

func (p path) split() (first string, rest path) {
	first, after, _ := strings.Cut(string(p), ".")
	return first, path(after)
}

func (p path) length() int { return strings.Count(string(p), ".") }

// part is a source of a value, without those of its fields that were overwritten or never loaded.
type part struct {
	source int
	lacks  []string // sorted
}

// value lists its parts in the order of their sources' numbers. It is never changed.
type value []part

func (a *Analysis) of(s source, lacks ...string) value {
	number, known := a.numbers[s]
	if !known {
		number = len(a.sources)
		a.sources, a.numbers[s] = append(a.sources, s), number
	}
	return value{{number, lacks}}
}

func union(values ...value) value {
	var only value
	count := 0
	for _, v := range values {
		if len(v) > 0 && (len(v) != len(only) || &v[0] != &only[0]) {
			only, count = v, count+1
		}
	}
	if count <= 1 {
		return only
	}
	return normal(slices.Concat(values...))
}

// normal sorts parts, and joins those of one source. A field is lacking only if all of them lack it.
func normal(parts value) value {
	slices.SortFunc(parts, func(x, y part) int { return x.source - y.source })
	kept := parts[:0]
	for _, p := range parts {
		if last := len(kept) - 1; last < 0 || kept[last].source != p.source {
			kept = append(kept, p)
		} else if len(kept[last].lacks) > 0 {
			kept[last].lacks = slices.DeleteFunc(slices.Clone(kept[last].lacks), func(name string) bool { return !slices.Contains(p.lacks, name) })
		}
	}
	return kept
}

func same(a, b value) bool {
	return slices.EqualFunc(a, b, func(x, y part) bool { return x.source == y.source && slices.Equal(x.lacks, y.lacks) })
}

// field returns what is in a field of a value.
func (a *Analysis) field(v value, name string) (parts value) {
	for _, p := range v {
		s := a.sources[p.source]
		first, rest := s.in.split()
		switch {
		case s.in != "" && strings.TrimPrefix(first, unsent) == name:
			s.in = rest
			parts = append(parts, a.of(s, p.lacks...)...)
		case s.in != "" || slices.Contains(p.lacks, name):
		case s.param > 0 && s.via.length() < longestPath:
			s.via += path(name + ".")
			parts = append(parts, a.of(s)...)
		case s.object != nil && s.object.Attribute(name) != nil:
			parts = append(parts, a.stored(s.object.Attribute(name))...)
		case s.attribute != nil && storage.PlainName(s.attribute.Name) == storage.PlainName(name): // a column of a row
			parts = append(parts, p)
		}
	}
	return normal(parts)
}

// stored returns the value of an attribute, with the entity that it refers to.
func (a *Analysis) stored(attribute *storage.Attribute) value {
	v := a.of(source{attribute: attribute})
	if attribute.Field != nil {
		if t := a.store.TableOf(attribute.Field.Type.Content()); t != nil {
			return union(v, a.of(source{object: t}))
		}
	}
	return v
}

// within returns a value that holds another under a path. What would lie too deep is left out.
func (a *Analysis) within(in path, v value) (parts value) {
	if in == "" {
		return v
	}
	for _, p := range v {
		if s := a.sources[p.source]; s.changed == "" && in.length()+s.in.length() <= longestPath+1 && (len(v) < mostSources || s.in == "") {
			s.in = in + s.in
			parts = append(parts, a.of(s, p.lacks...)...)
		}
	}
	return normal(parts)
}

// without returns a value from which some fields are gone.
func (a *Analysis) without(v value, names ...string) (parts value) {
	if len(names) == 0 {
		return v
	}
	for _, p := range v {
		s := a.sources[p.source]
		if first, _ := s.in.split(); slices.Contains(names, strings.TrimPrefix(first, unsent)) {
			continue
		}
		if s.in == "" && (s.object != nil || s.param > 0) {
			p.lacks = slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.lacks, names))))
		}
		parts = append(parts, p)
	}
	return parts
}

// assigned returns a value after one of its fields, whose declaration may be nil, was set to another.
func (a *Analysis) assigned(v value, name string, declared *syntax.Field, to value) value {
	var mark value
	if declared != nil && a.persistent[declared] {
		mark = a.of(source{changed: name})
	}
	return union(a.without(v, name), a.within(a.step(name, declared), to), mark)
}

func (a *Analysis) step(name string, declared *syntax.Field) path {
	if declared != nil && !a.isSent(declared.Class, declared) {
		return path(unsent + name + ".")
	}
	return path(name + ".")
}

// substitute returns a value of a callee as its caller sees it, given "this" and the arguments.
func (a *Analysis) substitute(v value, given []value) value {
	parts := make(value, 0, len(v))
	for _, p := range v {
		s := a.sources[p.source]
		if s.param == 0 {
			parts = append(parts, p)
		} else if s.param <= len(given) {
			actual := given[s.param-1]
			for rest, name := s.via, ""; rest != "" && len(actual) > 0; {
				name, rest = rest.split()
				actual = a.field(actual, name)
			}
			parts = append(parts, a.within(s.in, a.without(actual, p.lacks...))...)
		}
	}
	if parts = normal(parts); len(parts) > mostSources {
		parts = slices.DeleteFunc(parts, func(p part) bool { s := a.sources[p.source]; return s.in.length()+s.via.length() > 2 })
	}
	return parts
}

// copyInto returns an object of a class whose fields are copied by name from a value, as a mapping library does.
func (a *Analysis) copyInto(k *syntax.Class, from value, depth int) value {
	var copies []value
	for _, above := range k.Ancestry() {
		for _, f := range above.Fields {
			v := a.field(from, f.Name)
			if f.IsStatic || len(v) == 0 {
				continue
			}
			if inner := f.Type.Content(); inner != nil && !inner.IsEnum && !a.store.IsEntity(inner) {
				if depth > 1 {
					continue
				}
				v = a.copyInto(inner, v, depth+1)
			}
			copies = append(copies, a.within(a.step(f.Name, f), v))
		}
	}
	return union(copies...)
}
