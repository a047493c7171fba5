package edit_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

func TestRenamingManyRolesIsRenamingOneAfterAnother(t *testing.T) {
	for seed := range uint64(150) {
		r, d := rand.New(rand.NewPCG(seed, 0)), designgen.Random(seed, designgen.Options{})
		d = []func(*model.Design, uint64) *model.Design{designgen.WithConditions, designgen.WithEndpoints, designgen.WithExcerpts, designgen.WithRisks}[seed%4](d, seed)
		if err := reimport.Record(t.Context(), d, &model.Import{Name: "test"}); err != nil {
			t.Fatal(err)
		}
		d.Roles = append(d.Roles, &model.Node{Name: "By hand", Parents: []string{d.Roles[0].Name}})
		var names []edit.NewName
		for i, at := range r.Perm(len(d.Roles))[:r.IntN(len(d.Roles))] {
			to := fmt.Sprintf(`new "%d"`, i)
			if r.IntN(10) == 0 { // taken, given up just before, or no name
				to = []string{d.Roles[r.IntN(len(d.Roles))].Name, `new "0"`, ""}[r.IntN(3)]
			}
			names = append(names, edit.NewName{Part: schema.Part{Kind: schema.Role, Name: d.Roles[at].Name}, To: to})
		}
		original, together, singly := string(fixture.JSON(t, d)), d.Fork(), d.Fork()
		for i, got := range edit.RenameEach(t.Context(), together, names, edit.Keep) {
			if _, want := edit.Rename(t.Context(), singly, ledger.Path(names[i].Part), names[i].To, edit.Keep); fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("seed %d, %v: got %v, want %v", seed, names[i], got, want)
			}
		}
		if got, want := string(fixture.JSON(t, together)), string(fixture.JSON(t, singly)); got != want || original != string(fixture.JSON(t, d)) {
			t.Fatalf("seed %d: the original has changed, or\n%s\nis not\n%s", seed, got, want)
		}
	}
}

func TestRenamingManyRolesReadsTheDesignOnlyAFewTimes(t *testing.T) {
	d := designgen.RoleChain(200)
	steps := func(roles int, bad ...int) int64 {
		var names []edit.NewName
		for _, n := range d.Roles[:roles] {
			names = append(names, edit.NewName{Part: schema.Part{Kind: schema.Role, Name: n.Name}, To: "New " + n.Name})
		}
		for _, i := range bad {
			names[i].To = ""
		}
		ctx := fixture.EndAfter(t, 1<<40)
		edit.RenameEach(ctx, d.Fork(), names, edit.Keep)
		return ctx.Asked()
	}
	if one, all := steps(1), steps(200); all > 2*one {
		t.Errorf("one role takes %d steps, and 200 take %d", one, all)
	}
	if one, all := steps(1), steps(200, 100); all > 4*one {
		t.Errorf("one role takes %d steps, and 200 with a bad name among them take %d", one, all)
	}
}
