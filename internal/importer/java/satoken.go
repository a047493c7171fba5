package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// saTokenFirewalls reads the checks in Sa-Token's interceptor or filter. Each holds wherever its paths match.
func (a *accessReader) saTokenFirewalls(app *application) (firewalls []firewall) {
	a.eachMethod(app, func(k *class, m *syntax.Method) {
		if !m.Returns.Is("SaServletFilter", "SaReactorFilter") && (m.Name != "addInterceptors" || !mentionsAny(m.Body(), "SaInterceptor SaRouteInterceptor")) {
			return
		}
		calls := a.follow(app, k, m).Calls
		for _, call := range calls {
			allows, isCheck := saTokenCheck(call)
			if !isCheck {
				continue
			}
			list := ruleList{scope: everything, rules: []urlRule{{matcher: saTokenPaths(call, calls), allows: allows, at: a.whereIs(call, a.at(k.File, m.Line)), unsure: call.Unsure}}}
			if a.noteDoubts(app, &list); m.Name == "addInterceptors" {
				list.exempts = func(r *route) *annotation { return findAnnotation(r.annotations, "SaIgnore") }
			}
			firewalls = append(firewalls, firewall{list})
		}
	})
	return firewalls
}

func saTokenCheck(call *setup.Value) (allows disjunction, ok bool) {
	names, known := call.Texts()
	switch {
	case call.Name == "checkLogin":
		return only(authenticated), true
	case !strings.HasPrefix(call.Name, "checkRole") && !strings.HasPrefix(call.Name, "checkPermission"):
		return nil, false
	case !known:
		return codeCondition(call), true
	case strings.HasPrefix(call.Name, "checkRole"):
		return joined(names, asRole, !strings.HasSuffix(call.Name, "Or")), true
	}
	return joined(names, authorityNamed, !strings.HasSuffix(call.Name, "Or")), true
}

// saTokenPaths returns the requests for which a check runs, from the calls around it and those that register it.
func saTokenPaths(check *setup.Value, calls []*setup.Value) matcher {
	var around []*setup.Value
	for outer := check.Inside; outer != nil; outer = outer.Inside {
		around = slices.AppendSeq(around, outer.Chain())
	}
	for _, call := range calls {
		for link := range call.Chain() {
			if link.Name == "addInterceptor" && slices.Contains(around, link.Item(0)) {
				around = append(around, call)
			}
		}
	}
	var parts, included, excluded []matcher
	for _, call := range around {
		var own []matcher
		for _, v := range call.Flat() {
			switch {
			case v.Kind == setup.Text:
				own = append(own, antMatcher(v.Name))
			case v.Kind == setup.Library && isAmong(v.Name, httpMethods):
				own = append(own, antMatcher("/**", v.Name))
			case v.Kind != setup.Function:
				own = append(own, matcher{covers: constantMatcher("", truthOf(call.Name == "match")).covers, text: "other paths", unreadable: true})
			}
		}
		switch call.Name {
		case "match":
			parts = append(parts, anyMatcher(own))
		case "addPathPatterns", "addInclude":
			included = append(included, own...)
		case "notMatch", "excludePathPatterns", "addExclude":
			excluded = append(excluded, own...)
		}
	}
	if included != nil {
		parts = append(parts, anyMatcher(included))
	}
	whole := allMatcher(append(parts, anyMatcher(excluded).negated()))
	if whole.text = everything.text; parts != nil {
		whole.text = parts[0].text
	}
	return whole
}
