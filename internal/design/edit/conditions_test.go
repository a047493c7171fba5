package edit_test

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

const withConditions = `rolewright: 2
subject: {team: string}
types:
  Bill:
    attributes: {owner: string, paid: bool, team: string}
    methods: {edit: {params: {amount: int}}}
  Memo:
    attributes: {owner: string, team: string}
    methods: {show: }
roles:
  Second:
  Clerk:
    conditional:
      - {grant: Bill.edit, if: "resource.owner==subject.id && args.amount<5 && 'Second' in subject.roles"}
      - {grant: Memo.show, if: resource.owner==subject.team}
      - {prohibit: Bill.edit, if: resource.paid}
users:
  ann: {attributes: {team: a}, conditional: [{role: Clerk, if: resource.team == "a"}]}
`

func TestRenamingAndDeletingReachIntoConditions(t *testing.T) {
	for _, c := range []struct {
		part, to  string // with no new name, the part is deleted
		has, lost string
	}{
		{"types Bill attributes owner", "made by", "resource.`made by` == subject.id", "resource.owner==subject.id"},
		{"types Bill attributes owner", "maker", "resource.owner==subject.team", "resource.owner == subject.id"},
		{"types Bill methods edit params amount", "sum", "args.sum < 5", "args.amount"},
		{"roles Second", "Other", `"Other" in subject.roles`, "Second"},
		{"subject team", "unit", "attributes: {unit: a}", "subject.team"},
		{"types Bill attributes owner", "id", "the request's own", ""},
		{"types Bill attributes team", "unit", `also meets the attribute "team" of Memo`, ""},
		{"types Bill attributes paid", "", "prohibited: [Bill.edit]", "resource.paid"},
		{"types Bill attributes owner", "", "grant: Memo.show", "grant: Bill.edit"},
		{"types Bill attributes team", "", "role: Clerk", "paid: bool, team"},
		{"roles Second", "", "grant: Memo.show", "grant: Bill.edit"},
		{"subject team", "", "grant: Bill.edit", "team: a"},
	} {
		fork, at := fixture.Analyze(t, withConditions).Design.Fork(), model.Path(strings.Fields(c.part))
		var err error
		if c.to == "" {
			_, err = edit.Delete(t.Context(), fork, at)
		} else {
			_, err = edit.Rename(t.Context(), fork, at, c.to, edit.Keep)
		}
		text, _ := model.Marshal(fork)
		if err != nil {
			text = []byte(err.Error())
		}
		if !strings.Contains(string(text), c.has) || (err != nil) != (c.lost == "") || c.lost != "" && strings.Contains(string(text), c.lost) {
			t.Errorf("%s to %q gives\n%s", c.part, c.to, text)
		}
	}
}
