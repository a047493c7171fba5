package casbin

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/vocabulary"
	"github.com/rolewright/rolewright/internal/text/automaton"
	"github.com/rolewright/rolewright/model"
)

// effect returns what the actions of a cell do, as far as their names tell.
func (c *cell) effect() vocabulary.Effect {
	if c.isValue {
		return vocabulary.EffectOf(c.text)
	}
	var effect vocabulary.Effect
	if len(c.defined) == 1 {
		effect = vocabulary.EffectOf(c.text)
	}
	for _, verb := range vocabulary.Verbs() {
		if !slices.ContainsFunc(c.defined, func(a *automaton.Automaton) bool {
			return !a.MatchString(verb) && !a.MatchString(strings.ToUpper(verb))
		}) {
			effect.Reads, effect.Writes = effect.Reads || vocabulary.EffectOf(verb).Reads, effect.Writes || vocabulary.EffectOf(verb).Writes
		}
	}
	return effect
}

// declareContent gives all objects the attribute that actions read and write, and marks
// it sensitive on those that are named as stores of credentials.
func (p *policy) declareContent(targets []target) {
	root := p.Design.Types[0]
	if !slices.ContainsFunc(root.Methods, func(m *model.Method) bool { return len(m.Reads)+len(m.Writes) > 0 }) {
		return
	}
	root.Attributes = []*model.Attribute{vocabulary.ContentOf("")}
	for i, t := range targets {
		declared, o := p.Design.Types[i], t[object]
		isSecret := func(c *cell) bool { return vocabulary.IsSecret(c.text) }
		switch {
		case t[domain].id > 0 || t[extra].id > 0:
			if isSecret(o) || p.argo.found && o.text == "logs" { // the first supertype supplies the attribute, so it must be the object itself
				slices.Reverse(declared.Extends)
			}
		case isSecret(o) && !slices.ContainsFunc(o.parents, isSecret):
			declared.Attributes = []*model.Attribute{vocabulary.ContentOf(o.text)}
		case p.argo.found && o.isValue && o.text == "logs":
			declared.Attributes = []*model.Attribute{{Name: vocabulary.Content, Description: "What pods print, which often includes credentials.", Sensitive: true}}
		case o.id > 0 && len(o.children) == 0 && entrance.MatchString(o.text):
			declared.Auxiliary = true
		}
	}
}

// entrance matches the paths that anybody is meant to use, and that hold no data.
var entrance = regexp.MustCompile(`(?i)/(?:log-?(?:in|out)|sign-?(?:in|out|up)|register|auth/\*|captcha|healthz?|ping)/?$`)
