package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

const (
	matcherCalls = "requestMatchers antMatchers mvcMatchers regexMatchers pathMatchers matchers anyRequest anyExchange dispatcherTypeMatchers"
	scopeCalls   = "securityMatcher antMatcher mvcMatcher regexMatcher requestMatcher"
	accessCalls  = `permitAll denyAll authenticated fullyAuthenticated rememberMe anonymous access hasIpAddress
		hasRole hasAnyRole hasAllRoles hasAuthority hasAnyAuthority hasAllAuthorities`
)

// isMatcherCall reports whether a call chooses requests. A requestMatchers() that is given
// none, or a lambda, only starts the list of those that a whole chain is for.
func isMatcherCall(call *setup.Value) bool {
	if !call.Is(setup.Call) || !isAmong(call.Name, matcherCalls) || !call.Receiver.Is(setup.Call) {
		return false
	}
	if call.Name != "requestMatchers" || len(call.Items) > 0 && call.Items[0].Kind != setup.Function {
		return true
	}
	return len(call.Items) > 0 && (strings.HasPrefix(call.Receiver.Name, "authorize") || isAmong(call.Receiver.Name, accessCalls+" ignoring"))
}

// openerOf returns the call that starts the list in which a matcher is.
func openerOf(call *setup.Value) *setup.Value {
	for isMatcherCall(call) {
		call = call.Receiver
	}
	return call
}

// readRules reads a filter chain from the calls that configure it.
func (a *accessReader) readRules(app *application, trace setup.Trace, at model.Position) ruleList {
	var scopes []matcher
	var rules, loginPages []urlRule
	deniesRest, servlet := false, a.dispatcherPath(app)
	for _, call := range trace.Calls {
		switch receiver := call.Receiver; {
		case isAmong(call.Name, scopeCalls) && receiver != nil && receiver.Kind != setup.Class && receiver.Name != "httpStrictTransportSecurity":
			scopes = a.matchersOf(app, call, servlet)
		case isMatcherCall(call) && openerOf(call).Is(setup.Call, "securityMatchers", "requestMatchers"):
			scopes = append(scopes, a.matchersOf(app, call, servlet)...)
		case call.Is(setup.Call, "setSecurityMetadataSource", "setAccessDecisionManager", "accessDecisionManager"):
			a.result.Gapf(a.whereIs(call, at), "this filter chain decides by code of its own too, which is not read")
		case call.Name == "applyDefaultSecurity":
			scopes = []matcher{antMatcher("/oauth2/**")}
		case call.Name == "configure" && call.Node.Receiver().Is(syntax.This) && call.Node.Receiver().Name == "super" && a.Types[call.In.ID].lists("WebSecurityConfigurerAdapter ResourceServerConfigurerAdapter"):
			rules = append(rules, urlRule{matcher: everything, allows: only(authenticated), at: a.whereIs(call, at), unsure: call.Unsure})
		case !isAmong(call.Name, accessCalls):
		case isMatcherCall(receiver):
			// Spring Security 6 took away antMatchers, and denies what no rule matches.
			deniesRest = isAmong(receiver.Name, "requestMatchers pathMatchers matchers") && !hasInChain(call, "authorizeRequests")
			rules = append(rules, a.rulesFor(app, receiver, a.accessOf(app, call))...)
		case receiver.Is(setup.Call, "not", "servletPath") && isMatcherCall(receiver.Receiver):
			rules = append(rules, a.rulesFor(app, receiver.Receiver, condition(receiver.Name+" "+call.Name+strings.Join(textsOf(call), ",")))...)
		case call.Name == "permitAll":
			for link := range call.Chain() {
				if link.Is(setup.Call, "loginPage", "loginProcessingUrl", "failureUrl", "logoutUrl", "logoutSuccessUrl") && link.Item(0).Is(setup.Text) {
					path, _, _ := strings.Cut(link.Item(0).Name, "?")
					loginPages = append(loginPages, urlRule{matcher: antMatcher(path), allows: only(everyone), at: a.whereIs(link, at)})
				} else if link.Is(setup.Call, "formLogin", "logout", "oauth2Login") {
					break
				}
			}
		}
	}
	list := ruleList{scope: everything, rules: append(loginPages, rules...)}
	if scopes != nil {
		list.scope = anyMatcher(scopes)
	}
	if deniesRest && !slices.ContainsFunc(rules, func(rule urlRule) bool { return rule.text == everything.text }) {
		rest := urlRule{matcher: everything, at: at}
		if rest.text = "for what no other matches"; slices.ContainsFunc(rules, func(rule urlRule) bool { return rule.unreadable }) {
			rest.allows = condition("a rule whose paths are not known")
		}
		list.rules = append(list.rules, rest)
	}
	return list
}

func hasInChain(call *setup.Value, names string) bool {
	for link := range call.Chain() {
		if link.Name != "" && isAmong(link.Name, names) {
			return true
		}
	}
	return false
}

func textsOf(call *setup.Value) []string {
	texts, _ := call.Texts()
	return texts
}

// rulesFor returns a rule for each pattern of a matcher's call.
func (a *accessReader) rulesFor(app *application, call *setup.Value, allows disjunction) (rules []urlRule) {
	unsure := call.Unsure || slices.ContainsFunc(call.Flat(), func(v *setup.Value) bool { return v.Unsure })
	for _, m := range a.matchersOf(app, call, a.dispatcherPath(app)) {
		rules = append(rules, urlRule{matcher: m, allows: allows, at: a.whereIs(call, model.Position{}), unsure: unsure})
	}
	return rules
}

// matchersOf returns the matchers of a call or constructor that is given methods, patterns and other matchers.
// Those of Spring MVC leave out the path of its servlet.
func (a *accessReader) matchersOf(app *application, call *setup.Value, servlet string) (matchers []matcher) {
	switch {
	case call.Is(setup.Call, "anyRequest", "anyExchange"), call.Is(setup.Library, "INSTANCE"):
		return []matcher{everything}
	case call.Is(setup.Function, "isPreFlightRequest"), hasInChain(call, "PathRequest toH2Console toStaticResources getEndpointsMatcher"),
		call.Name == "dispatcherTypeMatchers" && !slices.ContainsFunc(call.Flat(), func(v *setup.Value) bool { return v.Name == "REQUEST" }):
		return []matcher{constantMatcher("", no)}
	case hasInChain(call, "EndpointRequest toAnyEndpoint"):
		return a.actuatorMatchers(app, call)
	case call.Is(setup.Function):
		return append(pathTestsIn(call.Node, 2), unreadableMatcher())
	case call.Kind != setup.Call || len(call.Items) == 0 || !strings.Contains(strings.ToLower(call.Name), "matcher") && call.Name != "pattern":
		return []matcher{unreadableMatcher()}
	}
	var methods []string
	patterns := those(call.Flat(), func(v *setup.Value) bool {
		isMethod := (v.Kind == setup.Library || v.Kind == setup.Text) && isAmong(v.Name, httpMethods)
		if isMethod {
			methods = append(methods, v.Name)
		}
		return !isMethod && v.Kind != setup.Null && !v.Is(setup.Text, "true", "false") && !v.Is(setup.Library, "HandlerMappingIntrospector")
	})
	for _, v := range patterns {
		switch {
		case v.Kind != setup.Text:
			matchers = append(matchers, a.matchersOf(app, v, servlet)...)
		case strings.Contains(strings.ToLower(call.Name), "regex"):
			matchers = append(matchers, regexMatcher(v.Name, methods...))
		case servlet != "" && isAmong(call.Name, "requestMatchers securityMatcher mvcMatchers mvcMatcher MvcRequestMatcher pattern"):
			m := anyMatcher([]matcher{antMatcher(v.Name, methods...), antMatcher(joinPaths(servlet, v.Name), methods...)})
			m.text = antMatcher(v.Name, methods...).text
			matchers = append(matchers, m)
		default:
			matchers = append(matchers, antMatcher(v.Name, methods...))
		}
	}
	switch {
	case strings.HasPrefix(call.Name, "Negated") && anyMatcher(matchers).unreadable:
		return []matcher{unreadableMatcher()}
	case strings.HasPrefix(call.Name, "Negated"):
		return []matcher{anyMatcher(matchers).negated()}
	case strings.HasPrefix(call.Name, "And"):
		return []matcher{allMatcher(matchers)}
	case len(call.Items) == 1 && methods != nil:
		return []matcher{antMatcher("/**", methods...)}
	}
	return matchers
}

// pathTestsIn returns the paths that a lambda surely matches, if it only lists alternatives such as uri.startsWith("/a").
func pathTestsIn(code *syntax.Node, depth int) (matchers []matcher) {
	for n := range code.All() {
		text, isText := n.Kid(1).Text()
		switch {
		case n.Kind == syntax.If || n.Is(syntax.Unary) && n.Name == "!" || n.Is(syntax.Binary) && n.Name == "&&":
			return nil
		case depth > 0 && len(n.Targets) == 1:
			matchers = append(matchers, pathTestsIn(n.Targets[0].Body(), depth-1)...)
		case !isText || n.Kind != syntax.Call:
		case n.Name == "equals" && strings.HasPrefix(text, "/"):
			matchers = append(matchers, antMatcher(text))
		case n.Name == "startsWith" && strings.HasPrefix(text, "/"):
			matchers = append(matchers, antMatcher(text+"*/**"))
		}
	}
	return matchers
}
