package java

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/urlpath"
)

const httpMethods = "GET POST PUT DELETE PATCH HEAD OPTIONS TRACE"

// matcher says whether a URL rule is for all, some or none of the requests of a route.
type matcher struct {
	text       string
	covers     func(method, path string) truth
	unreadable bool // it is for more requests than covers says
}

func constantMatcher(text string, t truth) matcher {
	return matcher{text: text, covers: func(_, _ string) truth { return t }}
}

func unreadableMatcher() matcher {
	m := constantMatcher("", no)
	m.unreadable = true
	return m
}

// antMatcher matches a pattern with *, **, {name} and {name:regex}, for some methods or, with none, for all.
func antMatcher(pattern string, methods ...string) matcher {
	wanted, written := segmentsOf(pattern), writtenSegment.FindAllString(pattern, -1)
	globs := make([]*regexp.Regexp, len(wanted))
	for i, segment := range wanted {
		if segment == "*" && len(written) == len(wanted) {
			if match := constrainedVariable.FindStringSubmatch(written[i]); match != nil {
				// A segment that has a parameter of the route in it is taken to meet the constraint.
				globs[i], _ = regexp.Compile(`^(?:` + match[1] + `|.*\*.*)$`) // one that Go cannot compile is a plain *
			}
		}
		if globs[i] == nil && strings.ContainsAny(segment, "*?") {
			globs[i], _ = regexp.Compile("^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(segment)) + "$") // nil matches as plain text
		}
	}
	return forMethods(methods, pattern, func(path string) truth { return coverage(wanted, globs, segmentsOf(path)) })
}

var (
	writtenSegment      = regexp.MustCompile(`(?:\{(?:[^{}]|\{[^{}]*\})*\}|[^/])+`)
	constrainedVariable = regexp.MustCompile(`^\{\w+:((?:[^{}]|\{[^{}]*\})+)\}$`)
)

func regexMatcher(pattern string, methods ...string) matcher {
	expression, err := regexp.Compile("^(?:" + pattern + ")$")
	if err != nil {
		return unreadableMatcher()
	}
	return forMethods(methods, pattern, func(path string) truth {
		shape := urlpath.Shape(path)
		return truthOf(expression.MatchString(strings.ReplaceAll(shape, "*", "1")) || expression.MatchString(strings.ReplaceAll(shape, "*", "a")))
	})
}

// servletMatcher matches a servlet's pattern, such as /a/* or *.do.
func servletMatcher(pattern string, methods ...string) matcher {
	ant := pattern
	if strings.HasPrefix(pattern, "*.") {
		ant = "/**/" + pattern
	} else if strings.HasSuffix(pattern, "*") || pattern == "/" {
		ant = strings.TrimRight(pattern, "/*") + "/**"
	}
	m := antMatcher(ant, methods...)
	m.text = strings.Replace(m.text, ant, pattern, 1)
	return m
}

func forMethods(methods []string, pattern string, covers func(path string) truth) matcher {
	return matcher{text: strings.TrimSpace(strings.Join(methods, ",") + " " + pattern), covers: func(method, path string) truth {
		if len(methods) > 0 && !slices.Contains(methods, method) {
			return no
		}
		return covers(path)
	}}
}

func segmentsOf(path string) []string {
	return strings.FieldsFunc(urlpath.Shape(path), func(r rune) bool { return r == '/' })
}

// coverage matches the segments of a pattern against those of a route, in which * and ** stand for parameters.
func coverage(pattern []string, globs []*regexp.Regexp, route []string) truth {
	rest := make([]truth, len(route)+1) // by the position in the route, for the rest of the pattern
	rest[len(route)] = yes
	for i := len(pattern) - 1; i >= 0; i-- {
		own := make([]truth, len(route)+1)
		for j := len(route); j >= 0; j-- {
			switch {
			case pattern[i] == "**" && j < len(route):
				own[j] = max(rest[j], own[j+1])
			case pattern[i] == "**":
				own[j] = rest[j]
			case j == len(route):
			case route[j] == "**":
				own[j] = maybe
			case pattern[i] == route[j] || globs[i] != nil && globs[i].MatchString(route[j]):
				own[j] = rest[j+1]
			case route[j] == "*":
				own[j] = min(maybe, rest[j+1])
			}
		}
		rest = own
	}
	return rest[0]
}

func anyMatcher(parts []matcher) matcher {
	return combined(parts, " or ", no, func(x, y truth) truth { return max(x, y) })
}

func allMatcher(parts []matcher) matcher {
	return combined(parts, " and ", yes, func(x, y truth) truth { return min(x, y) })
}

func combined(parts []matcher, word string, start truth, join func(x, y truth) truth) matcher {
	var texts []string
	whole := matcher{covers: func(method, path string) truth {
		result := start
		for _, part := range parts {
			result = join(result, part.covers(method, path))
		}
		return result
	}}
	for _, part := range parts {
		texts, whole.unreadable = append(texts, part.text), whole.unreadable || part.unreadable
	}
	whole.text = strings.Join(texts, word)
	return whole
}

func (m matcher) negated() matcher {
	return matcher{text: "not " + m.text, unreadable: m.unreadable, covers: func(method, path string) truth {
		return truthOf(m.covers(method, path) != yes)
	}}
}
