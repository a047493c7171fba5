package routes_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/rolewright/rolewright/internal/importer/code/codetest"
	"github.com/rolewright/rolewright/internal/importer/golang"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// TestCases imports each archive, without its libraries, and compares its endpoints with its
// last file. Setting UPDATE_SCRIPTS rewrites that file.
func TestCases(t *testing.T) {
	codetest.RunArchives(t, "testdata", func(t *testing.T, files []txtar.File) string { return table(t, files) })
}

func TestAProtoFileReadsTheSameHoweverItIsSaved(t *testing.T) {
	codetest.Importer(golang.Import).RunEncodings(t, codetest.Load(t, "testdata/grpc.txtar").Files)
}

func TestTheDesignSaysWhatAFunctionMeans(t *testing.T) {
	got := table(t, codetest.Load(t, "testdata/chi.txtar").Files,
		&model.GuardMeaning{Name: "main.needs", Arguments: "any", Roles: []string{"root"}},
		&model.GuardMeaning{Name: "main.signedIn", Admits: model.AdmitsAnybody})
	if want := "DELETE /api/notes/{id} main.remove: anybody; roles editor root\n"; !strings.Contains(got, want) {
		t.Errorf("%q is not in:\n%s", want, got)
	}
}

func TestAMeaningHoldsForAWrapperOfALibrary(t *testing.T) {
	got := table(t, []txtar.File{{Name: "go.mod", Data: []byte("module example.com/shop\ngo 1.22\n")}, {Name: "a.go", Data: []byte(`package shop
		import ("net/http"; "example.com/lib/door")
		func staffOnly(h http.Handler) http.Handler { return door.Wrap(h) }
		func pay(w http.ResponseWriter, r *http.Request) {}
		func Routes(m *http.ServeMux) { m.Handle("POST /pay", staffOnly(http.HandlerFunc(pay))) }
	`)}}, &model.GuardMeaning{Name: "shop.staffOnly", Roles: []string{"staff"}})
	if want := "POST /pay shop.pay: roles staff\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWhatACredentialFindsInAMapIsTheCaller(t *testing.T) {
	for _, test := range []string{"user := sessions[token]; user == nil || !user.Admin", "user, ok := sessions[token]; !ok || !user.Admin"} {
		got := table(t, []txtar.File{{Name: "go.mod", Data: []byte("module example.com/shop\ngo 1.22\n")}, {Name: "a.go", Data: []byte(`package shop
			import "net/http"
			type User struct{ Admin bool }
			var sessions = map[string]*User{}
			func pay(w http.ResponseWriter, r *http.Request) {
				token := r.Header.Get("Authorization")
				if ` + test + ` { http.Error(w, "no", http.StatusForbidden); return }
				w.Write([]byte("paid"))
			}
			func Routes(m *http.ServeMux) { m.HandleFunc("POST /pay", pay) }
		`)}})
		if !strings.Contains(got, "roles User.Admin") {
			t.Errorf("%s gives %q", test, got)
		}
	}
}

func TestTheNotesSayWhichRegistrationsAreNoEndpoints(t *testing.T) {
	result := importFiles(t, []txtar.File{{Name: "go.mod", Data: []byte("module example.com/shop\ngo 1.22\n")}, {Name: "a.go", Data: []byte(`package shop
		import ("net/http"; "github.com/labstack/echo/v4")
		func pay(w http.ResponseWriter, r *http.Request) {}
		func Routes(e *echo.Echo) {
			inner := http.NewServeMux()
			inner.HandleFunc("POST /api/pay", pay)
			e.Any("/api/*", echo.WrapHandler(inner))
		}`)}, {Name: "fixtures/bank.go", Data: []byte(`package fixtures
		import "net/http"
		func Bank(m *http.ServeMux) { m.HandleFunc("/balance", func(http.ResponseWriter, *http.Request) {}) }
	`)}})
	for _, want := range []string{"a.go:7: this hands requests to another router", "bank.go:3: this route is in a package of stand-ins for tests"} {
		if got := fmt.Sprint(result.Notes); !strings.Contains(got, want) {
			t.Errorf("%q is not in %s", want, got)
		}
	}
	if len(result.Design.Endpoints) != 1 {
		t.Errorf("there are %d endpoints, want 1", len(result.Design.Endpoints))
	}
}

func TestALookupAmongTheCallersOwnTakesNobodysObject(t *testing.T) {
	for call, want := range map[string]int{`mine(r.FormValue("name"), r.Context().Value("userID").(int))`: 0, `anyones(r.FormValue("name"))`: 1} {
		result := importFiles(t, []txtar.File{{Name: "go.mod", Data: []byte("module example.com/shop\ngo 1.22\n")}, {Name: "a.go", Data: []byte(`package shop
			import ("net/http"; "example.org/db")
			type List struct{ ID int }
			func mine(name string, user int) *List { return db.Find(name, user) }
			func anyones(name string) *List { return db.Find(name) }
			func create(w http.ResponseWriter, r *http.Request) {
				if ` + call + ` != nil { http.Error(w, "taken", http.StatusConflict); return }
				w.Write([]byte("made"))
			}
			func Routes(m *http.ServeMux) { m.HandleFunc("POST /lists", create) }
		`)}})
		if got := result.Design.Endpoints[0].Objects; len(got) != want {
			t.Errorf("%s takes %q", call, got)
		}
	}
}

func importFiles(t *testing.T, files []txtar.File, meanings ...*model.GuardMeaning) *source.Result {
	t.Helper()
	in := source.Input{Folders: []string{codetest.Unpack(t, files...)}, Uploaded: true, Options: source.Options{Guards: meanings}}
	result, err := golang.Import(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func table(t *testing.T, files []txtar.File, meanings ...*model.GuardMeaning) string {
	t.Helper()
	result := importFiles(t, files, meanings...)
	var b strings.Builder
	for _, e := range result.Design.Endpoints {
		var guards []string
		for _, g := range e.Guards {
			words := append([]string{string(g.Admitted())}, g.Roles...)
			if g.Object != "" {
				words = append(words, "of", g.Object)
			}
			if g.Compares != "" {
				words = append(words, "by", g.Compares)
			}
			if g.When != "" {
				words = append(words, "when", g.When)
			}
			if g.NotInForce != "" {
				words = append(words, "(not in force)")
			}
			guards = append(guards, strings.Join(words, " "))
		}
		fmt.Fprintln(&b, strings.TrimSpace(e.Name+" "+e.Handler+": "+strings.Join(guards, "; ")))
	}
	gaps, _ := source.SplitGaps(result.Notes)
	for _, gap := range gaps {
		fmt.Fprintln(&b, "gap", gap)
	}
	return b.String()
}
