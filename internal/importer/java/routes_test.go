package java

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/internal/importer/code/codetest"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

func TestRoutesAndGuards(t *testing.T) { compareArchives(t, "testdata/routes", routeTable) }

// routeTable writes the endpoints with their guards, what roles have beside handlers, and the gaps.
func routeTable(result *source.Result) string {
	var b strings.Builder
	var handlers []string
	for _, e := range result.Design.Endpoints {
		handlers = append(handlers, e.Handler)
		fmt.Fprintln(&b, strings.TrimSpace(e.Name+"  "+e.Handler+map[bool]string{true: "  public"}[e.Public]))
		for _, g := range e.Guards {
			fmt.Fprintf(&b, "  %s: %s", g.Name, strings.TrimSpace(strings.TrimPrefix(string(g.Admitted()), "roles")+" "+strings.Join(g.Roles, " or ")))
			for _, detail := range [][2]string{{"on", g.Callee}, {"when", g.When}, {"not in force:", g.NotInForce}} {
				if detail[1] != "" {
					fmt.Fprintf(&b, " | %s %s", detail[0], detail[1])
				}
			}
			fmt.Fprintln(&b, map[bool]string{true: " | assumed"}[g.Assumed])
		}
	}
	for _, n := range result.Design.Roles {
		if others := those(n.Assigned, func(method string) bool { return !slices.Contains(handlers, method) }); others != nil {
			fmt.Fprintf(&b, "role %s is assigned %s\n", n.Name, strings.Join(others, ", "))
		}
		if parents := those(n.Parents, func(name string) bool { return name[0] != '(' }); parents != nil {
			fmt.Fprintf(&b, "role %s inherits from %s\n", n.Name, strings.Join(parents, ", "))
		}
	}
	result.SortNotes()
	for _, note := range those(result.Notes, func(note source.Note) bool { return note.Gap }) {
		fmt.Fprintln(&b, "gap", note)
	}
	return b.String()
}

func TestTheDesignSaysWhatAnAnnotationMeans(t *testing.T) {
	dir := codetest.Unpack(t, files(`
-- A.java --
@RestController class A {
  @Tier({"gold", "paid"}) @GetMapping("/a") public void a() {}
  @AuthTrail("kept") @GetMapping("/b") public void b() {}
}
class B { @Tier("gold") public void work() {} }
`)...)
	meanings := []*model.GuardMeaning{{Name: "@Tier", Arguments: "all"}, {Name: "@AuthTrail", Admits: model.AdmitsAnybody}}
	result, err := Import(t.Context(), source.Input{Folders: []string{dir}, Uploaded: true, Options: source.Options{Guards: meanings}})
	if err != nil {
		t.Fatal(err)
	}
	want := "GET /a  A.a\n  @Tier: gold\n  @Tier: paid\nGET /b  A.b  public\n  @AuthTrail: anybody\nrole gold is assigned B.work\n"
	if diff := cmp.Diff(want, routeTable(result)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}
