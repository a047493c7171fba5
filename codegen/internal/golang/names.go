package golang

import (
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
)

// What the templates themselves declare, by name space.
var (
	takenTypes = strings.Fields(`As Connection Dispatcher ErrConflict ErrNotFound ErrNotImplemented IDOf IsEdited
		LoadObject NewDispatcher Object ObjectAt OpenStore Store TypeOf`)
	takenSecurity = strings.Fields(`BundleID Checks ChecksFor Denial DesignID Enforcer Gate Guard NewEnforcer NewGuard
		Nobody Open Role Root Session Several`)
	// go vet expects a standard signature of methods with these names.
	takenMethods = strings.Fields(`GobDecode GobEncode MarshalJSON MarshalXML ReadByte ReadRune Seek UnmarshalJSON
		UnmarshalXML UnreadByte UnreadRune WriteByte`)
	takenFields  = strings.Fields(`describeObject objectHeader objectState`)
	takenLocals  = strings.Fields(`err g o object result self sendForObject sendForValue session unwrap wrapResult`)
	takenFolders = strings.Fields(`documentation internal testdata vendor`)
)

// scopes are the name spaces that last for a whole export.
type scopes struct {
	types       *ident.Scope // of the packages objects, app and client
	security    *ident.Scope
	hierarchies map[*classes.Class]*hierarchy
	classes     map[*classes.Class]*class
}

// hierarchy is the name spaces shared by classes that inheritance connects. A
// member must have the same identifier in all of them.
type hierarchy struct{ methods, fields *ident.Scope }

// name gives every part of the design its identifiers, and returns it as one component.
func (p *program) name(flattened *classes.Model) (*component, error) {
	p.names = scopes{
		types: ident.Go.Scope(takenTypes...), security: ident.Go.Scope(takenSecurity...),
		hierarchies: map[*classes.Class]*hierarchy{}, classes: map[*classes.Class]*class{},
	}
	if p.Decides {
		p.names.types.Reserve("RequestOf")
		p.names.security.Reserve("Admit", "Environment")
	}
	p.methods = make([]*method, len(p.policy.Index.Operations))
	whole := &component{program: p, BundleID: p.policy.ID}
	files := ident.Go.FileScope(strings.Fields("app client dispatcher group load memory object operations relationships save sqlite store users")...)
	for _, c := range flattened.Classes {
		id := p.names.types.Unique(c.Name, ident.Pascal, "New%s", "%sObject", "%sBodies")
		p.names.classes[c] = &class{Class: c, Ident: id, File: files.Unique(c.Name, ident.Flat)}
		p.names.hierarchy(c).fields.Reserve("is" + id)
		whole.Classes = append(whole.Classes, p.names.classes[c])
	}
	if policy.Each(p.policy, whole.Classes, p.nameMembers); p.policy.Err() != nil {
		return nil, p.policy.Err()
	}
	for _, r := range flattened.Relationships {
		whole.Relationships = append(whole.Relationships, p.nameRelationship(r))
	}
	whole.Stored = whole.Classes
	p.nameRoles()
	p.nameOperations(whole.Classes)
	p.nameTools()
	return whole, nil
}

// hierarchy returns the scopes that a class shares with all its relatives.
func (s scopes) hierarchy(c *classes.Class) *hierarchy {
	if s.hierarchies[c] != nil {
		return s.hierarchies[c]
	}
	f := &hierarchy{ident.Go.Scope(takenMethods...), ident.Go.Scope(takenFields...)}
	for queue := []*classes.Class{c}; len(queue) > 0; queue = queue[1:] {
		if next := queue[0]; s.hierarchies[next] == nil {
			s.hierarchies[next], queue = f, append(append(queue, next.Supers...), next.Descendants...)
		}
	}
	return f
}

func (s scopes) classList(list []*classes.Class) []*class {
	named := make([]*class, len(list))
	for i, c := range list {
		named[i] = s.classes[c]
	}
	return named
}

func (s scopes) value(v classes.Value) value { return value{v.Kind, s.classes[v.Class]} }

// locals returns the scope of a function's parameters.
func locals(taken ...string) *ident.Scope {
	scope := ident.Go.Scope(takenLocals...)
	scope.Reserve(taken...)
	return scope
}

// local names a parameter so that it hides no package.
func local(scope *ident.Scope, name string) string {
	id := ident.Go.Sanitize(name, ident.Camel)
	if _, isPackage := packages[id]; isPackage {
		name += " value"
	}
	return scope.Unique(name, ident.Camel)
}

func (p *program) nameMembers(c *class) {
	c.Supers, c.SelfAndAncestors = p.names.classList(c.Class.Supers), append([]*class{c}, p.names.classList(c.Ancestors)...)
	hierarchy, params := p.names.hierarchy(c.Class), locals("guard"+c.Ident)
	fields := map[*classes.Field]*field{}
	for _, f := range c.Class.Fields {
		fields[f] = &field{
			Field: f, Type: p.names.value(f.Type), Ident: hierarchy.fields.Name(f.Name, ident.Camel),
			// No name holds a tab, so this cannot be taken for an attribute's own.
			Setter: hierarchy.fields.Name("set\t"+f.Name, ident.Camel), Param: local(params, f.Name),
		}
		c.Fields = append(c.Fields, fields[f])
	}
	for _, m := range c.Class.Methods {
		named := &method{
			Method: m, Class: c, Declarer: p.names.classes[m.Declarer], Ident: hierarchy.methods.Name(m.Name, ident.Pascal),
			Result: p.names.value(m.Returns), Getter: fields[m.Gets], Setter: fields[m.Sets], Parameters: p.nameParams(m),
		}
		p.methods[m.ID], c.Methods = named, append(c.Methods, named)
		if m.Exposed {
			c.Exposed = append(c.Exposed, named)
		}
	}
}

func (p *program) nameParams(m *classes.Method) (named []param) {
	if len(m.Params) == 0 {
		return nil // without the cost of a scope
	}
	scope := locals()
	for _, parameter := range m.Params {
		named = append(named, param{local(scope, parameter.Name), p.names.value(parameter.Type)})
	}
	return named
}

func (p *program) nameRelationship(r *classes.Relationship) *relationship {
	named := &relationship{Relationship: r, Ident: p.names.types.Unique(r.Name, ident.Pascal, "%sGroups")}
	ends := ident.Go.Scope("Link", "Unlink")
	for _, e := range r.Ends {
		named.Ends = append(named.Ends, &end{End: e, Ident: ends.Unique(e.Name, ident.Pascal), Type: p.names.classes[e.Class]})
	}
	return named
}

// nameOperations names what package security has for each operation.
func (p *program) nameOperations(list []*class) {
	constants := ident.Go.Scope(takenSecurity...)
	for _, c := range list {
		for _, m := range c.Exposed {
			if p.GuardOnly {
				m.Constant = constants.Unique(c.Ident+m.Ident, ident.Pascal)
			} else if p.Mechanism == target.UCLA {
				// A role's class is a field of its children, and must not be named as a check.
				m.Check = p.names.security.Unique("Check"+c.Ident+m.Ident, ident.Pascal)
			}
		}
	}
}

// folders returns a scope for the names of packages.
func folders(taken ...string) *ident.Scope {
	return ident.Go.FileScope(slices.Concat(takenFolders, taken, slices.Collect(maps.Keys(packages)))...)
}
