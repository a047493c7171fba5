package analysis_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/condgen"
	"github.com/rolewright/rolewright/model"
)

func pick[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }

// randomEdit changes one part of a fork, often so that the design is malformed.
func randomEdit(random *rand.Rand, r *analysis.Result) *model.Design {
	d := r.Design.Fork()
	if len(r.Operations) == 0 || len(r.Fields) == 0 || len(r.Nodes) == 0 || len(r.Users) == 0 {
		return d
	}
	op, other, field := pick(random, r.Operations), pick(random, r.Operations), pick(random, r.Fields)
	owner := func() *model.Type { return model.Edit(d.Types, r.Types[op.Declarer].Name) }
	method := func() *model.Method { return model.Find(owner().Methods, op.Method.Name) }
	node := func() *model.Node { return model.Edit(d.Roles, pick(random, d.Roles).Name) }
	user := func() *model.User { return model.Edit(d.Users, pick(random, d.Users).Name) }
	pick(random, []func(){
		func() { method().Calls = []string{other.Name} },
		func() { method().Calls = []string{"super " + other.Name} },
		func() { method().Calls = []string{"nothing"} },
		func() { m := method(); m.Calls = m.Calls[min(1, len(m.Calls)):] },
		func() { m := method(); m.Calls = m.Calls[:len(m.Calls)/2] },
		func() { method().Reads = []string{field.Name} },
		func() { method().Writes = []string{field.Name} },
		func() { method().Private = !op.Method.Private },
		func() { method().Description = "changed" },
		func() { method().Params = []*model.Param{{Name: "twice"}, {Name: "twice"}} },
		func() { method().Name = "renamed" },
		func() { slices.Reverse(owner().Methods) },
		func() { model.Edit(d.Types, r.Types[field.Declarer].Name).Attributes[0].Description = "changed" },
		func() { node().Assigned = []string{other.Name} },
		func() { node().Prohibited = []string{other.Name, "write " + field.Name} },
		func() { node().Parents = []string{pick(random, d.Roles).Name} },
		func() { node().Kind = model.KindType },
		func() { node().Name = "renamed" },
		func() { slices.Reverse(d.Roles) },
		func() { user().Roles = []string{pick(random, d.Roles).Name, pick(random, d.Roles).Name} },
		func() { user().Prohibited = []string{pick(random, d.Roles).Name} },
		func() { d.Activation = pick(random, []model.Activation{model.Single, model.Concurrent}) },
		func() { d.Exclusions = nil },
		func() { d.Expect = []*model.Expectation{{Only: []string{}, Can: []string{"read " + field.Name}}} },
	})()
	return d
}

// randomEditOfValues changes the type of a value that conditions may test, or else makes a [randomEdit].
func randomEditOfValues(random *rand.Rand, r *analysis.Result) *model.Design {
	if random.IntN(2) == 0 || len(r.Operations) == 0 || len(r.Fields) == 0 {
		return randomEdit(random, r)
	}
	d, op, field := r.Design.Fork(), pick(random, r.Operations), pick(random, r.Fields)
	other := pick(random, []string{"string", "int", "bool", "Thing"})
	redeclare := func(declarations []*model.Declaration) {
		if len(declarations) > 0 {
			model.Edit(declarations, pick(random, declarations).Name).Type = other
		}
	}
	pick(random, []func(){
		func() { redeclare(d.Subject) },
		func() { redeclare(d.Context) },
		func() {
			model.Find(model.Edit(d.Types, r.Types[field.Declarer].Name).Attributes, field.Attribute.Name).Type = other
		},
		func() {
			for _, param := range model.Find(model.Edit(d.Types, r.Types[op.Declarer].Name).Methods, op.Method.Name).Params {
				param.Type = other
			}
		},
	})()
	return d
}

func TestUpdatesAfterRandomEditsEqualAFreshAnalysis(t *testing.T) {
	eachDesign(t, 60, func(t *testing.T, r *analysis.Result) { holdUpdatesToAFreshAnalysis(t, r, randomEdit) })
}

func TestUpdatesOfConditionsEqualAFreshAnalysis(t *testing.T) {
	eachConditionalDesign(t, 20, func(t *testing.T, r *analysis.Result, _ *condgen.Generator) {
		holdUpdatesToAFreshAnalysis(t, r, randomEditOfValues)
	})
}

func holdUpdatesToAFreshAnalysis(t *testing.T, r *analysis.Result, edit func(*rand.Rand, *analysis.Result) *model.Design) {
	random := rand.New(rand.NewPCG(uint64(len(r.Operations)), uint64(len(r.Findings))))
	for range 30 {
		fork := edit(random, r)
		updated, err := r.Update(t.Context(), fork)
		fresh, freshErr := analysis.Of(t.Context(), fork.Clone())
		same(t, "problems", fmt.Sprint(err), fmt.Sprint(freshErr))
		if err != nil || freshErr != nil {
			continue
		}
		same(t, "findings", messages(updated), messages(fresh))
		same(t, "access", spelt(analysis.Diff(updated, fresh)), nil)
		same(t, "difference", spelt(analysis.Diff(r, updated)), spelt(analysis.Diff(r, fresh)))
		compareByNames(t, r, updated)
		same(t, "operations", updated.Operations, fresh.Operations)
		same(t, "fields", updated.Fields, fresh.Fields)
		r = updated
	}
}
