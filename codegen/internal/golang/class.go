package golang

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/classes"
)

// class is an object type with its Go names.
type class struct {
	*classes.Class
	Ident, File      string
	Supers           []*class
	SelfAndAncestors []*class // itself and its ancestors
	Fields           []*field
	Methods          []*method
	Exposed          []*method
}

type field struct {
	*classes.Field
	Ident, Setter, Param string
	Type                 value
}

// method is an operation with its Go names.
type method struct {
	*classes.Method
	Class, Declarer *class
	Ident           string
	Check           string // under ucla
	Constant        string // for the guard alone
	Parameters      []param
	Result          value
	Getter, Setter  *field

	// These are filled for the mechanisms whose policy is code.
	Allowed     []*role // the roles that may invoke it
	Granting    []*role // those of them that some user combines with other roles
	Blocking    []*role // the combined roles that block it, if Granting has any
	Conditional bool    // a condition may allow what the tests of roles deny
}

type param struct {
	Ident string
	Type  value
}

type relationship struct {
	*classes.Relationship
	Ident string
	Ends  []*end
}

type end struct {
	*classes.End
	Ident string
	Type  *class
}

// Declared returns the exposed methods that no supertype's interface has.
func (c *class) Declared() []*method {
	inherited := map[string]bool{}
	for _, super := range c.Supers {
		for _, m := range super.Exposed {
			inherited[m.Ident] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(c.Exposed), func(m *method) bool { return inherited[m.Ident] })
}

// Signature returns the parameters and results, with object types from the
// package that qualifier names.
func (m *method) Signature(qualifier string) string {
	return m.signature(qualifier, nil, func(p param) string { return p.Ident + " " + p.Type.In(qualifier) })
}

// UnnamedSignature is for a method that ignores its parameters.
func (m *method) UnnamedSignature() string {
	return m.signature("", nil, func(p param) string { return p.Type.String() })
}

// BodySignature has the receiver as its first parameter.
func (m *method) BodySignature() string {
	return m.signature("", []string{"self " + m.Class.Ident}, func(p param) string { return p.Ident + " " + p.Type.String() })
}

func (m *method) signature(qualifier string, first []string, write func(param) string) string {
	text := "(" + m.list(first, write) + ") "
	if m.Result.Kind == classes.None {
		return text + "error"
	}
	return text + "(" + m.Result.In(qualifier) + ", error)"
}

func (m *method) list(items []string, write func(param) string) string {
	for _, p := range m.Parameters {
		items = append(items, write(p))
	}
	return strings.Join(items, ", ")
}

// Arguments passes the parameters on.
func (m *method) Arguments() string { return m.list(nil, func(p param) string { return p.Ident }) }

// FurtherArguments passes the parameters on after another argument.
func (m *method) FurtherArguments() string {
	return m.list([]string{""}, func(p param) string { return p.Ident })
}

// Unwrapped passes the parameters on to an unguarded object.
func (m *method) Unwrapped() string {
	return m.list(nil, func(p param) string { return p.Type.Unwrap(p.Ident) })
}

// Returning returns an empty result with an error.
func (m *method) Returning(err string) string {
	if m.Result.Kind == classes.None {
		return err
	}
	return kinds[m.Result.Kind].zero + ", " + err
}

// SentWithObject reports whether a service sends the method's result along with an object.
func (m *method) SentWithObject() bool { return m.Getter != nil && !m.Private && !m.Result.Object() }

// Effects says in words what the design lets the method do.
func (m *method) Effects() string {
	var effects []string
	for i, names := range [][]string{m.Source.Reads, m.Source.Writes, m.Source.Calls} {
		if len(names) > 0 {
			effects = append(effects, [...]string{"read ", "write ", "call "}[i]+strings.Join(names, ", "))
		}
	}
	return strings.Join(effects, "; ")
}

// value is the type of an attribute, parameter or result.
type value struct {
	Kind  classes.Kind
	class *class
}

var kinds = [...]struct{ name, zero, sample string }{
	classes.Text:   {"string", `""`, `"example"`},
	classes.Int:    {"int64", "0", "1"},
	classes.Float:  {"float64", "0", "1"},
	classes.Bool:   {"bool", "false", "true"},
	classes.Object: {"", "nil", "nil"},
}

// Object reports whether the value is an object.
func (v value) Object() bool { return v.Kind == classes.Object }

// In returns the Go type, with an object type qualified.
func (v value) In(qualifier string) string {
	if v.Object() {
		return qualifier + v.class.Ident
	}
	return kinds[v.Kind].name
}

// String returns the Go type.
func (v value) String() string { return v.In("") }

// Sample returns a value for the demo.
func (v value) Sample() string { return kinds[v.Kind].sample }

// Unwrap returns an expression as the unguarded objects take it.
func (v value) Unwrap(expression string) string {
	if v.Object() {
		return "unwrap[" + v.In("objects.") + "](" + expression + ")"
	}
	return expression
}
