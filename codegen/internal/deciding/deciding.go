// Package deciding is what the Go and Java generators share for a design with
// conditions: which operations need a request, and how generated classes hold
// the values that conditions test.
package deciding

import (
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

// Operations returns the public operations on which a condition bears. For all others, the
// roles' allowed and blocked sets are the whole answer.
func Operations(p *policy.Policy) (operations policy.OperationSet) {
	heldConditionally := map[*policy.Role]bool{}
	for _, u := range p.Users {
		for _, role := range u.HeldConditionally() {
			heldConditionally[role] = true
		}
	}
	for _, role := range p.Roles {
		terms := role.Terms()
		granted, prohibited := terms.Conditional()
		operations = operations.Union(granted).Union(prohibited)
		if heldConditionally[role] {
			operations = operations.Union(terms.Assigned).Union(terms.Blocked)
		}
	}
	return operations.Intersect(p.Public())
}

// Offered returns what belongs in a role's interfaces: all that it is granted, under a
// condition or not, and is not prohibited outright.
func Offered(role *policy.Role) policy.OperationSet {
	terms := role.Terms()
	granted, _ := terms.Conditional()
	return terms.Assigned.Union(granted).Minus(terms.Blocked)
}

// CountOffered returns the number of methods in the interfaces of all roles, in code that
// decides conditions or in code that does not.
func CountOffered(p *policy.Policy, decides bool) (methods int) {
	for _, role := range p.Roles {
		if decides {
			methods += Offered(role).Len()
		} else {
			methods += role.Allowed.Len()
		}
	}
	return methods
}

// Combined reports whether some user, listed or outside, can have the role beside another.
func Combined(p *policy.Policy, role *policy.Role) bool {
	return role.Combined || p.Design.OutsideUsers && role.Level() == model.KindRole
}

// Input is an attribute or a parameter, as conditions see it.
type Input struct {
	Name string
	// Reader is set where the code holds text for another type, and names the generated
	// function that reads it: "optional" for a time or a pointer to a string, and "decoded"
	// for what is written as JSON. Both take empty text for a missing value.
	Reader string
}

// Attributes returns an input for each of a class's fields.
func Attributes(ix *model.Index, c *classes.Class) []Input {
	inputs := make([]Input, len(c.Fields))
	for i, f := range c.Fields {
		id, _ := ix.Field(c.ID, f.Name) // the class was made from the index
		inputs[i] = input(f.Name, ix.Fields[id].Attribute.Type, f.Type)
	}
	return inputs
}

// Arguments returns an input for each of a method's parameters. An override may name them
// otherwise than the generated signature does, and has no inputs if it states none.
func Arguments(m *classes.Method) []Input {
	inputs := make([]Input, len(m.Source.Params))
	for i, p := range m.Source.Params {
		inputs[i] = input(p.Name, p.Type, m.Params[i].Type)
	}
	return inputs
}

func input(name, declared string, held classes.Value) Input {
	switch t := condition.TypeNamed(declared); {
	case held.Kind != classes.Text, t == 0, t == cond.String && !strings.HasPrefix(declared, "*"):
		return Input{Name: name}
	case t == cond.String, t == cond.Time:
		return Input{name, "optional"}
	}
	return Input{name, "decoded"}
}
