package project

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// activate finds the active profiles, in the order in which later ones prevail.
func (s *Settings) activate() {
	active := s.List("spring.profiles.active")
	if active == nil {
		active = s.List("spring.profiles.default")
	}
	if active == nil {
		active = []string{"default"}
	}
	s.Profiles = source.Closure(append(s.List("spring.profiles.include"), active...), func(name string) []string { return s.List("spring.profiles.group." + name) })
	s.ProfilesOpen = slices.ContainsFunc(s.Profiles, func(name string) bool { return strings.ContainsAny(name, "$@#") })
}

// These stand for a part in brackets that has been decided.
const met, unmet = "\x01", "\x00"

// Accepts reports whether the active profiles meet an expression such as "a & !(b | c)".
func (s *Settings) Accepts(profiles string) bool {
	outer := []string{""} // the text so far at each depth of brackets
	for {
		i := strings.IndexAny(profiles, "()")
		last := len(outer) - 1
		if i < 0 {
			return s.acceptsFlat(strings.Join(outer, "") + profiles)
		}
		outer[last] += profiles[:i]
		switch {
		case profiles[i] == '(':
			outer = append(outer, "")
		case last > 0 && s.acceptsFlat(outer[last]):
			outer = append(outer[:last-1], outer[last-1]+met)
		case last > 0:
			outer = append(outer[:last-1], outer[last-1]+unmet)
		}
		profiles = profiles[i+1:]
	}
}

// acceptsFlat is Accepts for an expression with no brackets.
func (s *Settings) acceptsFlat(profiles string) bool {
	fails := func(name string) bool {
		name, negated := strings.CutPrefix(strings.TrimSpace(name), "!")
		return (name == met || slices.Contains(s.Profiles, name)) == negated
	}
	for alternative := range strings.FieldsFuncSeq(profiles, func(r rune) bool { return r == '|' || r == ',' }) {
		if !slices.ContainsFunc(strings.Split(alternative, "&"), fails) {
			return true
		}
	}
	return false
}
