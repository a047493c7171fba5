package edit_test

import (
	"fmt"
	"testing"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// root is a user, admins is a user and a group, and staff is a group and a role.
const helpdesk = `rolewright: 2
types:
  Account:
    methods: {reset: , open: , close: }
    escalations: [{by: Account.reset, acts_as: [root, admins, staff]}]
roles: {staff: {assigned: Account.reset}, owner: {assigned: "*"}}
users: {root: {roles: owner}, admins: , kim: {roles: staff, groups: [admins, staff]}}
`

func groupsIn(d *model.Design) string {
	return fmt.Sprint(d.Types[0].Escalations[0].ActsAs, model.Find(d.Users, "kim").Groups)
}

func TestEscalationsAndGroupsFollowTheirUsers(t *testing.T) {
	for _, c := range []struct {
		at               model.Path
		renamed, deleted string
	}{
		{model.Path{"users", "root"}, "[new admins staff] [admins staff]", "[admins staff] [admins staff]"},
		{model.Path{"users", "admins"}, "[root new staff] [new staff]", "[root admins staff] [admins staff]"},
		{model.Path{"roles", "staff"}, "[root admins staff] [admins staff]", "[root admins staff] [admins staff]"},
	} {
		d := fixture.Analyze(t, helpdesk).Design
		renamed, deleted := d.Fork(), d.Fork()
		if _, err := edit.Rename(t.Context(), renamed, c.at, "new", edit.Keep); err != nil || groupsIn(renamed) != c.renamed {
			t.Errorf("renaming %s: got %s and %v, want %s", c.at, groupsIn(renamed), err, c.renamed)
		}
		if _, err := edit.Delete(t.Context(), deleted, c.at); err != nil || groupsIn(deleted) != c.deleted {
			t.Errorf("deleting %s: got %s and %v, want %s", c.at, groupsIn(deleted), err, c.deleted)
		}
	}
}
