package route

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/automaton"
	"github.com/rolewright/rolewright/internal/text/distinct"
)

// tellingTexts are, for each place in a path, texts that tell apart the regular expressions which
// some routes have there: one for each choice of them that can match. The first segment is at 0.
// An expression that follows any number of segments has its place from the end, where the last is at -1.
type tellingTexts map[int][]string

// The texts are sought first among those that read well, and then among all that an enforcer takes.
var textsByLiking = [...]string{`^[a-z0-9][\w.-]*$`, `^` + anyTaken + `(?:/` + anyTaken + `)*$`}

const anyTaken = `\.*[^./;\\%\pZ][^/;\\%\pZ]*`

func (c *Comparison) tellingTextsOf(routes Table) tellingTexts {
	expressions := map[int][]string{}
	for _, e := range routes {
		crossed := false
		for i, s := range e.segments {
			if (s.kind == narrowed || s.kind == mixed) && s.text != segments {
				for _, place := range []int{i, i - len(e.segments)} {
					if place >= 0 || crossed {
						expressions[place] = append(expressions[place], s.text, "(?i:"+e.widest[i]+")")
					}
				}
			}
			crossed = crossed || s.crosses
		}
	}
	telling := tellingTexts{}
	for place, list := range expressions {
		// A text that is some route's own would stand for nothing else, so the search goes on without it.
		for list, known := distinct.InPlace(list), -1; len(list) > known; list = distinct.InPlace(list) {
			telling[place], known = c.textsFor(list), len(list)
			for _, text := range telling[place] {
				if slices.ContainsFunc(routes, func(e *entry) bool { return e.spells(text) }) {
					list = append(list, "(?i:"+quote(text)+")")
				}
			}
		}
	}
	return telling
}

// spells reports whether a route has a segment of some text, in any case.
func (r *Route) spells(text string) bool {
	return slices.ContainsFunc(r.samples(), func(s sample) bool { return s.kind == literal && strings.EqualFold(s.text, text) })
}

func (c *Comparison) textsFor(expressions []string) []string {
	key := strings.Join(expressions, "\n")
	texts, known := c.texts[key]
	if !known {
		if texts = textsFor(expressions); c.texts == nil {
			c.texts = map[string][]string{}
		}
		c.texts[key] = texts
	}
	return texts
}

func textsFor(expressions []string) (texts []string) {
	var all []*automaton.Automaton
	for _, text := range expressions {
		if a, err := automaton.Compile("^(?:" + strings.ReplaceAll(text, segments, ".*") + ")$"); err == nil { // else no enforcer starts
			all = append(all, a)
		}
	}
	for _, liked := range textsByLiking {
		within, _ := automaton.Compile(liked)           // it is valid
		found, _ := automaton.Partition(within, all...) // past its bounds, the shortest texts must do
		for _, text := range found {
			alike := func(other string) bool {
				return !slices.ContainsFunc(all, func(a *automaton.Automaton) bool { return a.MatchString(text) != a.MatchString(other) })
			}
			if !slices.ContainsFunc(texts, alike) {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

// paths returns the path of some samples, and then those with other texts for its parameters.
func (t tellingTexts) paths(samples []sample) (paths []string) {
	const most = 1000
	for i, s := range samples {
		texts := []string{s.text}
		if others := slices.Concat(t[i], t[i-len(samples)]); s.kind != literal {
			texts = distinct.InPlace(append(texts, others...))
		} else if others != nil { // an expression may take the one case and not the other
			texts = distinct.InPlace(append(texts, strings.ToUpper(s.text), strings.ToLower(s.text)))
		}
		starts := paths
		if paths = nil; i == 0 {
			starts = []string{""}
		}
		for _, start := range starts {
			for _, text := range texts {
				if len(paths) < most {
					paths = append(paths, start+"/"+text)
				}
			}
		}
	}
	return paths
}
