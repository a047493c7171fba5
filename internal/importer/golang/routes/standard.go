package routes

import (
	"go/ast"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
)

var textTests = map[string]func(s, part string) bool{
	"HasPrefix": strings.HasPrefix, "HasSuffix": strings.HasSuffix, "Contains": strings.Contains, "EqualFold": strings.EqualFold,
}

var textEdits = map[string]func(s, part string) string{
	"TrimPrefix": strings.TrimPrefix, "TrimSuffix": strings.TrimSuffix, "Trim": strings.Trim, "TrimLeft": strings.TrimLeft, "TrimRight": strings.TrimRight,
}

var textMaps = map[string]func(string) string{
	"ToLower": strings.ToLower, "ToUpper": strings.ToUpper, "TrimSpace": strings.TrimSpace, "Clean": path.Clean,
}

// callStandard computes the functions of the standard library with which code builds and
// compares paths, roles and errors. It returns nil for any other.
func (m *machine) callStandard(importPath, name string, args []value, at ast.Node) value {
	switch short := importpath.Name(importPath); {
	case len(args) == 0:
	case short == "strings" || short == "path" || short == "filepath" || importPath == "net/url" && name == "JoinPath":
		return m.callStrings(short, name, args)
	case short == "strconv" && (name == "Atoi" || strings.HasPrefix(name, "Parse")) && keyOf(args[0]) == any("") && name != "ParseBool":
		return tuple{number(0), &object{birth: m.born(), open: true, exists: true, isError: true}}
	case short == "fmt" && name == "Sprintf":
		return m.format(args)
	case short == "errors" && name == "Is" && len(args) == 2:
		return m.flag(m.where(args[0], func(v value) cond { return m.wraps(v, args[1], 3) }))
	case short == "errors" && name == "As":
		return m.flag(m.and(m.present(args[0]), m.fresh(noiseAtom)))
	case len(args) == 2 && (name == "Equal" || name == "DeepEqual" || name == "ConstantTimeCompare"):
		return m.flag(m.equal(args[0], args[1]))
	case len(args) == 2 && (name == "Contains" || name == "ContainsString"):
		return m.flag(m.contains(args[0], args[1]))
	case len(args) == 2 && (name == "ContainsFunc" || name == "ContainsBy" || name == "SomeBy"):
		found := never
		_, items := m.elements(first(args[0]))
		for _, item := range items {
			found = m.or(found, m.truth(m.apply(first(args[1]), []value{item}, at)))
		}
		return m.flag(found)
	case short == "slices" && (name == "Concat" || name == "Clone" || name == "Clip" || name == "Values"):
		return &list{items: flatten(args)}
	case short == "slices" && name == "Backward":
		items := flatten(args)
		slices.Reverse(items)
		return &list{items: items}
	case short == "os" && name == "Exit", short == "log" && strings.HasPrefix(name, "Fatal"):
		m.path = never
		return null{}
	}
	return nil
}

func (m *machine) callStrings(pkgName, name string, args []value) value {
	if name == "Join" || name == "JoinPath" {
		return m.join(pkgName == "strings", args)
	}
	if len(args) == 1 && textMaps[name] != nil {
		return m.each(args[0], func(v value) value {
			if s, ok := textOf(v); ok {
				return text(textMaps[name](s))
			}
			markEdited(v)
			return v
		})
	} else if len(args) < 2 {
		return nil
	}
	shared := m.share()
	defer shared.end()
	return m.each(args[0], func(subject value) value {
		shared.next()
		s, known := textOf(subject)
		part, partKnown := textOf(args[1])
		switch known = known && partKnown; {
		case textTests[name] != nil && known:
			return condOf(textTests[name](s, part))
		case textTests[name] != nil:
			return m.flag(m.resembles(name, subject, args[1]))
		case textEdits[name] != nil && known:
			return text(textEdits[name](s, part))
		case name == "TrimPrefix" && partKnown && isPath(subject):
			return m.stripped(subject, part)
		case textEdits[name] != nil && partKnown && fragmentsOf(subject) != hole && m.request == nil:
			trimmed := m.derived(subject)
			trimmed.fragments = textEdits[name](fragmentsOf(subject), part)
			return trimmed
		case textEdits[name] != nil:
			markEdited(subject)
			return subject
		case (name == "Split" || name == "SplitSeq") && known:
			return texts(strings.Split(s, part))
		case name == "Cut" && known:
			before, after, found := strings.Cut(s, part)
			return tuple{text(before), text(after), condOf(found)}
		case name == "CutPrefix" && known:
			after, found := strings.CutPrefix(s, part)
			return tuple{text(after), condOf(found)}
		case name == "ReplaceAll" && known && len(args) == 3 && part != "":
			return m.joined(strings.ReplaceAll(s, part, fragmentsOf(args[2])), args[2])
		}
		return m.derived(append([]value{subject}, args[1:]...)...)
	})
}

func texts(pieces []string) *list {
	l := &list{}
	for _, piece := range pieces {
		l.items = append(l.items, text(piece))
	}
	return l
}

func (m *machine) join(withSeparator bool, args []value) value {
	parts, pieces := flatten(args), []string{}
	for _, part := range parts {
		pieces = append(pieces, fragmentsOf(part))
	}
	if last := len(pieces) - 1; withSeparator && last >= 0 {
		return m.joined(strings.Join(pieces[:last], pieces[last]), parts...)
	}
	return m.joined(path.Join(pieces...), parts...)
}

var formatVerb = regexp.MustCompile(`%[^a-zA-Z%]*[a-zA-Z%]`)

func (m *machine) format(args []value) value {
	rest := args[1:]
	return m.joined(formatVerb.ReplaceAllStringFunc(fragmentsOf(args[0]), func(verb string) string {
		if verb == "%%" || len(rest) == 0 {
			return "%"
		}
		piece := fragmentsOf(rest[0])
		rest = rest[1:]
		return piece
	}), args...)
}

// matchRegexp evaluates re.MatchString(s) where both are constants, or returns nil.
func matchRegexp(f *object, args []value) value {
	compiled, ok := f.of.(*object)
	if !ok || f.library != "regexp" || f.name != "MatchString" || len(args) != 1 || len(compiled.args) != 1 {
		return nil
	}
	pattern, patternKnown := textOf(compiled.args[0])
	if s, known := textOf(args[0]); known && patternKnown {
		if matches, err := regexp.MatchString(pattern, s); err == nil {
			return condOf(matches)
		}
	}
	return nil
}

func (m *machine) contains(collection, wanted value) cond {
	return m.where(collection, func(collection value) cond {
		found := never
		_, items := m.elements(collection)
		for _, item := range items {
			found = m.or(found, m.equal(item, wanted))
		}
		return found
	})
}

// wraps returns the condition under which an error is, or wraps, another.
func (m *machine) wraps(err, target value, depth int) cond {
	if o, ok := err.(*object); ok && !o.open && m.request != nil && m.depth < maxDepth {
		if is := o.typ.named().method("Is"); is != nil && is.active == 0 && is.result().is(boolKind) {
			return m.or(condOf(same(err, target)), m.truth(m.interpret(&closure{function: is, receiver: o}, []value{target}, is.body, nil)))
		}
	}
	found := m.equal(err, target)
	if o, ok := err.(*object); ok && depth > 0 && o.isError {
		for _, arg := range o.args {
			if holds(arg, 0, isFailure) {
				found = m.or(found, m.where(arg, func(v value) cond { return m.wraps(v, target, depth-1) }))
			}
		}
	}
	return found
}
