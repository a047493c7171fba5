package route

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/text/automaton"
	"github.com/rolewright/rolewright/internal/text/distinct"
)

// tellingTexts tell apart the regular expressions of some routes.
type tellingTexts struct {
	// at has, for each place in a path, a text for each choice of the expressions there that can match. The first segment
	// is at 0. An expression that follows any number of segments also has its place from the end, where the last is at -1.
	at     map[int][]string
	varied map[string]bool // the paths, with their parameters left out, that have been given with these texts
}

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
	const mostRounds = 12
	telling := tellingTexts{map[int][]string{}, map[string]bool{}}
	for place, list := range expressions {
		// A text that is some route's own would stand for nothing else, so the search goes on without it.
		for round, known := 0, 0; round < mostRounds; round++ {
			if list = distinct.InPlace(list); len(list) == known {
				break
			}
			telling.at[place], known = c.textsFor(list), len(list)
			for _, text := range telling.at[place] {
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
	choices := map[string]bool{}
	for _, liked := range textsByLiking {
		within, _ := automaton.Compile(liked)           // it is valid
		found, _ := automaton.Partition(within, all...) // past its bounds, the shortest texts must do
		for _, text := range found {
			var choice []byte
			for _, a := range all {
				choice = strconv.AppendBool(choice, a.MatchString(text))
			}
			if !choices[string(choice)] {
				choices[string(choice)], texts = true, append(texts, text)
			}
		}
	}
	return texts
}

// paths returns the path of some samples, and then those with other texts for its parameters, unless it has given those before.
func (t tellingTexts) paths(samples []sample) (paths []string) {
	const most = 1000
	var frame string
	for _, s := range samples {
		if frame += "/"; s.kind == literal {
			frame += "=" + s.text
		}
	}
	at := t.at
	if t.varied[frame] {
		at = nil
	}
	t.varied[frame] = true
	for i, s := range samples {
		texts := []string{s.text}
		if others := slices.Concat(at[i], at[i-len(samples)]); s.kind != literal {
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
