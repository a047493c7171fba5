package java

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// fileFirewalls reads the URL rules that are kept in configuration files.
func (a *accessReader) fileFirewalls(app *application) (firewalls []firewall) {
	lists := [][]urlRule{quarkusRules(app.settings)}
	for _, f := range app.files(".xml", "security-constraint") {
		lists = append(lists, constraintRules(project.ParseXML(f)))
	}
	if files := a.ruleFiles(app, ".yml .yaml", "resourceRole:"); files != nil {
		lists = append(lists, surenessRules(files[0])) // the first on the class path
	}
	for _, rules := range lists {
		firewalls = append(firewalls, firewall{{scope: everything, rules: rules, bestFirst: true}})
	}
	return append(firewalls, firewall{micronautRules(app)})
}

// ruleFiles is [application.files] for rules that a tree's only application may also load from
// outside its package. Then the first such file is taken, with a gap.
func (a *accessReader) ruleFiles(app *application, extensions, text string) []source.File {
	packaged := app.files(extensions, text)
	for i := 0; packaged == nil && len(a.apps) == 1 && i < len(a.project.Modules); i++ {
		if files := holding(a.project.Modules[i].Files, extensions, text); files != nil {
			a.result.Gapf(files[0].At(0), "this file is not packaged with the application; the design takes its URL rules as the ones that are deployed")
			return files[:1]
		}
	}
	return packaged
}

// mostSpecificFirst orders rules by their patterns, segment by segment: a name before *, and * before **.
// Of two for one path, that for a method comes first.
func mostSpecificFirst(rules []urlRule) []urlRule {
	rank := func(rule urlRule) (ranks []int) {
		methods, pattern, _ := strings.Cut(rule.text, "/")
		for _, segment := range segmentsOf(pattern) {
			ranks = append(ranks, 2*min(2, strings.Count(segment, "*"))+map[bool]int{true: 1}[segment == "*" || segment == "**"])
		}
		if pattern == "" && !strings.HasSuffix(rule.text, "/") {
			return []int{1} // an extension, which comes after every path but /*
		}
		return append(ranks, map[bool]int{false: 1, true: 2}[methods == ""])
	}
	slices.SortStableFunc(rules, func(x, y urlRule) int { return slices.Compare(rank(x), rank(y)) })
	return rules
}

// constraintRules reads web.xml. Constraints on the same pattern add up, except that one with no roles shuts everybody out.
func constraintRules(root *project.Element) (rules []urlRule) {
	for _, constraint := range root.All("security-constraint") {
		allows := only(everyone)
		if roles := constraint.Child("auth-constraint"); roles != nil {
			allows = anyOf(roles.Texts("role-name"), func(name string) grantee {
				if isAmong(name, "* **") {
					return authenticated
				}
				return asRole(name)
			})
		}
		for _, collection := range constraint.All("web-resource-collection") {
			methods := collection.Texts("http-method")
			if omitted := collection.Texts("http-method-omission"); omitted != nil {
				methods = those(strings.Fields(httpMethods), func(method string) bool { return !slices.Contains(omitted, method) })
			}
			for _, pattern := range collection.Texts("url-pattern") {
				rule := urlRule{matcher: servletMatcher(pattern, methods...), allows: allows, at: constraint.At}
				switch i := slices.IndexFunc(rules, func(other urlRule) bool { return other.text == rule.text }); {
				case i < 0:
					rules = append(rules, rule)
				case allows == nil || rules[i].allows == nil:
					rules[i].allows = nil
				default:
					rules[i].allows = slices.Concat(rules[i].allows, allows)
				}
			}
		}
	}
	if root.All("deny-uncovered-http-methods") != nil {
		return withOtherMethods(rules, nil)
	}
	return withOtherMethods(rules, only(everyone))
}

// withOtherMethods orders rules of which those for the best pattern alone count, even if they are for other methods.
func withOtherMethods(rules []urlRule, allows disjunction) []urlRule {
	for _, rule := range rules {
		if _, pattern, forSome := strings.Cut(rule.text, " "); forSome {
			rules = append(rules, urlRule{matcher: servletMatcher(pattern), allows: allows, at: rule.at})
		}
	}
	return mostSpecificFirst(rules)
}

// surenessRules reads lines such as "/api/**===get===[admin,user]". What no line matches needs a sign-in.
func surenessRules(f source.File) []urlRule {
	var excluded, guarded []urlRule
	for _, e := range slices.Concat(project.Documents(f)...) {
		parts := append(strings.Split(e.Value, "==="), "", "")
		inLowerCase := antMatcher(strings.ToLower(parts[0]), strings.Fields(strings.ToUpper(strings.Trim(parts[1], "*")))...)
		rule := urlRule{matcher: inLowerCase, at: e.At, allows: only(everyone)}
		rule.covers = func(method, path string) truth { return inLowerCase.covers(method, strings.ToLower(path)) }
		if strings.HasPrefix(e.Key, "excludedResource[") {
			excluded = append(excluded, rule)
		} else if strings.HasPrefix(e.Key, "resourceRole[") {
			rule.allows = joined(commaSeparated(strings.Trim(parts[2], "[] ")), asRole, false)
			guarded = append(guarded, rule)
		}
	}
	return slices.Concat(excluded, mostSpecificFirst(guarded), []urlRule{{matcher: everything, allows: only(authenticated), at: f.At(1)}})
}

func quarkusRules(settings *project.Settings) (rules []urlRule) {
	const prefix = "quarkus.http.auth.permission"
	for _, e := range settings.Under(prefix) {
		name, isPolicy := strings.CutSuffix(e.Key, ".policy")
		if name = prefix + "." + name; !isPolicy || settings.Text(name+".enabled") == "false" {
			continue
		}
		allows, isBuiltIn := map[string]disjunction{"permit": only(everyone), "authenticated": only(authenticated), "deny": nil}[e.Value]
		if roles := settings.List("quarkus.http.auth.policy." + e.Value + ".roles-allowed"); roles != nil {
			allows = anyOf(roles, func(name string) grantee { return methodSecurity{}.granteeOf("RolesAllowed", name) })
		} else if !isBuiltIn {
			allows = disjunction{{{text: e.Value, via: "policy " + e.Value}}}
		}
		for _, path := range settings.List(name + ".paths") {
			path = strings.TrimPrefix(path, strings.TrimSuffix(settings.Text("quarkus.http.root-path"), "/"))
			rule := urlRule{matcher: servletMatcher(joinPaths(path), settings.List(name+".methods")...), allows: allows, at: e.At}
			if path == "/" {
				rule.matcher = antMatcher(path)
			}
			if i := slices.IndexFunc(rules, func(other urlRule) bool { return other.text == rule.text }); i >= 0 {
				rules[i].allows = both(rules[i].allows, allows) // a request must pass every set that matches best
			} else {
				rules = append(rules, rule)
			}
		}
	}
	return withOtherMethods(rules, nil)
}

// micronautRules reads the intercept-url-map. An annotation comes before it, and what neither matches is denied.
func micronautRules(app *application) ruleList {
	const prefix = "micronaut.security.intercept-url-map"
	list := ruleList{scope: everything, bestFirst: true}
	var at model.Position
	for _, e := range app.settings.Under(prefix) {
		if item, isPattern := strings.CutSuffix(e.Key, ".pattern"); isPattern {
			at = cmp.Or(at, e.At)
			allows := anyOf(app.settings.List(prefix+item+".access"), func(name string) grantee { return methodSecurity{}.granteeOf(securedKind, name) })
			list.rules = append(list.rules, urlRule{matcher: antMatcher(e.Value, strings.Fields(app.settings.Text(prefix+item+".http-method"))...), allows: allows, at: e.At})
		}
	}
	if app.settings.Text("micronaut.security.enabled") == "false" || app.settings.Under("micronaut.security") == nil {
		return ruleList{scope: constantMatcher("", no)}
	}
	list.rules = append(list.rules, urlRule{matcher: everything, at: at})
	list.exempts = func(r *route) *annotation { return findAnnotation(r.annotations, "Secured "+jakartaKind) }
	return list
}
