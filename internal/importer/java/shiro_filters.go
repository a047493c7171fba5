package java

import (
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/text/words"
)

// shiroFilter is what Shiro's filter is told besides its chains.
type shiroFilter struct {
	own      map[string]*setup.Value // the project's filters, by their names in chains
	loginURL string
}

// restActions has what the filter "rest" puts after a permission, for each method.
var restActions = [][2]string{{"GET HEAD OPTIONS TRACE", "read"}, {"POST", "create"}, {"PUT", "update"}, {"DELETE", "delete"}, {"PATCH", "patch"}}

func (s shiroFilter) rules(chains []project.Entry) (rules []urlRule) {
	for _, e := range chains {
		pattern := antMatcher(e.Key)
		signsIn := !slices.ContainsFunc(commaSeparated(e.Value), func(name string) bool { return !isAmong(name, "authc user") })
		if signsIn && s.loginURL != "" && pattern.covers("GET", s.loginURL) == yes { // these filters let requests for the login page through
			rules = append(rules, urlRule{matcher: antMatcher(s.loginURL), allows: only(everyone), at: e.At})
			if e.Key == s.loginURL {
				continue
			}
		}
		for i := 0; strings.Contains(e.Value, "rest[") && i < len(restActions); i++ {
			rules = append(rules, urlRule{matcher: antMatcher(e.Key, strings.Fields(restActions[i][0])...), allows: s.chain(e.Value, restActions[i][1]), at: e.At})
		}
		rules = append(rules, urlRule{matcher: pattern, allows: s.chain(e.Value, "*"), at: e.At})
	}
	return rules
}

// chain returns who passes a list of filters such as "authc, roles[admin]". The action is for the filter "rest".
func (s shiroFilter) chain(chain, action string) disjunction {
	allows, doubts := disjunction{{}}, map[string]term{}
	for _, filter := range split(chain, ",") {
		name, list, _ := strings.Cut(strings.TrimSpace(filter), "[")
		arguments := commaSeparated(strings.NewReplacer("]", "", `"`, "").Replace(list))
		own := s.own[name]
		extends := func(names ...string) bool { return own.Is(setup.Object) && own.Class.Extends(names...) }
		switch {
		case slices.Contains(arguments, "permissive"), isAmong(name, "ssl port noSessionCreation invalidRequest"): // these leave the decision to the others
		case isAmong(name, "anon logout"):
			allows = both(allows, only(everyone))
		case name == "roles":
			allows = both(allows, joined(arguments, asRole, true))
		case name == "rest":
			allows = both(allows, joined(arguments, func(name string) grantee { return authorityNamed(strings.TrimSuffix(name, ":") + ":" + action) }, true))
		case name == "perms":
			allows = both(allows, joined(arguments, authorityNamed, true))
		case arguments != nil && (extends("AuthorizationFilter", "RolesAuthorizationFilter") || hasWord(words.OfName(name), "role roles")):
			allows = both(allows, anyOf(arguments, asRole))
		case isAmong(name, "authc authcBasic authcBearer user") || hasWord(words.OfName(name), "jwt token oauth") ||
			extends("AuthenticatingFilter", "AuthenticationFilter", "BasicHttpAuthenticationFilter", "BearerHttpAuthenticationFilter", "FormAuthenticationFilter", "UserFilter") ||
			own.Is(setup.Object) && slices.ContainsFunc(own.Class.Methods, func(m *syntax.Method) bool { return mentionsAny(m.Body(), "login executeLogin") }):
			allows = both(allows, only(authenticated))
		case extends("AuthorizationFilter", "RolesAuthorizationFilter", "PermissionsAuthorizationFilter"):
			allows = both(allows, codeCondition(own))
		case own != nil:
			doubts[name] = codeCondition(own)[0][0]
		case name != "":
			doubts[name] = term{text: filter, via: name}
		}
	}
	// Beside a filter of Shiro's that decides, the project's own keep sessions or check a captcha.
	if len(allows) == 1 && len(allows[0]) == 0 {
		if len(doubts) == 0 {
			return only(everyone)
		}
		for _, name := range slices.Sorted(maps.Keys(doubts)) {
			allows[0] = append(allows[0], doubts[name])
		}
	}
	return allows
}
