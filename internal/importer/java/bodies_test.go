package java

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/internal/importer/code/codetest"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

func TestGuardsAndDataInBodies(t *testing.T) {
	compareArchives(t, "testdata/bodies", func(result *source.Result) (got string) {
		for _, e := range result.Design.Endpoints {
			got += e.Name + "\n" + behaviour(e)
		}
		return got
	})
}

// behaviour writes what the gate compares of an endpoint.
func behaviour(e *model.Endpoint) string {
	var b strings.Builder
	line := func(label string, items ...string) {
		if text := strings.Join(strings.Fields(strings.Join(items, " ")), " "); text != "" {
			fmt.Fprintf(&b, "  %s %s\n", label, text)
		}
	}
	for _, g := range e.Guards {
		when := ""
		if g.When != "" {
			when = "when " + g.When
		}
		compares := ""
		if g.Compares != "" {
			compares = "by " + g.Compares
		}
		line("admits", string(g.Admitted()), g.Object, compares, strings.Join(g.Roles, " or "), when, g.Digest)
	}
	line("finds", e.Objects...)
	line("reads", e.Reads...)
	line("writes", e.Writes...)
	line("returns", e.Returns...)
	if e.Guessed != nil {
		line("may read", e.Guessed.Reads...)
		line("may write", e.Guessed.Writes...)
		line("may return", e.Guessed.Returns...)
	}
	return b.String()
}

// Each route of a group is one handler, written in another way.
func TestRefactoringChangesNeitherGuardsNorData(t *testing.T) {
	result, err := importer.Upload(t, codetest.Load(t, "testdata/refactored.txtar").Files...)
	if err != nil {
		t.Fatal(err)
	}
	first := map[string]string{}
	for _, e := range result.Design.Endpoints {
		group := strings.Split(e.Name, "/")[1]
		if first[group] == "" {
			first[group] = behaviour(e)
		}
		if diff := cmp.Diff(first[group], behaviour(e)); diff != "" || len(e.Guards) == 0 {
			t.Errorf("%s has %d guards, and differs from the first of its group by:\n%s", e.Name, len(e.Guards), diff)
		}
	}
	if len(first) != 3 {
		t.Errorf("the groups are %v", first)
	}
}

func TestTheDesignSaysWhatAFunctionAsksFor(t *testing.T) {
	dir := codetest.Unpack(t, files(`
-- A.java --
@RestController class A {
  Gate gate;
  @GetMapping("/a") public void a() { gate.pass("gold"); }
  @GetMapping("/b") public void b() { if (!gate.lets("paid")) throw new IllegalStateException(); }
  @GetMapping("/c") public void c() { gate.lets("paid"); }
  @GetMapping("/d") public void d(Principal p) { if (p == null) throw new IllegalStateException(); }
}
interface Gate { void pass(String tier); boolean lets(String tier); }
`)...)
	meanings := []*model.GuardMeaning{{Name: "Gate.pass", Arguments: "any"}, {Name: "lets", Arguments: "any"}, {Name: "A.d", Roles: []string{"staff"}}}
	result, err := Import(t.Context(), source.Input{Folders: []string{dir}, Uploaded: true, Options: source.Options{Guards: meanings}})
	if err != nil {
		t.Fatal(err)
	}
	want := "GET /a  A.a\n  Gate.pass: gold\nGET /b  A.b\n  lets: paid\nGET /c  A.c  public\nGET /d  A.d\n  A.d: staff\n"
	if diff := cmp.Diff(want, routeTable(result)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}
