package analysis_test

import (
	"slices"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/model"
)

// withoutExcerpts returns a design that lists, in the place of each excerpt, all its operations.
func withoutExcerpts(r *analysis.Result) *model.Design {
	operations := func(excerpts []*model.Excerpt) (names []string) {
		for _, e := range excerpts {
			role, _ := r.Node(e.Role)
			within, _ := r.Type(e.Within)
			for op := range r.OfNode(role).Assigned.All() {
				if slices.Contains(r.Subtypes(within), r.Operations[op].Type) {
					names = append(names, r.Operations[op].Name)
				}
			}
		}
		return names
	}
	d := r.Design.Clone()
	for _, n := range d.Roles {
		n.Assigned, n.AssignedAs = append(n.Assigned, operations(n.AssignedAs)...), nil
	}
	for _, t := range d.Types {
		for _, m := range t.Methods {
			m.Calls, m.CallsAs = append(m.Calls, operations(m.CallsAs)...), nil
		}
	}
	return d
}

func TestAnExcerptIsItsOperationsAlsoAfterAnEdit(t *testing.T) {
	must := func(r *analysis.Result, err error) *analysis.Result {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	for seed := range uint64(150) {
		r := must(analysis.Of(t.Context(), designgen.WithExcerpts(designgen.Random(seed, designgen.Options{}), seed)))
		if len(r.Nodes) == 0 {
			continue
		}
		fork := r.Design.Fork()
		model.Edit(fork.Roles, fork.Roles[int(seed)%len(fork.Roles)].Name).Assigned = []string{"*"}
		for _, r := range [...]*analysis.Result{r, must(r.Update(t.Context(), fork))} {
			if diff := analysis.Diff(must(analysis.Of(t.Context(), withoutExcerpts(r))), r); len(diff.Roles)+len(diff.Users) > 0 {
				t.Fatalf("seed %d: the excerpts differ from their operations for %d nodes and %d users", seed, len(diff.Roles), len(diff.Users))
			}
			for _, f := range r.Findings {
				if _, err := r.Fixes(t.Context(), f); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
}
