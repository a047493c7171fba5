package java

import (
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/setup"
)

// accessOf returns whom a call such as hasRole("X") allows, or the argument of access().
func (a *accessReader) accessOf(app *application, v *setup.Value) (allows disjunction) {
	e := expression{a.constant, app.security.prefix}
	switch {
	case v.Kind == setup.Text:
		return a.withBeanCode(e.parse(v.Name, 0))
	case v.Is(setup.Call, "access", "WebExpressionAuthorizationManager"):
		return a.accessOf(app, v.Item(0))
	case v.Is(setup.Call, "allOf"):
		allows = disjunction{{}}
		for _, part := range v.Flat() {
			allows = both(allows, a.accessOf(app, part))
		}
		return allows
	case v.Is(setup.Call, "anyOf"):
		for _, part := range v.Flat() {
			allows = append(allows, a.accessOf(app, part)...)
		}
		return allows
	case v.Is(setup.Call, "hasScope", "hasAnyScope"):
		if scopes, known := v.Texts(); known {
			return anyOf(scopes, func(scope string) grantee { return authorityNamed("SCOPE_" + scope) })
		}
	case v.Is(setup.Call) && isAmong(v.Name, accessCalls):
		var arguments []string
		for _, item := range v.Flat() {
			if item.Name == "" || item.Kind == setup.Call {
				return codeCondition(v)
			}
			arguments = append(arguments, "'"+strings.ReplaceAll(item.Name, "'", "''")+"'")
		}
		return e.call(v.Name+"("+strings.Join(arguments, ",")+")", "", v.Name, arguments)
	}
	return codeCondition(v)
}

// codeCondition stands for code that decides on access and is not understood.
func codeCondition(v *setup.Value) disjunction {
	t := term{text: v.Name}
	switch {
	case v.Is(setup.Object):
		t.via = v.Class.Name
		for _, m := range v.Class.Methods {
			t.text += m.Body().Canonical()
		}
	case v.Is(setup.Call):
		for _, argument := range v.Node.Kids[min(1, len(v.Node.Kids)):] {
			t.text += argument.Canonical()
		}
	case v.Node != nil:
		t.text += v.Node.Canonical()
		for _, m := range v.Node.Targets {
			t.via, t.text = m.Class.Name+"."+m.Name, t.text+m.Body().Canonical()
		}
	}
	t.text = digest(t.text)
	return disjunction{{t}}
}
