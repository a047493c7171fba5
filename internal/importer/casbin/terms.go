package casbin

import (
	"regexp"
	"slices"
	"strings"
)

// divide finds the values and patterns that the policy has for each field, and
// divides the fields by them.
func (p *policy) divide() error {
	for i := range p.fields {
		p.fields[i] = newField()
	}
	for _, rule := range p.rules {
		denies := p.effectOf(rule) == deny
		for _, alt := range p.alternativesFor(rule) {
			p.addRuleTerms(alt, rule, denies)
		}
	}
	p.surveyConditions()
	if given := p.argo.defaultRole; given.name != "" {
		p.subjects = append(p.subjects, given)
	}
	added := map[string]bool{}
	for _, cond := range p.matcher.conditions() {
		if p.noteFunction(cond); p.arity[cond.function] > 0 && !added[cond.function+cond.operands[0].text] {
			added[cond.function+cond.operands[0].text] = true
			p.addLinkTerms(cond)
		}
	}
	for _, f := range p.fields {
		if err := p.Err(); err != nil {
			return err
		}
		if err := f.divide(p.StopIfEnded); err != nil {
			return err
		}
	}
	p.buildGraphs()
	return nil
}

// fits reports whether a rule meets the conditions that are about it alone.
func (alt alternative) fits(rule row) bool {
	return !slices.ContainsFunc(alt.conditions, func(c condition) bool {
		return c.operands[0].of != 'r' && (c.operands[0].valueIn(rule) == c.operands[1].valueIn(rule)) != (c.function == "==")
	})
}

// usesRule reports whether an alternative may depend on the rule that it is tried with.
func (alt alternative) usesRule() bool {
	return len(alt.unmapped) > 0 || slices.ContainsFunc(alt.conditions, func(c condition) bool {
		return slices.ContainsFunc(c.operands, func(o operand) bool { return o.of == 'p' })
	})
}

// patternUse is a pattern with the function that it is given to.
type patternUse struct{ function, text string }

// termsOf returns what a condition asks of its field, under a rule.
func (p *policy) termsOf(cond condition, rule row) ([]term, error) {
	text := cond.operands[1].valueIn(rule)
	if cond.function == argoMatch && p.argo.regex && !rule.builtIn {
		return translators["regexMatch"](text)
	}
	if translate := translators[cond.function]; translate != nil {
		return translate(text)
	}
	return []term{{text: text}}, nil
}

func (p *policy) addRuleTerms(alt alternative, rule row, denies bool) {
	for _, cond := range alt.conditions {
		if cond.operands[0].of != 'r' {
			continue
		}
		terms, err := p.termsOf(cond, rule)
		if err == nil {
			err = p.addTerms(p.dimensionOf[cond.operands[0].index], terms, rule, denies)
		}
		if err == nil && len(cond.operands) == 3 && cond.operands[2].of != 'r' {
			err = p.addTerms(domain, []term{{text: cond.operands[2].valueIn(rule)}}, rule, false)
		}
		text := cond.operands[1].valueIn(rule)
		if err != nil {
			p.unreadable[patternUse{cond.function, text}] = true
			consequence := "the rule is left out"
			if denies {
				consequence = "the rule denies whatever the value is"
			}
			p.Gapf(rule.at, "the pattern %q cannot be mapped for %s: %v; %s, so write it more simply", text, cond.function, err, consequence)
		} else if _, rest, _ := strings.Cut(text, "*"); rest != "" && cond.function == "keyMatch" {
			p.Notef(rule.at, "keyMatch ignores all after the first *, so %q means %q, in Casbin and in the design", text, terms[0].text)
		}
	}
}

func (p *policy) addTerms(where dimension, terms []term, r row, denies bool) error {
	for _, t := range terms {
		if where == subject {
			if err := p.addSubjectTerm(t, r.at); err != nil {
				return err
			}
		} else if err := p.fields[where].addTerm(t, r.at, denies); err != nil {
			return err
		}
	}
	return nil
}

var looksLikePattern = regexp.MustCompile(`\*|/:|\{.*\}`)

func (p *policy) addLinkTerms(cond condition) {
	for _, link := range p.links[cond.function] {
		literal := link.values
		err := p.addTerms(p.dimensionOf[cond.operands[0].index], []term{{text: link.values[0]}, {text: link.values[1]}}, link, false)
		if len(link.values) == 3 && err == nil {
			// A link can lead to a deny, so its pattern counts as one that denies.
			if err = p.addTerms(domain, p.domainOf(link), link, p.effect.denies); p.patternDomains {
				literal = literal[:2]
			}
		}
		if err != nil {
			p.Failf(link.at, "this link cannot be mapped: %v", err)
		}
		if i := slices.IndexFunc(literal, looksLikePattern.MatchString); i >= 0 {
			p.noteLiteral(occurrence{literal[i], link.at})
		}
	}
}

// noteFunction says where a function's name in the design falls short of its meaning.
func (p *policy) noteFunction(cond condition) {
	switch cond.function {
	case argoMatch:
		if !p.argo.found {
			p.Notef(p.matcher.at, "globOrRegexMatch is Argo CD's own, and is read as its default: a glob in which * also matches /")
		}
	case "keyMatch5":
		p.Notef(p.matcher.at, "keyMatch5 drops a query before it matches; the design's names stand for paths without one")
	case "regexMatch":
		for _, pattern := range p.fields[p.dimensionOf[cond.operands[0].index]%dimensions].patterns {
			if expression := pattern.String(); !strings.Contains(expression, "^") {
				p.Notef(pattern.at, "regexMatch is not anchored: %q also matches longer names that hold it, and stands for them too in the design; the same goes for others like it", pattern.text)
				return
			}
		}
	}
}
