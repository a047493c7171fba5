package drift_test

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/internal/importer/drift"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

const code = `rolewright: 1
activation: concurrent
types: {Login: {attributes: {password: {sensitive: MARK}}, methods: {check: {reads: [], source: "login.go:3"}}}}
roles: {clerk: {assigned: Login.check, source: "login.go:2"}}`

func importOf(t *testing.T, generation int, replacements ...string) *model.Design {
	t.Helper()
	mark := map[int]string{0: "false", 1: "true"}[generation]
	d := fixture.Analyze(t, strings.NewReplacer(append(replacements, "MARK", mark)...).Replace(code)).Design.Clone()
	if err := reimport.Record(t.Context(), d, &model.Import{Name: "go", Generation: generation}); err != nil {
		t.Fatal(err)
	}
	return d
}

func find(t *testing.T, design, imported *model.Design) *drift.Report {
	t.Helper()
	report, err := drift.Find(t.Context(), fixture.Result(t, design), imported)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestANewKindOfFactIsANoteAgainstAnOlderImport(t *testing.T) {
	if r := find(t, importOf(t, 0), importOf(t, 1)); r.Fails() || len(r.Notes) != 1 || !strings.Contains(r.Notes[0], `"sensitive" on 1 attribute`) {
		t.Errorf("on unchanged code, got %+v", r)
	}
	if r := find(t, importOf(t, 0), importOf(t, 1, "reads: []", "reads: password")); !r.Fails() {
		t.Errorf("on changed code, got %+v", r)
	}
	if r := find(t, importOf(t, 1), importOf(t, 1)); r.Fails() || r.Notes != nil {
		t.Errorf("against an import of this generation, got %+v", r)
	}
}

func TestARenameIsNoDrift(t *testing.T) {
	d := importOf(t, 1)
	for _, at := range []model.Path{{"roles", "clerk"}, {"types", "Login", "methods", "check"}, {"types", "Login"}} {
		if _, err := edit.Rename(t.Context(), d, at, "new "+at[len(at)-1], edit.Keep); err != nil {
			t.Fatal(err)
		}
	}
	if r := find(t, d, importOf(t, 1)); r.Fails() || r.Gone != nil {
		t.Errorf("on unchanged code, got %+v", r)
	}
	r := find(t, d, importOf(t, 1, "reads: []", "reads: password"))
	if len(r.Findings) != 1 || len(r.Findings[0].Gains) != 1 || r.Findings[0].Gains[0].Role != "new clerk" {
		t.Errorf("on changed code, got %+v", r)
	}
}

// notebook imports the sample service with some of its text replaced.
func notebook(t *testing.T, generation int, replacements ...string) *model.Design {
	t.Helper()
	d := fixture.Analyze(t, strings.NewReplacer(replacements...).Replace(fixture.Notebook)).Design.Clone()
	if err := reimport.Record(t.Context(), d, &model.Import{Name: "go", Generation: generation}); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestAnEndpointDriftsIfItIsNewOrPermitsMore(t *testing.T) {
	const guard = "\n      - {name: requireRole, roles: admin, source: \"api/router.go:34\"}"
	for want, change := range map[string][]string{
		"": {"router.go:", "routes.go:1", "notes.go:", "notes.go:2", "requireLogin", "mustSignIn"},
		"POST /users permits more in the code than in the design. It no longer asks for admin": {guard, ""},
		"The code of partnerKey, which is not understood, has changed":                         {"5f2c1e", "000000"},
		"The code has the endpoint GET /ready, which the design lacks":                         {"\nendpoints:", "\nendpoints:\n  GET /ready: {public: true}"},
		"It now returns User.Hash": {"returns: [Note.ID,", "returns: [User.Hash, Note.ID,"},
	} {
		r := find(t, notebook(t, 2), notebook(t, 2, change...))
		if want == "" && r.Fails() || want != "" && (len(r.Findings) != 1 || !strings.Contains(r.Findings[0].Message, want)) {
			t.Errorf("want %q, got %+v", want, r)
		}
	}
	if r := find(t, notebook(t, 2, guard, ""), notebook(t, 2)); r.Fails() {
		t.Errorf("a new guard gives %+v", r)
	}
}

func TestCodeThatLacksADesignedGuardDrifts(t *testing.T) {
	d := notebook(t, 2)
	model.Find(d.Endpoints, "DELETE /notes/{id}").Guards = []*model.Guard{{Roles: []string{"admin"}}}
	if r := find(t, d, notebook(t, 2)); len(r.Findings) != 1 || !strings.Contains(r.Findings[0].Message, "Anybody may now call it") {
		t.Errorf("got %+v", r)
	}
}

func TestEndpointsAreNoDriftAgainstAnImportThatPredatesThem(t *testing.T) {
	old := fixture.Analyze(t, fixture.Notebook).Design.Clone()
	old.Endpoints, old.Roles = nil, []*model.Node{{Name: "admin", Assigned: []string{"Users.List"}, Sources: map[string]string{"Users.List": "api/users.go:14"}}}
	model.Find(model.Find(old.Types, "Service").Methods, "Health").Private = true
	if err := reimport.Record(t.Context(), old, &model.Import{Name: "go", Generation: 1}); err != nil {
		t.Fatal(err)
	}
	if r := find(t, old, notebook(t, 2)); r.Fails() || len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "10 endpoints") {
		t.Errorf("on unchanged code, got %+v", r)
	}
	if r := find(t, old, notebook(t, 2, "[Notes.Delete,", "[Users.List, Notes.Delete,")); len(r.Findings) != 1 || len(r.Notes) != 2 {
		t.Errorf("where a grant that the old import read has widened, got %+v", r)
	}
}
