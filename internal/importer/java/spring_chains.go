package java

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// chain is a security filter chain of Spring's.
type chain struct {
	ruleList
	at          model.Position
	order       int
	holds       truth
	conditional bool
	fallback    bool // it is there only if no other is
}

// springFirewall returns the filter chains in order, as a deployment with no outside settings has them.
// It also returns the chains that only other settings switch on.
func (a *accessReader) springFirewall(app *application) (f, dormant firewall) {
	var chains []chain
	a.eachMethod(app, func(k *class, m *syntax.Method) {
		isBean := m.Annotations.Find("Bean") != nil
		configures := func(names ...string) bool {
			return m.Name == "configure" && len(m.Params) == 1 && m.Params[0].Type.Is(names...)
		}
		isAdapter := k.lists("WebSecurityConfigurerAdapter ResourceServerConfigurerAdapter KeycloakWebSecurityConfigurerAdapter") &&
			(a.syntaxOf(k).Subclasses == nil || k.Annotations != nil)
		switch {
		case isBean && m.Returns.Is("SecurityFilterChain", "SecurityWebFilterChain", "DefaultSecurityFilterChain"), isAdapter && configures("HttpSecurity"):
			chains = append(chains, a.readChain(app, k, m))
		case isBean && m.Returns.Is("WebSecurityCustomizer"), isAdapter && configures("WebSecurity"):
			if holds, _ := a.beanHolds(app, k, a.Methods[m.ID]); holds != no {
				f = append(f, a.ignored(app, a.follow(app, k, m))...)
			}
		}
	})
	all := slices.Concat(chains, a.xmlChains(app))
	inOrder := func(x, y chain) int { return cmp.Or(cmp.Compare(x.order, y.order), cmp.Compare(y.holds, x.holds)) }
	chains = a.chooseChains(all)
	slices.SortStableFunc(chains, inOrder)
	slices.SortStableFunc(all, inOrder)
	for _, c := range all {
		if c.holds == no && c.guardsSomething() && !slices.ContainsFunc(chains, func(chosen chain) bool { return chosen.at == c.at }) {
			dormant = append(dormant, c.ruleList)
		}
	}
	for _, c := range chains {
		a.noteDoubts(app, &c.ruleList)
		if f = append(f, c.ruleList); c.scope.unreadable {
			a.result.Gapf(c.at, "it is not known which requests this filter chain is for; the design has it for those that no other chain takes")
		}
	}
	if at, has := a.defaultChain(app); chains == nil && has {
		a.result.Gapf(at, "no filter chain is configured here, so the design has Spring Security's default, which asks every request for a sign-in")
		f = append(f, ruleList{scope: everything, rules: []urlRule{{matcher: everything, allows: only(authenticated), at: at}}})
	}
	return f, dormant
}

func (a *accessReader) defaultChain(app *application) (model.Position, bool) {
	for _, k := range app.classes {
		if k.lists("WebSecurityConfigurerAdapter") || a.has(k.Annotations, "EnableWebSecurity EnableWebFluxSecurity") {
			return a.at(k.File, k.Line), true
		}
	}
	if app.main == nil || !app.uses("spring-boot-starter-security") {
		return model.Position{}, false
	}
	excluded := append(a.find(app.main.Annotations, "SpringBootApplication EnableAutoConfiguration").texts("exclude", "excludeName"), app.settings.List("spring.autoconfigure.exclude")...)
	return a.at(app.main.File, app.main.Line), !strings.Contains(strings.Join(excluded, " "), "SecurityAutoConfiguration")
}

// chooseChains leaves out the chains that the default settings switch off, unless that is all of them.
func (a *accessReader) chooseChains(chains []chain) []chain {
	chosen := preferring(preferring(chains, func(c chain) bool { return c.holds != no }), func(c chain) bool { return !c.fallback })
	// A chain that only may be there does not open what another guards.
	chosen = those(chosen, func(c chain) bool {
		return c.holds == yes || c.guardsSomething() || !slices.ContainsFunc(chosen, func(other chain) bool { return other.scope.text == c.scope.text && other.guardsSomething() })
	})
	if i := slices.IndexFunc(chains, func(c chain) bool { return c.conditional && (len(chains) > 1 || c.holds != yes && !c.fallback) }); i >= 0 {
		how := "the design has those that the settings in the source choose, or else the first"
		if chosen[0].holds == no {
			how = "the settings in the source switch them off, and the design takes them as on"
		}
		a.result.Gapf(chains[i].at, "filter chains depend on profiles or conditions; %s", how)
	}
	return chosen
}

func (c chain) guardsSomething() bool {
	return slices.ContainsFunc(c.rules, func(rule urlRule) bool { return !rule.allows.isOpen() })
}

func (a *accessReader) readChain(app *application, k *class, m *syntax.Method) chain {
	c := chain{at: a.at(m.Class.File, m.Line), order: math.MaxInt32}
	own := a.Methods[m.ID].Annotations
	c.holds, c.conditional = a.beanHolds(app, k, a.Methods[m.ID])
	c.fallback = a.has(own, "ConditionalOnMissingBean ConditionalOnDefaultWebSecurity") || a.has(k.Annotations, "ConditionalOnMissingBean ConditionalOnDefaultWebSecurity")
	if m.Name == "configure" {
		c.order = 100 // as the adapters declare
		if k.lists("ResourceServerConfigurerAdapter") {
			c.order = 3
		}
		own = k.Annotations
	}
	if an := a.find(own, "Order"); an != nil {
		var known bool
		if c.order, known = orderOf(an.text("value")); !known {
			a.result.Gapf(a.at(k.File, an.Line), "the order of this filter chain is not in the source, so the design counts what is missing as 0, and another chain may come first")
		}
	}
	c.ruleList = a.readRules(app, a.follow(app, k, m), c.at)
	return c
}

var (
	orderTerm   = regexp.MustCompile(`-?\s*[\w.]+`)
	namedOrders = map[string]int{
		"HIGHEST_PRECEDENCE": math.MinInt32, "MIN_VALUE": math.MinInt32, "LOWEST_PRECEDENCE": math.MaxInt32, "MAX_VALUE": math.MaxInt32,
		"BASIC_AUTH_ORDER": math.MaxInt32 - 5, "ACCESS_OVERRIDE_ORDER": math.MaxInt32 - 7, "IGNORED_ORDER": math.MinInt32, "DEFAULT_FILTER_ORDER": -100,
	}
)

// orderOf adds up the value of an @Order, and reports whether it knows every term.
func orderOf(sum string) (order int, known bool) {
	if sum == "" {
		return math.MaxInt32, true
	}
	known = true
	for _, part := range orderTerm.FindAllString(sum, -1) {
		name := strings.TrimLeft(part, "- ")
		value, err := strconv.Atoi(name)
		if err != nil {
			value = namedOrders[syntax.SimpleName(name)]
			known = known && value != 0
		}
		if part[0] == '-' {
			value = -value
		}
		order += value
	}
	return order, known
}

// ignored returns what web.ignoring() takes out of every chain.
func (a *accessReader) ignored(app *application, trace setup.Trace) (lists []ruleList) {
	var all ruleList
	for _, call := range trace.Calls {
		if isMatcherCall(call) && openerOf(call).Is(setup.Call, "ignoring") {
			all.rules = append(all.rules, a.rulesFor(app, call, only(everyone))...)
		}
	}
	a.noteDoubts(app, &all)
	for _, rule := range all.rules {
		switch {
		case rule.unsure:
			all.doubt(rule)
		case rule.unreadable:
			a.noteUnreadable(rule)
		default:
			lists = append(lists, ruleList{scope: rule.matcher, rules: []urlRule{rule}, bestFirst: true})
		}
	}
	return lists
}
