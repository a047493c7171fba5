package checks

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// findAspects adds the advice that runs before handlers for where they are, and notes the
// annotations that bring in an aspect which looks at the caller.
func (a *Analysis) findAspects() {
	for _, k := range a.Program.Classes {
		for _, m := range k.Methods {
			marker := m.Annotations.Find("Before", "Around")
			if marker == nil || k.Annotations.Find("Aspect") == nil || len(marker.Values("value")) != 1 {
				continue
			}
			callee, entry := syntax.Callee{Method: m, Self: k}, map[string]entryKind{"Before": advice, "Around": wrapper}[marker.Name]
			pointcut := expandPointcut(k, marker.Values("value")[0].Name)
			markers := markersOf(pointcut, m)
			if len(markers) == 0 {
				a.addFilter(callee, entry, func(r *Route) bool {
					return r.Handler.Method != nil && r.Serves(k) && (&pointcutReader{pointcut, r}).either()
				})
			} else if s := a.runFilter(&filter{method: callee, entry: entry}); s.looked && len(a.guardsOf(s, "")) == 0 {
				for _, name := range markers {
					a.scoping[name] = !a.Is(name, notScoping)
				}
			}
		}
	}
}

var (
	namedPointcut = regexp.MustCompile(`[\w.]+\([\w, ]*\)`)
	markedBy      = regexp.MustCompile(`(!\s*)?@(?:annotation|within)\(\s*([\w.]+)\s*\)`)
	designator    = regexp.MustCompile(`^(@?\w+)\(((?:[^()]|\([^()]*\))*)\)`)
)

// expandPointcut spells out the named pointcuts of an aspect, four deep, until that has added mostText bytes.
func expandPointcut(k *syntax.Class, text string) string {
	added := 0
	for range 4 {
		text = namedPointcut.ReplaceAllStringFunc(text, func(use string) string {
			name, _, _ := strings.Cut(use, "(")
			if m := k.Method(syntax.SimpleName(name), -1); m != nil && added < mostText {
				if values := m.Annotations.Find("Pointcut").Values("value"); len(values) == 1 {
					added += len(values[0].Name)
					return "(" + values[0].Name + ")"
				}
			}
			return use
		})
	}
	return text
}

// markersOf returns the project's annotations that a pointcut asks for.
func markersOf(pointcut string, advice *syntax.Method) (names []string) {
	for _, match := range markedBy.FindAllStringSubmatch(pointcut, -1) {
		name := syntax.SimpleName(match[2])
		if i := slices.IndexFunc(advice.Params, func(p *syntax.Node) bool { return p.Name == name }); i >= 0 {
			name = advice.Params[i].Type.String()
		}
		if match[1] == "" && !strings.HasPrefix(match[2], "org.springframework.") && !strings.HasSuffix(name, "Mapping") && !strings.HasSuffix(name, "Controller") {
			names = append(names, name)
		}
	}
	return names
}

// pointcutReader works out whether a pointcut matches a route's handler. What it cannot read does not match.
type pointcutReader struct {
	rest  string
	route *Route
}

func (p *pointcutReader) take(words ...string) bool {
	p.rest = strings.TrimSpace(p.rest)
	return slices.ContainsFunc(words, func(word string) (has bool) {
		p.rest, has = strings.CutPrefix(p.rest, word)
		return has
	})
}

func (p *pointcutReader) either() bool {
	matches := p.both()
	for p.take("||", "or ") {
		matches = p.both() || matches
	}
	return matches
}

func (p *pointcutReader) both() bool {
	matches := p.one()
	for p.take("&&", "and ") {
		matches = p.one() && matches
	}
	return matches
}

func (p *pointcutReader) one() bool {
	if p.take("!") {
		return !p.one()
	}
	if p.take("(") {
		defer p.take(")")
		return p.either()
	}
	match := designator.FindStringSubmatch(p.rest)
	if match == nil {
		return false
	}
	p.rest = p.rest[len(match[0]):]
	h := p.route.Handler
	signature, _, _ := strings.Cut(match[2], "(")
	words := append([]string{""}, strings.Fields(signature)...)
	switch name := words[len(words)-1]; match[1] {
	case "execution":
		return matchesName(name, h.Class.Qualified+"."+h.Name) || !strings.Contains(name, ".") && matchesName(name, h.Name)
	case "within", "target":
		return matchesName(name, h.Self.Qualified) || name == "*" && len(words) > 2 && slices.Contains(p.route.Annotations, syntax.SimpleName(words[1]))
	case "@annotation", "@within", "@target":
		return slices.Contains(p.route.Annotations, syntax.SimpleName(name))
	}
	return match[1] == "args"
}

func matchesName(pattern, name string) bool {
	expression := strings.NewReplacer(`\.\.`, `\.(?:.*\.)?`, `\*`, `[^.]*`, `\+`, "").Replace(regexp.QuoteMeta(pattern))
	matched, _ := regexp.MatchString("^"+expression+"$", name) // all else is quoted
	return matched
}
