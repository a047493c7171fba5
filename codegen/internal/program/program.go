// Package program is what the Java, C++ and Ada generators share: a design's
// classes and policy, named for one language, and the rendering of templates
// over them. A generator adds only its templates and its syntax for values.
package program

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/deciding"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
)

// MaxSize limits the methods of the role interfaces, and those of ursa's
// subclasses. Beyond it no compiler would finish in a useful time.
const MaxSize = 2_000_000

// Program is a design as templates see it.
type Program struct {
	*classes.Model
	target.Options
	Name, Description string
	ID                string // of the design's bundles

	Roles      []*Role // every node after its parents
	Users      []User
	Exclusions []Exclusion // those that limit what is active
	// Concurrent is set if some user combines several roles; see [policy.User.Combines].
	Concurrent bool
	Calls      []*classes.Method // all exposed methods
	Demo       *Demo             // nil if there is nothing to call
	Layered    bool              // the design has flows, invocations or labels
	Decides    bool              // the design has conditions or outside users, and the code decides them

	policy  *policy.Policy
	dialect Dialect
	names
	allowing, blocking func() [][]*Role      // by operation
	interfaces         map[string]*Interface // by the ids of their class and methods
}

// New prepares a design, or refuses it. One that is too large is refused before anything is built.
func New(resolved *policy.Policy, o target.Options, dialect Dialect) (*Program, error) {
	p := &Program{
		Model: &classes.Model{}, Options: o, policy: resolved, dialect: dialect, interfaces: map[string]*Interface{}, Layered: resolved.UsesLayers(),
		Name: cmp.Or(resolved.Design.Name, "design"), Description: resolved.Design.Description, ID: resolved.ID,
		Decides: dialect.ConditionTypes != "" && resolved.NeedsRequests(),
	}
	if o.GuardOnly {
		return p, nil
	}
	err := p.checkSize()
	if err != nil {
		return nil, err
	}
	if p.Model, err = classes.Build(resolved.Index, resolved.Err); err != nil {
		return nil, target.Refuse("%v", err)
	}
	for _, c := range p.Classes {
		p.Calls = append(p.Calls, c.Exposed()...)
	}
	p.addRoles()
	if p.name(); resolved.Err() != nil {
		return nil, resolved.Err()
	}
	p.Demo = p.findDemo()
	return p, nil
}

func (p *Program) checkSize() error {
	const withoutClasses = "export a bundle, or the guard alone for Go or Java"
	offered := deciding.CountOffered(p.policy, p.Decides)
	if p.Is(target.URSA) {
		size, remedy := len(p.policy.Roles)*(classes.CountExposed(p.policy.Index)+len(p.policy.Index.Types)), withoutClasses
		if offered <= MaxSize {
			remedy = "use the mechanism gea, whose policy is data"
		}
		if size > MaxSize {
			return target.Refuse("ursa's subclass for each role and type would take about %d methods, and the limit is %d; %s", size, MaxSize, remedy)
		}
	} else if offered > MaxSize {
		return target.Refuse("a class for each role would take about %d methods, and the limit is %d; %s", offered, MaxSize, withoutClasses)
	}
	return nil
}

// Is reports whether the mechanism is one of those given.
func (p *Program) Is(mechanisms ...string) bool { return slices.Contains(mechanisms, p.Mechanism) }

// callableTypes returns the types through which an object of a class can be called:
// the class and its ancestors, except those without public methods.
func callableTypes(c *classes.Class) []*classes.Class {
	return filter(append([]*classes.Class{c}, c.Ancestors...), func(c *classes.Class) bool { return len(c.Exposed()) > 0 })
}

// methodOf returns the method of that name on a class, which must have it.
func (p *Program) methodOf(c *classes.Class, name string) *classes.Method {
	id, _ := p.policy.Index.Operation(c.ID, name)
	return p.Operations[id]
}

// Overriders returns the descendants of a method's class on which another body runs for it.
func (p *Program) Overriders(m *classes.Method) []*classes.Class {
	return filter(m.Class.Descendants, func(c *classes.Class) bool { return p.methodOf(c, m.Name).Declarer != m.Declarer })
}

// uses returns the other classes that a class's fields and methods mention.
func uses(c *classes.Class) (used []*classes.Class) {
	add := func(v classes.Value) {
		if v.Class != nil && v.Class != c && !slices.Contains(used, v.Class) {
			used = append(used, v.Class)
		}
	}
	for _, f := range c.Fields {
		add(f.Type)
	}
	for _, m := range c.Methods {
		add(m.Returns)
		for _, param := range m.Params {
			add(param.Type)
		}
	}
	return used
}
