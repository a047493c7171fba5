package java

import (
	"regexp"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
)

// xmlChains reads the <http> elements of Spring Security's namespace.
func (a *accessReader) xmlChains(app *application) (chains []chain) {
	for _, f := range a.ruleFiles(app, ".xml", "springframework.org/schema/security") {
		for _, e := range project.ParseXML(f).All("http") {
			matcherOf := antMatcher
			if strings.Contains(strings.ToLower(e.Value("request-matcher")), "regex") {
				matcherOf = regexMatcher
			}
			c := chain{at: e.At, holds: yes, ruleList: ruleList{scope: everything}}
			if pattern := e.Value("pattern"); pattern != "" {
				c.scope = matcherOf(pattern)
			} else if e.Value("request-matcher-ref") != "" {
				c.scope = unreadableMatcher()
			}
			for _, intercept := range e.All("intercept-url") {
				pattern, known := app.settings.Resolve(intercept.Value("pattern"))
				access, _ := app.settings.Resolve(intercept.Value("access"))
				rule := urlRule{matcher: matcherOf(pattern, strings.Fields(intercept.Value("method"))...), at: intercept.At, allows: a.xmlAccess(app, access)}
				if !known || pattern == "" {
					rule.matcher = unreadableMatcher()
				}
				c.rules = append(c.rules, rule)
			}
			chains = append(chains, c)
		}
	}
	return chains
}

var authorityList = regexp.MustCompile(`^[A-Z_\d,\s]+$`)

func (a *accessReader) xmlAccess(app *application, access string) disjunction {
	if access == "" {
		return only(everyone)
	} else if authorityList.MatchString(access) {
		return anyOf(commaSeparated(access), func(name string) grantee { return methodSecurity{}.granteeOf(securedKind, name) })
	}
	return a.withBeanCode(expression{a.constant, app.security.prefix}.parse(access, 0))
}
