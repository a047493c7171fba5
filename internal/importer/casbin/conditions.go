package casbin

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// surveyConditions reads every rule's tests once, to learn the types of attributes and the
// actions that the tests name. Without the option, it finds out whether to suggest it.
func (p *policy) surveyConditions() {
	if p.argo.defaultRole.name != "" { // what that role takes out of a deny must not depend on the request
		p.Conditions = false
		p.noteUnmapped()
		return
	}
	for _, rule := range p.rules {
		for _, alt := range p.alternativesFor(rule) {
			if len(alt.unmapped) == 0 {
				continue
			}
			r := reading{policy: p, rule: rule, action: otherActions}
			if e := r.read(alt); e.AsGrant().Op == cond.OpFalse && len(p.attributes.alike) == 0 && !r.onAction || !p.UseCondition() {
				continue
			}
			for _, name := range r.actions {
				_ = p.fields[action].addTerm(term{text: name}, rule.at, false) // a value has no error
			}
		}
		p.StopIfEnded()
	}
	if p.attributes.settle(); p.Conditions {
		p.noteMixedFields()
	} else {
		p.noteUnmapped()
	}
}

// keepTested keeps a grant under an alternative's unmapped parts: as a condition as far as they
// fit, and as text for the rest. Where they test the action, it decides for each action apart.
func (p *policy) keepTested(alt alternative, rule row, g grant) {
	if !p.Conditions || len(alt.unmapped) == 0 || g.isEmpty() {
		p.keep(g)
		return
	}
	r := reading{policy: p, rule: rule, action: otherActions}
	if e := r.read(alt); !r.onAction {
		p.keepUnder(e, r.unread, g)
		return
	}
	actions := g.cells[action]
	if actions[0].id == 0 {
		actions = append(slices.Clone(actions[1:]), otherActions)
	}
	for _, a := range actions {
		r = reading{policy: p, rule: rule, action: a}
		g.cells[action] = cellSet{a}
		e := r.read(alt)
		p.keepUnder(e, r.unread, g)
	}
}

func (p *policy) keepUnder(e *cond.Expr, unread []occurrence, g grant) {
	if !source.IsDecided(e) {
		for _, part := range unread {
			p.gapOfUnmapped(part)
		}
		if p.keep(g); g.denies {
			return
		}
	}
	if g.when, g.test = "", e.AsGrant(); g.test.Op == cond.OpFalse {
		return
	} else if g.test.Op == cond.OpTrue {
		g.test = nil
	}
	p.keep(g)
}

// alternativesFor returns the alternatives of the matcher that a rule can meet. Where the
// matcher has tests, it leaves out those that ask all that another does and more: of
// r.org == p.org || p.org == "*", a rule with * would otherwise get a test for the text "*".
func (p *policy) alternativesFor(rule row) []alternative {
	all := p.matcher.alternatives
	fitting, key := make([]alternative, 0, len(all)), make([]byte, len(all))
	for i, alt := range all {
		if alt.fits(rule) {
			fitting, key[i] = append(fitting, alt), 1
		}
	}
	if !p.has(tested) && (!p.Conditions || !p.matcher.hasUnmapped(func(string) bool { return true })) {
		return fitting
	}
	if _, known := p.essential[string(key)]; !known {
		p.essential[string(key)] = withoutAbsorbed(fitting)
	}
	return p.essential[string(key)]
}

func withoutAbsorbed(alternatives []alternative) (kept []alternative) {
	asks := make([]map[string]bool, len(alternatives))
	for i, alt := range alternatives {
		asks[i] = map[string]bool{}
		for _, c := range alt.conditions {
			if c.operands[0].of == 'r' {
				asks[i][c.String()] = true
			}
		}
		for _, part := range alt.unmapped {
			asks[i][joinTokens(part)] = true
		}
	}
	for i, alt := range alternatives {
		absorbs := func(other map[string]bool) bool {
			for text := range other {
				if !asks[i][text] {
					return false
				}
			}
			return len(other) < len(asks[i])
		}
		if !slices.ContainsFunc(asks, absorbs) {
			kept = append(kept, alt)
		}
	}
	return kept
}
