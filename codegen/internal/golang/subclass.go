package golang

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/ident"
)

// subclass is what ursa and ucla both make of a role: a struct that embeds its
// parent's, and overrides the methods in which it differs.
type subclass struct {
	Ident   string
	Parent  *subclass // nil at the top
	Roles   []*role   // the role that it is named after, then descendants with the same methods
	On, Off []*method

	allows []bool // by method
}

// Embedded returns the type that a subclass of a class embeds.
func (s *subclass) Embedded(c *class) string {
	if s.Parent != nil {
		return s.Parent.Ident
	}
	return "plain" + c.Ident
}

var plainWords = regexp.MustCompile(`^[\w -]+$`)

// IsPlain reports whether gofmt would leave the type and its comment as they are.
func (s *subclass) IsPlain(c *class) bool {
	const fitsOneLine = 30 // gofmt's limit for the only field of a struct
	return len(s.Embedded(c)) <= fitsOneLine && plainWords.MatchString(s.Roles[0].Name)
}

// derive returns the subclass in which the methods of a list are on or off as allows says.
func derive(parent *subclass, inherited []bool, methods []*method, allows []bool) *subclass {
	s := &subclass{Parent: parent, allows: allows}
	for i, m := range methods {
		if allows[i] && !inherited[i] {
			s.On = append(s.On, m)
		} else if !allows[i] && inherited[i] {
			s.Off = append(s.Off, m)
		}
	}
	return s
}

// allows says of each method whether a role may invoke it in this component.
func (p *component) allows(r *role, methods []*method) []bool {
	allows := make([]bool, len(methods))
	for i, m := range methods {
		allows[i] = r.Allowed.Has(m.ID) && p.uses(m)
	}
	return allows
}

// combined returns the methods that a user with several roles at once may have.
func (p *component) combined(methods []*method) []*method {
	return slices.DeleteFunc(slices.Clone(methods), func(m *method) bool { return len(m.Granting) == 0 || !p.uses(m) })
}

// views is a class's subclasses under ursa.
type views struct {
	Class      *class
	Subclasses []*subclass
	Combined   []*method

	texts map[override]string // once written
}

// override is a method that a subclass switches on or off, with the template that writes it so.
type override struct {
	method   *method
	template string
}

// Overrides writes the methods of a subclass. Each is rendered once, for all subclasses.
func (v views) Overrides(subclass string, off, on []*method) (string, error) {
	var b strings.Builder
	for i, m := range slices.Concat(off, on) {
		o := override{m, "switched off"}
		if i >= len(off) {
			o.template = "switched on"
		}
		text, err := v.textOf(o)
		if err != nil {
			return "", err
		}
		b.WriteString("\nfunc (g *" + subclass + ") " + text)
	}
	return b.String(), nil
}

func (v views) textOf(o override) (string, error) {
	if text, written := v.texts[o]; written {
		return text, nil
	}
	var text strings.Builder
	err := templates().ExecuteTemplate(&text, o.template, o.method)
	v.texts[o] = text.String()
	return text.String(), err
}

// views gives a subclass to each role that may invoke some of a class, unless
// its parent's is already right.
func (p *component) views(c *class, roles []*role) views {
	v := views{Class: c, Combined: p.combined(c.Exposed), texts: map[override]string{}}
	allOn, of := slices.Repeat([]bool{true}, len(c.Exposed)), map[*role]*subclass{}
	for _, r := range roles {
		allows, parent, inherited := p.allows(r, c.Exposed), of[r.parent], allOn
		if parent != nil {
			inherited = parent.allows
		}
		if of[r] = parent; parent == nil || !slices.Equal(allows, inherited) {
			of[r] = derive(parent, inherited, c.Exposed, allows)
			of[r].Ident = p.names.types.Unique(viewName(r, c), ident.Verbatim)
			v.Subclasses = append(v.Subclasses, of[r])
		}
		of[r].Roles = append(of[r].Roles, r)
	}
	return v
}

// viewName is unexported, and its prefix sets it apart from every other kind of name.
func viewName(r *role, c *class) string { return "as" + r.Ident + c.Ident }

// rolesByClass returns the roles that may invoke some of each class, parents first.
func (p *component) rolesByClass() map[*class][]*role {
	roles := map[*class][]*role{}
	for _, r := range p.parentsFirst() {
		for _, s := range p.groupByClass(r.Allowed) {
			roles[s.Class] = append(roles[s.Class], r)
		}
	}
	return roles
}

// library is a URDH class library under ucla.
type library struct {
	Checks, Root string
	Methods      []*method
	Nodes        []*subclass
	Combined     []*method
}

// library mirrors the hierarchy for some methods. The prefix starts its names.
func (p *component) library(prefix string, methods []*method) *library {
	l := &library{Checks: "Checks", Root: "Root", Methods: methods, Combined: p.combined(methods)}
	if prefix != "" {
		l.Checks, l.Root = p.names.security.Unique(prefix+"Checks", ident.Pascal, "%sFor"), p.names.security.Unique(prefix+"Root", ident.Pascal)
	}
	allOff, of := make([]bool, len(methods)), map[*role]*subclass{}
	for _, r := range p.parentsFirst() {
		parent, inherited := of[r.parent], allOff
		if parent != nil {
			inherited = parent.allows
		}
		s := derive(parent, inherited, methods, p.allows(r, methods))
		if s.Ident, s.Roles = r.Ident, []*role{r}; prefix != "" {
			s.Ident = p.names.security.Unique(prefix+r.Ident, ident.Pascal)
		}
		of[r], l.Nodes = s, append(l.Nodes, s)
	}
	return l
}
