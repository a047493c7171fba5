// Package layout_test holds the direction of the project's imports.
package layout_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

const module = "github.com/rolewright/rolewright/"

// tiers lists folders from the bottom up. A package imports from its own tier
// and those below. The longest folder that holds a package decides its tier.
var tiers = [][]string{
	{"enforce", "docs", "migrations", "static", "internal/stop", "internal/parallel", "internal/memory", "internal/httpserver"},
	{"internal/text", "internal/design/schema"},
	{"internal/condition"},
	{"model"},
	{"examples", "internal/route", "internal/layers", "internal/sparse"},
	{"analysis"},
	{"codegen"},
	{"internal/design"},
	{"internal/decision"},
	{"internal/auth"},
	{"internal/store"},
	{"internal/importer"},
	{"internal/report"},
	{"internal/ui"},
	{"web"},
	{"handlers"},
	{"internal/cli"},
	{"cmd"},
	{"internal/testutil"},
}

// barred lists what a folder must not depend on, even through other packages.
var barred = map[string][]string{
	"model":    {"net/http", "database/sql"},
	"analysis": {"net/http", "database/sql"},
	"cmd":      {"testing", "github.com/open-policy-agent", "github.com/casbin", "github.com/cedar-policy"},
}

func within(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

func tierOf(t *testing.T, path string) (tier int) {
	longest := ""
	for i, folders := range tiers {
		for _, folder := range folders {
			if within(path, folder) && len(folder) > len(longest) {
				tier, longest = i, folder
			}
		}
	}
	if longest == "" {
		t.Errorf("%s is in no tier", path)
	}
	return tier
}

func TestImportsRunOneWay(t *testing.T) {
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}};{{join .Imports " "}};{{join .Deps " "}}`, "./...")
	list.Dir = fixture.Root()
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		columns := strings.Split(line, ";")
		path := strings.TrimPrefix(columns[0], module)
		for _, imported := range strings.Fields(columns[1]) {
			if ours, is := strings.CutPrefix(imported, module); is && tierOf(t, ours) > tierOf(t, path) {
				t.Errorf("%s imports %s, which is above it", path, ours)
			}
			// enforce goes into other people's programs.
			if host, _, _ := strings.Cut(imported, "/"); within(path, "enforce") && strings.Contains(host, ".") && !within(imported, module+"enforce") {
				t.Errorf("%s imports %s, which is not in the standard library", path, imported)
			}
		}
		for _, dependency := range strings.Fields(columns[2]) {
			top, _, _ := strings.Cut(path, "/")
			if slices.ContainsFunc(barred[top], func(folder string) bool { return within(dependency, folder) }) {
				t.Errorf("%s depends on %s", path, dependency)
			}
		}
	}
}
