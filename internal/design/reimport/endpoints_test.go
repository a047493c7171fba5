package reimport_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/model"
)

const (
	service = `types: {T: {attributes: {a: , b: }, methods: {m: {calls: n, guessed: n}, n: }}}
roles: {admin: }
endpoints:
  DELETE /t/{id}: {handler: T.m, traced: true, writes: T.a, guessed: {writes: T.b}, source: "r.go:5", guards: [LOGIN, ADMIN]}`
	login = `{name: login, admits: signed-in, source: "r.go:3"}`
	admin = `{name: isAdmin, roles: admin, source: "r.go:4"}`
)

// serviceWith imports the service with some of its text replaced.
func serviceWith(t *testing.T, replacements ...string) *model.Design {
	t.Helper()
	return importOf(t, 2, strings.NewReplacer(append(replacements, "LOGIN", login, "ADMIN", admin)...).Replace(service))
}

func guardsOf(d *model.Design) (guards []string) {
	for _, g := range d.Endpoints[0].Guards {
		guards = append(guards, strings.TrimSpace(g.Name+" "+g.Source))
	}
	return guards
}

func wantNote(t *testing.T, result reimport.Result, text string) {
	t.Helper()
	if !slices.ContainsFunc(result.Notes, func(note string) bool { return strings.Contains(note, text) }) {
		t.Errorf("no note says %q: %q", text, result.Notes)
	}
}

func TestMovingAGuardChangesOnlyItsPosition(t *testing.T) {
	d := serviceWith(t)
	moved := merge(t, d, serviceWith(t, "ADMIN", strings.Replace(admin, ":4", ":40", 1)))
	if diff := cmp.Diff([]string{"login r.go:3", "isAdmin r.go:40"}, guardsOf(moved.Design)); diff != "" || moved.Notes != nil {
		t.Error(diff, moved.Notes)
	}
	if diff := cmp.Diff(d.Imports[0].Facts, moved.Design.Imports[0].Facts); diff != "" {
		t.Error(diff)
	}
}

func TestAGuardThatPeopleAddHidesNoChangeOfTheCode(t *testing.T) {
	d := serviceWith(t)
	d.Endpoints[0].Guards = append(d.Endpoints[0].Guards, &model.Guard{Name: "gateway", Admits: model.AdmitsOwner})
	result := merge(t, d, serviceWith(t, ", ADMIN", ""))
	if diff := cmp.Diff([]string{"login r.go:3", "gateway"}, guardsOf(result.Design)); diff != "" {
		t.Error(diff)
	}
	wantNote(t, result, "keeps gateway (owner), which people gave it")
}

func TestAGuardOfTheCodeThatPeopleChangedIsReplaced(t *testing.T) {
	d := serviceWith(t)
	if _, err := edit.Delete(t.Context(), d, model.Path{"roles", "admin"}); err != nil {
		t.Fatal(err)
	}
	result := merge(t, d, serviceWith(t))
	if diff := cmp.Diff(serviceWith(t).Endpoints, result.Design.Endpoints); diff != "" {
		t.Error(diff)
	}
	wantNote(t, result, "had been changed to isAdmin (nobody)")
}

func TestADesignedGuardGivesWayToTheCodesAndGoesWithIt(t *testing.T) {
	d := importOf(t, 2, "")
	d.Roles = []*model.Node{{Name: "admin"}}
	d.Endpoints = []*model.Endpoint{
		{Name: "DELETE /t/{id}", Description: "Planned.", Guards: []*model.Guard{{Roles: []string{"admin"}}}},
		{Name: "GET /later", Public: true},
	}
	d.Guards = []*model.GuardMeaning{{Name: "isAdmin", Roles: []string{"admin"}}}
	coded := merge(t, d, serviceWith(t))
	if diff := cmp.Diff([]string{"login r.go:3", "isAdmin r.go:4"}, guardsOf(coded.Design)); diff != "" || coded.Notes != nil {
		t.Error(diff, coded.Notes)
	}
	opened := merge(t, coded.Design, serviceWith(t, ", ADMIN", "")).Design
	if len(opened.Endpoints[0].Guards) != 1 || opened.Endpoints[0].Description == "" || len(opened.Endpoints) != 2 || len(opened.Guards) != 1 {
		t.Errorf("got the guards %q, %d endpoints and %d meanings", guardsOf(opened), len(opened.Endpoints), len(opened.Guards))
	}
}

func TestGuessesFollowTheSource(t *testing.T) {
	d := serviceWith(t)
	if _, err := edit.Delete(t.Context(), d, model.Path{"types", "T", "attributes", "b"}); err != nil {
		t.Fatal(err)
	}
	d = merge(t, d, serviceWith(t, ", guessed: n", "", "guessed: {writes", "guessed: {reads")).Design
	if diff := cmp.Diff(&model.Guessed{Reads: []string{"T.b"}}, d.Endpoints[0].Guessed); diff != "" || d.Types[0].Methods[0].Guessed != nil {
		t.Error(diff, d.Types[0].Methods[0].Guessed)
	}
	if gone := merge(t, serviceWith(t), importOf(t, 2, "")).Design; len(gone.Endpoints)+len(gone.Types)+len(gone.Roles) > 0 {
		t.Errorf("an empty source leaves %+v", gone)
	}
}

func TestARenamedRoleStaysInTheSourcesGuardsAndInMeanings(t *testing.T) {
	d := serviceWith(t)
	d.Guards = []*model.GuardMeaning{{Name: "isAdmin", Roles: []string{"admin"}}}
	if _, err := edit.Rename(t.Context(), d, model.Path{"roles", "admin"}, "operator", edit.Keep); err != nil {
		t.Fatal(err)
	}
	if got := reimport.Meanings(d, "test")[0].Roles[0]; got != "admin" || d.Guards[0].Roles[0] != "operator" {
		t.Errorf("the importer is told of %q, and the design has %q", got, d.Guards[0].Roles)
	}
	again := merge(t, d, serviceWith(t))
	if guards := again.Design.Endpoints[0].Guards; len(guards) != 2 || guards[1].Roles[0] != "operator" || again.Notes != nil {
		t.Errorf("got %q and the notes %q", guardsOf(again.Design), again.Notes)
	}
}

func TestTheRecordOfManyEndpointsIsSmall(t *testing.T) {
	text := service
	for i := range 1000 {
		text += fmt.Sprintf("\n  GET /things%d/{id}: {handler: T.m, traced: true, reads: [T.a, T.b], returns: T.a, source: 'r.go:9', guards: [%s, %s]}", i, login, admin)
	}
	d := importOf(t, 2, strings.NewReplacer("LOGIN", login, "ADMIN", admin).Replace(text))
	whole, _ := model.Marshal(d)
	d.Imports = nil
	if bare, _ := model.Marshal(d); len(bare) == 0 || 2*len(whole) > 3*len(bare) {
		t.Errorf("the design takes %d bytes with its record, and %d without", len(whole), len(bare))
	}
}
