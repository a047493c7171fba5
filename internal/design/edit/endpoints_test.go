package edit_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

func TestRenamingReachesIntoEndpoints(t *testing.T) {
	d := fixture.Analyze(t, strings.ReplaceAll(fixture.Notebook, "object: Note,", "object: Note, callee: Mailer.Send,")+"guards: {requireRole: {roles: admin}}").Design.Fork()
	for _, at := range []model.Path{
		{"roles", "admin"}, {"types", "Note", "attributes", "Text"}, {"types", "Note"}, {"types", "Notes", "methods", "Get"},
		{"types", "Mailer", "methods", "Send"}, {"types", "Mailer"},
	} {
		if _, err := edit.Rename(t.Context(), d, at, at[len(at)-1]+"2", edit.Keep); err != nil {
			t.Fatal(err)
		}
	}
	get, invite := model.Find(d.Endpoints, "GET /notes/{id}"), model.Find(model.Find(d.Types, "Users").Methods, "Invite")
	got := slices.Concat([]string{get.Handler, get.Guards[1].Object, get.Guards[1].Callee}, get.Guards[1].Roles, get.Objects, get.Returns,
		model.Find(d.Endpoints, "POST /users").Guessed.Writes, invite.Guessed, d.Guards[0].Roles)
	if diff := cmp.Diff([]string{"Notes.Get2", "Note2", "Mailer2.Send2", "admin2", "Note2", "Note2.Text2", "Mailer2.queue", "Mailer2.Send2", "admin2"}, got); diff != "" {
		t.Error(diff)
	}
	if _, err := edit.Rename(t.Context(), d, model.Path{"endpoints", "GET /notes"}, "/notes", edit.Keep); err == nil || !strings.Contains(err.Error(), "not a route") {
		t.Errorf("renaming an endpoint to a bare path gave %v", err)
	}
}

func TestRenamingAnAttributeReachesTheOwnersChecksOfItsType(t *testing.T) {
	d := fixture.Analyze(t, `rolewright: 2
types: {Note: {attributes: {owner: }}, Memo: {extends: Note}, File: {attributes: {owner: }}}
endpoints:
  GET /a:
    guards:
      - {admits: owner, object: Note, compares: owner}
      - {admits: owner, object: Memo, compares: owner}
      - {admits: owner, object: File, compares: owner}
      - {admits: owner, compares: owner}`).Design.Fork()
	if _, err := edit.Rename(t.Context(), d, model.Path{"types", "Note", "attributes", "owner"}, "author", edit.Keep); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, g := range d.Endpoints[0].Guards {
		got = append(got, g.Compares)
	}
	if diff := cmp.Diff([]string{"author", "author", "owner", "owner"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestDeletingKeepsEndpointsAndTheirGuards(t *testing.T) {
	for want, at := range map[string]model.Path{
		"endpoints › GET /users › guards › 1 › roles: admin: Removed. The guard stays, and admits nobody.": {"roles", "admin"},
		"endpoints › GET /notes/{id} › guards › 1 › object: Note: Cleared. The guard stays.":               {"types", "Note"},
		"endpoints › GET /users › handler: Users.List: Cleared. The endpoint stays.":                       {"types", "Users", "methods", "List"},
		"endpoints › POST /users › guessed › writes: Mailer.queue: Removed.":                               {"types", "Mailer"},
	} {
		d := fixture.Analyze(t, fixture.Notebook).Design.Fork()
		dependents, err := edit.Delete(t.Context(), d, at)
		var got []string
		for _, dependent := range dependents {
			got = append(got, fmt.Sprintf("%s: %s: %s", dependent.At, dependent.Text, dependent.Outcome))
		}
		if err != nil || !slices.Contains(got, want) {
			t.Errorf("deleting %s gave %v and\n%s", at, err, strings.Join(got, "\n"))
		}
		if guessed := model.Find(d.Endpoints, "POST /users").Guessed; at[1] == "Mailer" && guessed != nil {
			t.Errorf("what is guessed is %+v, want nothing", guessed)
		}
	}
}

func TestDeletingTakesNoGuardFromAnEndpoint(t *testing.T) {
	eachPart(t, func(before *analysis.Result, fork *model.Design, at model.Path) {
		if len(fork.Endpoints) == 0 || at[0] == "endpoints" {
			return
		}
		if _, err := edit.Delete(t.Context(), fork, at); err != nil || len(fork.Endpoints) != len(before.Design.Endpoints) {
			t.Fatalf("%s: deleting %s took an endpoint, or %v", before.Design.Name, at, err)
		}
		for i, e := range before.Design.Endpoints {
			if !slices.EqualFunc(e.Guards, fork.Endpoints[i].Guards, func(was, is *model.Guard) bool { return was.Admits == is.Admits }) {
				t.Errorf("%s: deleting %s changed the guards of %s", before.Design.Name, at, e.Name)
			}
		}
	})
}
