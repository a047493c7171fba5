package syntax

import (
	"regexp"
	"sync"
)

// Pattern is a regular expression for names. A program has few names and uses them
// often, so a Matcher remembers the answers.
type Pattern struct{ expression func() *regexp.Regexp }

// NewPattern returns a pattern, which is compiled when it is first used.
func NewPattern(expression string) *Pattern {
	return &Pattern{sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })}
}

// Matcher matches names against patterns. Its zero value is ready for use.
type Matcher struct{ answers map[question]bool }

type question struct {
	pattern *Pattern
	name    string
}

// Is reports whether a name matches a pattern.
func (m *Matcher) Is(name string, pattern *Pattern) bool {
	answer, known := m.answers[question{pattern, name}]
	if !known {
		if m.answers == nil {
			m.answers = map[question]bool{}
		}
		answer = pattern.expression().MatchString(name)
		m.answers[question{pattern, name}] = answer
	}
	return answer
}
