package endpoints

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/model"
)

// About returns the name of the endpoint that a finding is about, or "".
func About(f analysis.Finding) string {
	if report.IsEndpointFinding(f) {
		return f.At[1]
	}
	return ""
}

// OpenFindings returns, by the names of endpoints, their errors and warnings that are not accepted.
func OpenFindings(r *analysis.Result) map[string][]analysis.Finding {
	open := map[string][]analysis.Finding{}
	for _, f := range r.Findings {
		if name := About(f); name != "" && f.Accepted == nil && f.Severity != analysis.Note {
			open[name] = append(open[name], f)
		}
	}
	return open
}

// VerdictFor says whether a caller who has just one role may call an endpoint.
func VerdictFor(r *analysis.Result, e *analysis.Endpoint, role model.NodeID) analysis.Verdict {
	return r.MayCall(e, !r.Nodes[role].Public, role)
}

// TypeData is the attributes of one type that an endpoint touches in one way.
type TypeData struct {
	Type   *model.Type
	Fields []*model.Field // the sensitive ones first
}

// ByType groups attributes by their types. Those with sensitive attributes come first,
// and then those that are stored.
func ByType(r *analysis.Result, fields analysis.FieldSet) (types []TypeData) {
	for id := range fields.All() { // a type's fields are numbered in one run
		field := &r.Fields[id]
		if t := r.Types[field.Type].Type; len(types) == 0 || types[len(types)-1].Type != t {
			types = append(types, TypeData{Type: t})
		}
		types[len(types)-1].Fields = append(types[len(types)-1].Fields, field)
	}
	for _, t := range types {
		slices.SortStableFunc(t.Fields, func(a, b *model.Field) int { return trueFirst(a.Attribute.Sensitive, b.Attribute.Sensitive) })
	}
	slices.SortStableFunc(types, func(a, b TypeData) int {
		return cmp.Or(trueFirst(a.Sensitive(), b.Sensitive()), trueFirst(a.Type.Stored, b.Type.Stored))
	})
	return types
}

// Sensitive reports whether any of the attributes is.
func (t TypeData) Sensitive() bool { return t.Fields[0].Attribute.Sensitive }

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// GuardUse is a function or annotation that endpoints have as a guard, or that the design gives a meaning.
type GuardUse struct {
	Name      string
	Meaning   *model.GuardMeaning // nil if the design says nothing of it
	Admits    []model.Admits      // on one endpoint or another, with the meaning applied
	Roles     []string
	Endpoints int
	Source    string // of its first use
}

// Unknown reports whether it is not understood on some endpoint.
func (g *GuardUse) Unknown() bool { return slices.Contains(g.Admits, model.AdmitsUnknown) }

// Guards lists the named guards: those that are not understood first, and then by name.
func Guards(r *analysis.Result) (uses []*GuardUse) {
	byName := map[string]*GuardUse{}
	use := func(name string) *GuardUse {
		if byName[name] == nil {
			byName[name] = &GuardUse{Name: name}
			uses = append(uses, byName[name])
		}
		return byName[name]
	}
	for _, m := range r.Design.Guards {
		use(m.Name).Meaning = m
	}
	for _, e := range r.Endpoints() {
		for i, g := range e.Guards {
			if g.Name == "" {
				continue
			}
			u := use(g.Name)
			u.Admits, u.Roles, u.Source = append(u.Admits, g.Admitted()), append(u.Roles, g.Roles...), cmp.Or(u.Source, g.Source)
			if !slices.ContainsFunc(e.Guards[:i], func(earlier *model.Guard) bool { return earlier.Name == g.Name }) {
				u.Endpoints++
			}
		}
	}
	for _, u := range uses {
		u.Admits, u.Roles = slices.Compact(slices.Sorted(slices.Values(u.Admits))), slices.Compact(slices.Sorted(slices.Values(u.Roles)))
	}
	slices.SortFunc(uses, func(a, b *GuardUse) int {
		return cmp.Or(trueFirst(a.Unknown(), b.Unknown()), cmp.Compare(a.Name, b.Name))
	})
	return uses
}
