package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// urlRule says who may make the requests that a matcher is for.
type urlRule struct {
	matcher
	allows disjunction
	at     model.Position
	unsure bool // it is set under a condition that is not decided
}

func (rule urlRule) guard() guard {
	return guard{name: "URL rule " + rule.text, allows: rule.allows, at: rule.at}
}

func (d disjunction) isOpen() bool {
	return slices.ContainsFunc(d, func(c conjunction) bool {
		return len(c) == 1 && (c[0].grantee == everyone || c[0].grantee == anonymous)
	})
}

// ruleList is URL rules of which the first that matches decides.
type ruleList struct {
	scope matcher
	rules []urlRule
	// bestFirst says that the framework chose the order, so no rule is hidden by mistake.
	bestFirst bool
	// handlersOnly says that it is not for servlets.
	handlersOnly bool
	// exempts returns the annotation, if any, by which a route is left out.
	exempts func(*route) *annotation
	// doubt records that a route depends on an unsure rule.
	doubt func(urlRule)
}

// firewall is lists of rules, of which a request meets the first that has it in scope.
type firewall []ruleList

func (f firewall) hasRules() bool {
	return slices.ContainsFunc(f, func(list ruleList) bool { return len(list.rules) > 0 })
}

var everything = antMatcher("/**")

// firewallsOf returns all the URL rules of an application. A request must pass each firewall,
// but the dormant one only under other settings.
func (a *accessReader) firewallsOf(app *application) (all []firewall, dormant firewall) {
	spring, dormant := a.springFirewall(app)
	return slices.Concat([]firewall{spring}, a.shiroFirewalls(app), a.saTokenFirewalls(app), a.fileFirewalls(app)), dormant
}

// beyond returns what a dormant firewall asks of a route beyond the rules in force, so that a change to it shows.
func (f firewall) beyond(inForce []guard, r *route, method string) (guards []guard) {
	for _, g := range f.guards(r, method) {
		onlySignIn := g.asksTheSameAs(guard{allows: only(authenticated)})
		if g.notInForce == "" && !g.allows.isOpen() && !slices.ContainsFunc(inForce, func(other guard) bool {
			return other.notInForce == "" && !other.allows.isOpen() && (onlySignIn || g.asksTheSameAs(other))
		}) {
			g.when = "other settings switch on its filter chain"
			guards = append(guards, g)
		}
	}
	return guards
}

// guards returns the rule that decides on a route, and those that are written for it in vain.
func (f firewall) guards(r *route, method string) []guard {
	path := r.pattern()
	i := slices.IndexFunc(f, func(list ruleList) bool { return list.scope.covers(method, path) == yes })
	if i < 0 {
		if i = slices.IndexFunc(f, func(list ruleList) bool { return list.scope.unreadable }); i < 0 {
			return nil
		}
	}
	list := f[i]
	if list.handlersOnly && r.isServlet {
		return nil
	}
	if list.exempts != nil {
		switch an := list.exempts(r); {
		case an != nil && slices.ContainsFunc(r.guards, func(g guard) bool { return g.name == "@"+an.Name }):
			return nil
		case an != nil:
			return []guard{{name: "@" + an.Name, allows: only(everyone), at: r.at}}
		}
	}
	var guards []guard
	for j, rule := range list.rules {
		covers := rule.covers(method, path)
		if rule.unsure && covers == yes && list.doubt != nil {
			list.doubt(rule)
		}
		switch {
		case covers == maybe && strings.HasSuffix(path, "**") && !rule.allows.isOpen():
			g := rule.guard()
			g.when = "the path is " + rule.text
			guards = append(guards, g)
		case covers != yes || rule.unsure && rule.allows.isOpen():
		case list.bestFirst:
			return append(guards, rule.guard())
		default:
			later := slices.Clone(list.rules[j+1:])
			for _, other := range f[i+1:] {
				if other.scope.covers(method, path) == yes {
					later = append(later, other.rules...)
				}
			}
			return append(append(guards, rule.guard()), hiddenBy(rule, later, method, path)...)
		}
	}
	return guards
}

// hiddenBy returns the later rules that ask something else of a route, and are no wider than the rule that decides.
func hiddenBy(first urlRule, later []urlRule, method, path string) (guards []guard) {
	for _, rule := range later {
		pattern := rule.text[strings.LastIndex(rule.text, " ")+1:]
		isWider := first.covers(method, pattern) != yes || rule.covers(model.AnyMethod, path) == yes && first.covers(model.AnyMethod, path) != yes
		asksNoMore := rule.allows.isOpen() || !first.allows.isOpen() && rule.guard().asksTheSameAs(guard{allows: only(authenticated)})
		if g := rule.guard(); rule.covers(method, path) == yes && !isWider && !asksNoMore && !first.unsure && !rule.unsure && !g.asksTheSameAs(first.guard()) {
			g.notInForce = "the earlier rule for " + first.text + " matches first"
			guards = append(guards, g)
		}
	}
	return guards
}

// exemptingAnnotation is for rules that open a list of paths which is not known. Commonly
// the list is made at start-up, from the handlers that have some annotation.
func (a *accessReader) exemptingAnnotation(app *application) func(*route) *annotation {
	var names []string
	for name, o := range a.own {
		if o.effect == exempts && slices.ContainsFunc(o.readers, func(m *syntax.Method) bool {
			return app.has(a.Types[m.Class.ID]) && !m.Class.Extends(strings.Fields(requestFilters)...)
		}) {
			names = append(names, name)
		}
	}
	if names == nil {
		return nil
	}
	return func(r *route) *annotation { return findAnnotation(r.annotations, strings.Join(names, " ")) }
}

// noteDoubts records the gaps of a list of rules, and finds what stands for paths that it opens and are not known.
func (a *accessReader) noteDoubts(app *application, list *ruleList) {
	if slices.ContainsFunc(list.rules, func(rule urlRule) bool { return rule.unreadable && rule.allows.isOpen() }) {
		list.exempts = a.exemptingAnnotation(app)
	}
	if i := slices.IndexFunc(list.rules, func(rule urlRule) bool { return rule.unreadable && (list.exempts == nil || !rule.allows.isOpen()) }); i >= 0 {
		a.noteUnreadable(list.rules[i])
	}
	noted := false
	list.doubt = func(rule urlRule) {
		if !noted {
			noted = true
			a.result.Gapf(rule.at, "this URL rule is set under a condition that the settings do not decide; the design has such rules unless they open a path")
		}
	}
}

func (a *accessReader) noteUnreadable(rule urlRule) {
	a.result.Gapf(rule.at, "the paths of this URL rule are not in the source or its settings, so the design leaves the rule out")
}
