package handlers

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/internal/importer/golang"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// The import of this server's code must list the routes that its router really has, each with
// the action that guards it.
func TestAnImportReadsOurOwnRoutesAndGuards(t *testing.T) {
	want := slices.Clone(publicRoutes)
	for _, r := range mountedRoutes(t, newApp(t).server) {
		want = append(want, r.method+" /"+strings.Trim(r.pattern, "/")+" signed-in "+string(r.action))
	}
	// Copying types also needs a view of the design that they come from.
	want[slices.Index(want, "POST /designs/{id}/reuse signed-in Design.Edit")] += " Design.View"
	result, err := golang.Import(t.Context(), source.Input{Folders: []string{".", "../internal/auth", "../internal/store", "../internal/decision"}})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range result.Design.Endpoints {
		if strings.Contains(e.Source, "standalone.go") {
			continue // the decision service has a router of its own
		}
		name, _, _ := strings.Cut(e.Name, " [")
		words := []string{name}
		for _, g := range e.Guards {
			if g.When == "" && len(g.Roles) == 0 {
				words = append(words, string(g.Admitted()))
			} else if g.When == "" {
				words = append(words, g.Roles...)
			}
		}
		slices.Sort(words[min(2, len(words)):]) // all the guards must hold, in whatever order
		got = append(got, strings.Join(words, " "))
	}
	slices.Sort(want)
	slices.Sort(got)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-router +import:\n%s", diff)
	}
}
