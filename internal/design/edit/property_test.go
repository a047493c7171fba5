package edit_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/examples"
	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// eachPart tries an edit on a fork for each part of many designs, and checks
// that the design that was forked stays as it was.
func eachPart(t *testing.T, try func(before *analysis.Result, fork *model.Design, at model.Path)) {
	results := []*analysis.Result{fixture.Analyze(t, helpdesk)}
	for _, example := range examples.All() {
		results = append(results, fixture.Example(t, example.Name))
	}
	for seed := range uint64(24) {
		results = append(results, fixture.Result(t, designgen.Random(seed, designgen.Options{Awkward: seed%2 == 0, Conditions: seed%4 > 1})))
	}
	for _, r := range results {
		was, _ := model.Marshal(r.Design)
		for _, at := range designgen.NamedParts(r.Design) {
			try(r, r.Design.Fork(), at)
		}
		if is, _ := model.Marshal(r.Design); !bytes.Equal(was, is) {
			t.Fatalf("editing forks of %s changed it", r.Design.Name)
		}
	}
}

// risksOf returns the sorted rules of the risks.
func risksOf(r *analysis.Result) (rules []string) {
	for _, f := range r.Findings {
		if f.Level == analysis.Risk {
			rules = append(rules, f.Rule)
		}
	}
	slices.Sort(rules)
	return rules
}

func TestRenamingChangesNobodysAccessAndNoRisk(t *testing.T) {
	eachPart(t, func(before *analysis.Result, fork *model.Design, at model.Path) {
		if _, err := edit.Rename(t.Context(), fork, at, "Fresh *.name", edit.Keep); err != nil {
			if !strings.Contains(err.Error(), "would have to be split") && !strings.Contains(err.Error(), "change the condition first") {
				t.Errorf("%s, %s: %v", before.Design.Name, at, err)
			}
			return
		}
		after, err := analysis.Of(t.Context(), fork)
		if err != nil {
			t.Errorf("%s, %s: %v", before.Design.Name, at, err)
			return
		}
		if was, is := risksOf(before), risksOf(after); !slices.Equal(was, is) {
			t.Errorf("%s: renaming %s changed the risks from %v to %v", before.Design.Name, at, was, is)
		}
		// Renaming moves nothing, so the numbers in the sets mean the same.
		same := func(a, b analysis.Sets) bool {
			return a.Allowed.Equal(b.Allowed) && a.Assigned.Equal(b.Assigned) && a.Blocked.Equal(b.Blocked)
		}
		for i, n := range before.Nodes {
			if !same(before.OfNode(model.NodeID(i)), after.OfNode(model.NodeID(i))) {
				t.Errorf("%s: renaming %s changed the access of %s", before.Design.Name, at, n.Name)
			}
		}
		for i, u := range before.Users {
			if !same(before.OfUser(model.UserID(i)), after.OfUser(model.UserID(i))) {
				t.Errorf("%s: renaming %s changed the access of %s", before.Design.Name, at, u.Name)
			}
		}
	})
}
