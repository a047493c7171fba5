package auditor

import (
	"context"
	"slices"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/suggest"
	"github.com/rolewright/rolewright/model"
)

// Scope narrows the capability and authorization reports; findings and endpoints are always
// given whole. Subjects and Types are words that a name must hold, with commas
// between alternatives.
type Scope struct{ Subjects, Types string }

// selection is the part of a design that is in scope.
type selection struct {
	*analysis.Result
	lacksTypes bool // of a large cluster, since they are too many
	subjects   []subject
	types      map[string]bool
	operations analysis.OperationSet
	fields     analysis.FieldSet
}

// subject is a node or a user.
type subject struct {
	analysis.Subject
	Kind, Description string
	Roles             []string // a node's parents, or a user's roles
}

func (s Scope) selectFrom(r *analysis.Result) *selection {
	r, whole := r.WithTypes(suggest.AnyOf(s.Types))
	sel, matches := &selection{Result: r, lacksTypes: !whole, types: map[string]bool{}}, suggest.AnyOf(s.Subjects)
	for _, n := range r.Nodes {
		if kind := "user " + string(n.Level()); matches(n.Name) {
			if n.Level() == model.KindRole {
				kind = "role"
			}
			sel.subjects = append(sel.subjects, subject{analysis.Role(n.Name), kind, n.Description, n.Parents})
		}
	}
	for id, u := range r.Users {
		if matches(u.Name) {
			roles := slices.Clone(u.Roles)
			for _, role := range u.HeldConditionally {
				roles = append(roles, r.Nodes[role].Name+" (if "+r.HeldIf(model.UserID(id), role)+")")
			}
			sel.subjects = append(sel.subjects, subject{analysis.User(u.Name), "user", u.Description, roles})
		}
	}
	var ops []model.OperationID
	var fields []model.FieldID
	matches = suggest.AnyOf(s.Types)
	for id, t := range r.Types {
		if sel.types[t.Name] = matches(t.Name); sel.types[t.Name] {
			ops, fields = slices.AppendSeq(ops, r.OperationsOf(model.TypeID(id))), slices.AppendSeq(fields, r.FieldsOf(model.TypeID(id)))
		}
	}
	sel.operations, sel.fields = analysis.SetOf(ops...), analysis.SetOf(fields...)
	return sel
}

// Rows returns how many rows of access a report of this scope has, leaving out
// conditional grants. It stops counting soon after the most that a workbook takes.
func (s Scope) Rows(ctx context.Context, r *analysis.Result) (int, error) {
	return s.selectFrom(r).count(ctx, XLSX.MaxRows())
}

func (s *selection) count(ctx context.Context, limit int) (total int, err error) {
	const batch = 512 // closures are cheaper together, and large
	for subjects := range slices.Chunk(s.subjects, batch) {
		if total > limit || ctx.Err() != nil {
			break
		}
		allowed, denied := make([]analysis.OperationSet, len(subjects)), make([]int, len(subjects))
		for i, subject := range subjects {
			sets, _ := s.SetsOf(subject.Subject) // it is from this design
			allowed[i], denied[i] = sets.Allowed, s.denied(sets).Len()
		}
		for i, reach := range s.ReachAll(allowed) {
			total += denied[i] + reach.Operations.Intersect(s.operations).Len() + reach.Reads.Intersect(s.fields).Len() + reach.Writes.Intersect(s.fields).Len()
		}
	}
	return total, ctx.Err()
}

// denied returns the operations that are prohibited, or assigned and then blocked.
func (s *selection) denied(sets analysis.Sets) analysis.OperationSet {
	return sets.Prohibited.Union(sets.Assigned.Minus(sets.Allowed)).Intersect(s.operations)
}
