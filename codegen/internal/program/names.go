package program

import (
	"fmt"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/target"
)

// Dialect is how a language names things. Its lists are words separated by
// spaces. They are the same for every mechanism, so that the user's bodies
// still fit after a change of mechanism.
type Dialect struct {
	Language ident.Language
	// The identifiers that the templates themselves declare, by name space.
	Types, Members, Locals, RoleNames string
	// The identifiers that they derive from that of a class or relationship, and of
	// a role, which stands in each as %s.
	DerivedTypeNames, DerivedRoleNames string
	// OneNameSpace is set if methods and parameters must differ from every class.
	OneNameSpace bool
	// ConditionTypes are the identifiers that the templates add to Types for a design with
	// conditions. A language that has none does not decide conditions.
	ConditionTypes string

	Method, Param ident.Style
}

type view struct {
	role  *Role
	class *classes.Class
}

// names holds every identifier. Those that the user's method bodies depend on are
// assigned first, so that a change of policy cannot rename them.
type names struct {
	ids       map[any]string // of classes, fields, methods, relationships, ends and roles
	params    map[*classes.Method][]Variable
	getters   map[string]string // by attribute; likewise setters
	setters   map[string]string
	checks    map[*classes.Method]string
	bodies    map[*classes.Method]string
	roleUnits map[*Role]string // of the class, namespace or package that holds a role's interfaces
	views     map[view]string
}

// Variable is a parameter, a field or an end, with its identifier.
type Variable struct {
	ID   string
	Type classes.Value
}

func (p *Program) name() {
	d := p.dialect
	p.names = names{
		ids: map[any]string{}, params: map[*classes.Method][]Variable{}, getters: map[string]string{}, setters: map[string]string{},
		checks: map[*classes.Method]string{}, bodies: map[*classes.Method]string{}, roleUnits: map[*Role]string{}, views: map[view]string{},
	}
	types := d.Language.FileScope(strings.Fields(d.Types)...)
	if p.Decides {
		types.Reserve(strings.Fields(d.ConditionTypes)...)
	}
	outer := d.Language.Scope()
	nameType := func(part any, name string) {
		p.ids[part] = types.Unique(name, ident.Title, strings.Fields(d.DerivedTypeNames)...)
		if d.OneNameSpace {
			outer.Reserve(strings.Fields(strings.ReplaceAll("%s "+d.DerivedTypeNames, "%s", p.ids[part]))...)
		}
	}
	if d.OneNameSpace {
		outer.Reserve(strings.Fields(d.Types)...)
	}
	for _, c := range p.Classes {
		nameType(c, c.Name)
	}
	for _, r := range p.Relationships {
		nameType(r, r.Name)
	}
	p.nameMembers(outer.Inner(strings.Fields(d.Members)...))
	p.nameVariables(outer.Inner(strings.Fields(d.Locals)...))
	p.nameDerived(types)
}

// classes yields the classes, until the export is given up.
func (p *Program) classes(yield func(*classes.Class) bool) {
	for i := 0; i < len(p.Classes) && p.policy.Err() == nil && yield(p.Classes[i]); {
		i++
	}
}

func (p *Program) nameMembers(members *ident.Scope) {
	for c := range p.classes {
		for _, m := range c.Methods {
			p.ids[m] = members.Name(m.Name, p.dialect.Method)
		}
	}
	for c := range p.classes {
		for _, f := range c.Fields {
			if p.getters[f.Name] == "" {
				p.getters[f.Name] = members.Unique("read "+f.Name, p.dialect.Param)
				p.setters[f.Name] = members.Unique("write "+f.Name, p.dialect.Param)
			}
		}
	}
}

func (p *Program) nameVariables(locals *ident.Scope) {
	variable := func(s *ident.Scope, name string) string {
		// "The_Item" reads better than "Item_2" where the plain word is taken.
		if plain := p.dialect.Language.Sanitize(name, p.dialect.Param); s.Inner().Unique(name, p.dialect.Param) != plain {
			name = "the " + name
		}
		return s.Unique(name, p.dialect.Param)
	}
	for c := range p.classes {
		fields := locals.Inner()
		for _, f := range c.Fields {
			p.ids[f] = variable(fields, f.Name)
		}
		for _, m := range c.Methods {
			if len(m.Params) == 0 {
				continue // without the cost of a scope
			}
			params := locals.Inner()
			for _, param := range m.Params {
				p.params[m] = append(p.params[m], Variable{variable(params, param.Name), param.Type})
			}
		}
	}
	for _, r := range p.Relationships {
		ends := locals.Inner(strings.Fields(p.dialect.Members)...)
		for _, e := range r.Ends {
			p.ids[e] = variable(ends, e.Name)
		}
	}
}

func (p *Program) nameDerived(types *ident.Scope) {
	d := p.dialect
	for c := range p.classes {
		for _, m := range c.Bodies() {
			p.bodies[m] = types.Unique(p.ids[c]+"_"+p.ids[m], ident.Verbatim)
		}
	}
	if p.Is(target.UCLA) {
		p.nameChecks()
	}
	roles := d.Language.FileScope(strings.Fields(d.RoleNames)...)
	for _, r := range p.Roles {
		p.ids[r] = roles.Unique(r.Name, ident.Title, strings.Fields(d.DerivedRoleNames)...)
		p.roleUnits[r] = types.Unique("As_"+p.ids[r], ident.Verbatim)
	}
	if !p.Is(target.URSA) {
		return
	}
	for c := range p.classes {
		for _, r := range p.Roles {
			p.views[view{r, c}] = types.Unique(p.ids[r]+"_"+p.ids[c], ident.Verbatim)
		}
	}
}

func (p *Program) nameChecks() {
	checks := p.dialect.Language.Scope()
	for c := range p.classes {
		for _, m := range c.Exposed() {
			p.checks[m] = checks.Unique("Check_"+p.ids[c]+"_"+p.ids[m], ident.Verbatim)
		}
	}
}

// Ident returns the identifier of a class, field, method, relationship, end or role.
func (p *Program) Ident(part any) string {
	if s, isSwitch := part.(Switch); isSwitch {
		part = s.Method
	}
	id, named := p.ids[part]
	if !named {
		panic(fmt.Sprintf("program: a %T has no identifier", part)) // a fault of a template, which reports it as an error
	}
	return id
}

// Reader returns the identifier of the method through which bodies read a field.
func (p *Program) Reader(f *classes.Field) string { return p.getters[f.Name] }

// RoleUnit returns the identifier of the class, namespace or package that holds a role's interfaces.
func (p *Program) RoleUnit(r *Role) string { return p.roleUnits[r] }

// Body returns an identifier for the body that runs for a method, unique in the program.
func (p *Program) Body(m *classes.Method) string { return p.bodies[p.methodOf(m.Declarer, m.Name)] }

// Variables returns the parameters of a method, the fields of a class or the
// ends of a relationship.
func (p *Program) Variables(of any) (list []Variable) {
	switch of := of.(type) {
	case *classes.Method:
		return p.params[of]
	case *classes.Class:
		for _, f := range of.Fields {
			list = append(list, Variable{p.ids[f], f.Type})
		}
	case *classes.Relationship:
		for _, e := range of.Ends {
			list = append(list, Variable{p.ids[e], classes.Value{Kind: classes.Object, Class: e.Class}})
		}
	}
	return list
}

// Each formats the [Program.Variables] of something.
func (p *Program) Each(of any, format func(Variable) string) (list []string) {
	for _, v := range p.Variables(of) {
		list = append(list, format(v))
	}
	return list
}

// Renamed pairs the names of types, relationships, methods and roles that
// could not be kept with their identifiers.
func (p *Program) Renamed() (pairs [][2]string) {
	seen := map[[2]string]bool{}
	add := func(kind, name string, part any) {
		if pair := [2]string{kind + " " + name, p.ids[part]}; name != pair[1] && !seen[pair] {
			seen[pair], pairs = true, append(pairs, pair)
		}
	}
	for _, c := range p.Classes {
		add("type", c.Name, c)
	}
	for _, r := range p.Relationships {
		add("relationship", r.Name, r)
	}
	for _, m := range p.Operations {
		add("method", m.Name, m)
	}
	for _, r := range p.Roles {
		add("role", r.Name, r)
	}
	return pairs
}
