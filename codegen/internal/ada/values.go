package ada

import (
	"math"
	"slices"
	"strings"
	"text/template"

	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/program"
)

// By [classes.Kind].
var (
	typeNames = [...]string{"", "String", "Long_Integer", "Long_Float", "Boolean", ""}
	empties   = [...]string{"", `""`, "0", "0.0", "False", ""}
	samples   = [...]string{"", `"new"`, "200", "2.5", "True", ""}
)

// formatter writes units, values and subprograms. An object's type is a pattern with
// its class's identifier for %s: "%s_Instance" for bodies, "%s_Ref" for a handle.
type formatter struct {
	*program.Program
	root string // empty in Ada 83
}

func (s formatter) functions() template.FuncMap {
	return template.FuncMap{
		"ada95":     func() bool { return s.root != "" },
		"root":      func() string { return s.root },
		"unit":      s.unit,
		"standard":  s.standard,
		"any":       s.classWide,
		"type":      s.typeOf,
		"params":    s.params,
		"formals":   formals,
		"actuals":   actuals,
		"profile":   s.profile,
		"body":      s.Body,
		"empties":   s.literals(empties),
		"samples":   s.literals(samples),
		"unwrapped": s.unwrapped,
		"forward":   s.forward,
		"refusal":   s.refusal,
		"roleList":  s.roleList,
		"namesRoles": func(methods []*classes.Method) bool {
			return slices.ContainsFunc(methods, func(m *classes.Method) bool { return len(s.Allowing(m))+len(s.Blocking(m)) > 0 })
		},
		"overriders": s.Overriders,
		"natural":    func(n int) int { return min(n, math.MaxInt32) },
		"next":       func(i int) int { return i + 1 },
		"doc": func(indent int, text string) string {
			return program.Doc(ident.Ada, strings.Repeat(" ", indent), "--  ", text)
		},
	}
}

// unit is the full name of one of our units.
func (s formatter) unit(name string) string { return strings.TrimPrefix(s.root+"."+name, ".") }

// standard is the name of a predefined unit.
func (s formatter) standard(name string) string {
	if s.root == "" {
		return name
	}
	return "Ada." + name
}

// classWide is the type of a parameter that takes a handle, or one derived from it.
func (s formatter) classWide(handle string) string {
	if s.root == "" || !strings.HasSuffix(handle, "_Ref") {
		return handle
	}
	return handle + "'Class"
}

func (s formatter) typeOf(form string, v classes.Value) string {
	if v.Kind == classes.Object {
		return strings.Replace(form, "%s", s.Ident(v.Class), 1)
	}
	return typeNames[v.Kind]
}

func (s formatter) params(form string, of any) []string {
	return s.Each(of, func(v program.Variable) string { return v.ID + " : in " + s.classWide(s.typeOf(form, v.Type)) })
}

func formals(items []string) string { return parenthesised(";", items) }

func actuals(items []string) string { return parenthesised(",", items) }

// parenthesised is nothing for no items, since Ada writes no empty parentheses.
func parenthesised(separator string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	return " (" + program.WrapList(separator, 12, items) + ")"
}

// profile is the specification of a subprogram for a method, with forms for the
// types of its parameters and of its result.
func (s formatter) profile(name, self, params, result string, m *classes.Method) string {
	text := name + formals(append([]string{"Self : in " + s.classWide(self)}, s.params(params, m)...))
	if m.Returns.IsNone() {
		return "procedure " + text
	}
	return "function " + text + " return " + s.typeOf(result, m.Returns)
}

// literals are arguments for code outside the package Objects.
func (s formatter) literals(table [6]string) func(any) []string {
	return func(of any) []string {
		return s.Each(of, func(v program.Variable) string {
			if v.Type.Kind == classes.Object {
				return s.typeOf("Objects.%s.Null_Ref", v.Type)
			}
			return table[v.Type.Kind]
		})
	}
}

func (s formatter) unwrapped(of any) []string {
	return s.Each(of, func(v program.Variable) string {
		if v.Type.Kind == classes.Object {
			return v.ID + ".Its_Data"
		}
		return v.ID
	})
}

// forward is the statement that passes a call on to an unguarded object.
func (s formatter) forward(receiver string, m *classes.Method) string {
	call := "Core." + s.Ident(m.Class) + "." + s.Ident(m) + actuals(append([]string{receiver}, s.unwrapped(m)...))
	switch m.Returns.Kind {
	case classes.None:
		return call + ";"
	case classes.Object:
		return "return (" + call + ", Self.Its_User);"
	}
	return "return " + call + ";"
}

// refusal is the statement that ends a denied call with an empty result.
func (s formatter) refusal(m *classes.Method) string {
	switch m.Returns.Kind {
	case classes.None:
		return "return;"
	case classes.Object:
		return "return (Core.No_Instance, Self.Its_User);"
	}
	return "return " + empties[m.Returns.Kind] + ";"
}

// roleList is an aggregate of roles.
func (s formatter) roleList(roles []*program.Role) string {
	items := make([]string, len(roles))
	for i, role := range roles {
		items[i] = "Roles." + s.Ident(role)
	}
	switch len(items) {
	case 0:
		return "(1 .. 0 => 0)"
	case 1:
		return "(1 => " + items[0] + ")"
	}
	return "(" + program.WrapList(",", 12, items) + ")"
}
