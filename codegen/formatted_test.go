package codegen_test

import (
	"bytes"
	"go/format"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// manyRoleNames returns a chain of roles with names of many lengths, and some that gofmt rewrites in a comment.
func manyRoleNames() *model.Design {
	names := []string{"``quoted''", "- item", "# Heading", "[link]: https://example.com", strings.Repeat("long - 1 ", 20)}
	for n := range 35 {
		names = append(names, strings.Repeat("r", n+1))
	}
	d := designgen.RoleChain(len(names))
	for i, role := range d.Roles {
		if role.Name = names[i]; i > 0 {
			role.Parents = names[i-1 : i]
		}
	}
	d.Users = []*model.User{{Name: "all", Roles: names, Activation: model.Concurrent}}
	return d
}

// gofmt does not see all of the generated Go, so the templates must write some of it as gofmt would.
func TestGeneratedGoIsFormatted(t *testing.T) {
	designs, _ := filepath.Glob(filepath.Join("testdata", "designs", "*.yaml")) // the pattern is well formed
	results := map[string]*analysis.Result{"role names": fixture.Result(t, manyRoleNames())}
	for _, design := range designs {
		results[design] = fixture.Analyze(t, readText(t, design))
	}
	for design, r := range results {
		for _, o := range []codegen.Options{{Mechanism: "ursa"}, {Mechanism: "bfa"}, {Architecture: "cp3"}} {
			o.Target, o.Force = "go", true
			files, err := codegen.Export(r, o)
			if err != nil && !codegen.Refused(err) {
				t.Fatal(err)
			}
			for _, f := range files {
				if path.Ext(f.Path) != ".go" || strings.HasPrefix(f.Path, "enforce/") {
					continue
				}
				if formatted, err := format.Source(f.Data); err != nil || !bytes.Equal(formatted, f.Data) {
					t.Errorf("%s, %s: %s is not formatted: %v", design, nameOf(o), f.Path, err)
				}
			}
		}
	}
}
