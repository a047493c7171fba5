package casbin

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// maxGrants limits what the rules multiply out to.
const maxGrants = 1_000_000

// grant allows or denies, to somebody, the requests with a cell of each set.
type grant struct {
	to     holder
	exact  bool // for this subject alone, and not for those who have it as a role
	denies bool
	when   string     // what else must hold for it to apply, which a design cannot say
	test   *cond.Expr // what else must hold, as a condition, or nil
	cells  [dimensions]cellSet
	at     model.Position
}

// holder is a subject within a domain or, with no domain, everybody.
type holder struct {
	name   string
	domain *cell
}

// evaluate turns each rule into grants, by each alternative of the matcher.
func (p *policy) evaluate() error {
	var all [dimensions]cellSet
	for i, f := range p.fields {
		all[i] = f.cells
	}
	if !p.effect.allows {
		p.grants = append(p.grants, grant{cells: all, at: p.matcher.at})
	}
	for _, rule := range p.rules {
		effect := p.effectOf(rule)
		for _, alt := range p.alternativesFor(rule) {
			if effect != ignored {
				g := grant{denies: effect == deny, cells: all, at: rule.at}
				if p.effectColumn < 0 && !alt.usesRule() {
					g.at = p.matcher.at // as in `|| r.sub == "root"`
				}
				p.applyToSubjects(alt, rule, g)
			}
		}
		if len(p.grants) > maxGrants {
			return source.Refuse(rule.at, "with their domains, the rules multiply out to more than the limit of %d", maxGrants)
		}
		p.StopIfEnded()
	}
	p.resolveConditionalDenies()
	return nil
}

func (g grant) overlaps(other grant) bool {
	for i := range g.cells {
		if len(g.cells[i].intersect(other.cells[i])) == 0 {
			return false
		}
	}
	return true
}

// resolveConditionalDenies deals with the denies that may hold for any subject, under a
// condition that a design cannot say. As prohibitions they would leave nobody anything,
// so what they may deny becomes conditional instead.
func (p *policy) resolveConditionalDenies() {
	var denies []grant
	p.grants = slices.DeleteFunc(p.grants, func(g grant) bool {
		uncertain := g.denies && g.when != "" && g.to.domain == nil
		if uncertain {
			denies = append(denies, g)
		}
		return uncertain
	})
	for i, g := range p.grants {
		if first := slices.IndexFunc(denies, g.overlaps); first >= 0 && !g.denies && g.when == "" {
			if p.grants[i].when = "no deny applies, such as under " + denies[first].when; g.test != nil {
				p.grants[i].when = g.test.String() + ", and " + p.grants[i].when
			}
		}
	}
}

// applyToSubjects applies a rule once or, where it has a pattern of subjects, for each that matches.
func (p *policy) applyToSubjects(alt alternative, rule row, g grant) {
	g.when = p.conditionUnder(alt, rule)
	holders := []holder{{}}
	var rest []condition
	for _, cond := range alt.conditions {
		switch {
		case p.unreadable[patternUse{cond.function, cond.operands[1].valueIn(rule)}] && !rule.builtIn:
			if !g.denies {
				return
			}
		case p.isOn(cond, subject) && translators[cond.function] != nil:
			terms, _ := p.termsOf(cond, rule) // it is readable
			holders, g.exact = p.holdersOf(terms, p.fields[domain].top()), true
		default:
			rest = append(rest, cond)
		}
	}
	for _, g.to = range holders {
		p.apply(alternative{rest, alt.unmapped}, rule, g)
	}
}

func (p *policy) apply(alt alternative, rule row, g grant) {
	var perDomain []condition
	for _, cond := range alt.conditions {
		switch {
		case cond.operands[0].of != 'r':
		case len(cond.operands) < 3:
			p.narrow(&g, cond, rule, p.fields[domain].top())
		case cond.operands[2].of != 'r':
			p.narrow(&g, cond, rule, p.fields[domain].values[cond.operands[2].valueIn(rule)])
		default:
			perDomain = append(perDomain, cond)
		}
	}
	if perDomain == nil {
		p.keepTested(alt, rule, g)
		return
	}
	// Links only grow toward narrower domains, so what holds in one holds below it.
	for _, d := range g.cells[domain] {
		local := g
		local.cells[domain] = cellSet{d}
		for _, cond := range perDomain {
			p.narrow(&local, cond, rule, d)
		}
		p.keepTested(alt, rule, local)
	}
}

func (g grant) isEmpty() bool {
	return slices.ContainsFunc(g.cells[:], func(s cellSet) bool { return len(s) == 0 })
}

func (p *policy) keep(g grant) {
	if !g.isEmpty() {
		p.grants = append(p.grants, g)
	}
}

// narrow applies a condition on the request, with role links as they are in a domain.
func (p *policy) narrow(g *grant, cond condition, rule row, d *cell) {
	terms, _ := p.termsOf(cond, rule) // it is readable
	where := p.dimensionOf[cond.operands[0].index]
	if where == subject {
		g.to, g.exact = holder{terms[0].text, d}, cond.compares()
		return
	}
	if p.arity[cond.function] > 0 {
		members, cut := within(terms[0].text, p.graphIn(cond.function, d).down)
		if cut {
			p.Notef(rule.at, "Casbin follows %d links, so this rule does not reach what lies deeper under %q, there or in the design", maxDepth, members[0])
		}
		for _, name := range members[1:] {
			terms = append(terms, term{text: name})
		}
	}
	g.cells[where] = g.cells[where].intersect(p.fields[where].matching(terms))
}

// nestObjects makes resource roles supertypes. A grant on a type covers its
// subtypes, so a link is used only if every grant on its target is also on its
// source; where it is not used, grants name the source themselves.
func (p *policy) nestObjects() {
	objects := p.fields[object]
	members := map[*cell][]*cell{}
	for _, cond := range p.matcher.conditions() {
		if p.arity[cond.function] == 2 && p.isOn(cond, object) {
			for _, link := range p.links[cond.function] {
				group := objects.values[link.values[1]]
				members[group] = append(members[group], objects.values[link.values[0]])
			}
		}
	}
	for _, g := range p.grants {
		if set := g.cells[object]; len(members) > 0 && len(set) < len(objects.cells) {
			for _, group := range set {
				members[group] = slices.DeleteFunc(members[group], func(c *cell) bool { return !set.has(c) })
			}
		}
	}
	for _, group := range objects.cells {
		for _, c := range members[group] {
			above := source.Closure([]*cell{group}, func(c *cell) []*cell { return c.parents })
			if !slices.Contains(above, c) && !slices.Contains(c.parents, group) {
				c.parents = append(slices.DeleteFunc(c.parents, func(c *cell) bool { return c.id == 0 }), group)
				group.children = append(group.children, c)
			}
		}
	}
}
