package casbin

import (
	"regexp"
	"strings"

	"github.com/rolewright/rolewright/internal/text/automaton"
	"github.com/rolewright/rolewright/model"
)

// subjectPattern is a pattern that the matcher tries on the subject.
type subjectPattern struct {
	*automaton.Automaton
	matchesAll bool
}

// addSubjectTerm takes in a subject, or a pattern of subjects. A pattern that does not
// match all stands in the design for the subjects that only it names.
func (p *policy) addSubjectTerm(t term, at model.Position) error {
	if t.expression != "" && p.subjectPatterns[t.expression] == nil {
		a, err := automaton.Compile(t.expression)
		if err != nil {
			return err
		}
		_, missesOne, err := automaton.Witness(nil, a)
		if err != nil {
			return err
		}
		p.subjectPatterns[t.expression] = &subjectPattern{a, !missesOne}
		if missesOne {
			p.Gapf(at, "the subject %q is a pattern: the user of that name stands for all who match it and are not named, and has the rules of other patterns only if its name matches them", t.text)
		}
	}
	if t.expression == "" || !p.subjectPatterns[t.expression].matchesAll {
		p.subjects = append(p.subjects, occurrence{t.text, at})
	}
	return nil
}

// holdersOf returns the subjects that some terms match in a domain.
func (p *policy) holdersOf(terms []term, d *cell) (holders []holder) {
	seen := map[string]bool{}
	add := func(name string) {
		if !seen[name] {
			seen[name], holders = true, append(holders, holder{name, d})
		}
	}
	for _, t := range terms {
		pattern := p.subjectPatterns[t.expression]
		if pattern != nil && pattern.matchesAll {
			return []holder{{}}
		}
		if add(t.text); pattern == nil {
			continue
		}
		for _, s := range p.subjects {
			if pattern.MatchString(s.name) {
				add(s.name)
			}
		}
	}
	return holders
}

// anonymousName matches the subjects that applications use for a request without a user.
var anonymousName = regexp.MustCompile(`(?i)^(?:(?:role|user|group|system)[:_])?(?:anonymous|anon|unauthenticated|unauthori[sz]ed)$`)

// markAnonymous marks as public the subjects that stand for anybody.
func (c *subjectSet) markAnonymous() {
	starMatches := false
	for _, pattern := range c.subjectPatterns {
		starMatches = starMatches || pattern.MatchString("*") && pattern.MatchString("anybody")
	}
	seen := map[string]bool{}
	for _, s := range c.subjects {
		if seen[s.name] {
			continue
		}
		seen[s.name] = true
		switch {
		case s.name == "*" && starMatches:
			c.markPublic(s.name)
		case anonymousName.MatchString(s.name) && !c.argo.found:
			c.markPublic(s.name)
			c.Notef(s.at, "by its name, %q is taken to be whoever has not signed in, and is marked public", s.name)
		case strings.Contains(s.name, "*") && len(c.subjectPatterns) == 0 && !c.matcher.comparesWith(s.name):
			c.noteLiteral(s)
		}
	}
}

func (c *subjectSet) markPublic(name string) {
	if user := c.users[name]; user != nil {
		user.Public = true
		return
	}
	for h, n := range c.nodes {
		n.Public = n.Public || h.name == name
	}
}

// noteLiteral reports a name that looks like a pattern, where Casbin compares names.
func (p *policy) noteLiteral(s occurrence) {
	if p.argo.found || len(p.roleKeys) == 0 {
		p.Notef(s.at, "%q is no pattern here: only a subject of that very name matches it", s.name)
		return
	}
	p.Gapf(s.at, "%q is taken literally, as Casbin does unless the application's code adds a matching function to the role manager; if it does, write out the names that match", s.name)
}
