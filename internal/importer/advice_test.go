package importer

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

// Each archive in testdata/advice is named KIND-NAME.txt. It holds the files to import,
// perhaps "more" to add to the design, and last "want": the findings, with the chain
// and the fixes of each. UPDATE_SCRIPTS=1 rewrites that.
func TestAdvice(t *testing.T) {
	entries, err := os.ReadDir("testdata/advice")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		t.Run(entry.Name(), func(t *testing.T) {
			c := importCase{path: "testdata/advice/" + entry.Name()}
			c.kind, _, _ = strings.Cut(entry.Name(), "-")
			if c.archive, err = txtar.ParseFile(c.path); err != nil {
				t.Fatal(err)
			}
			got := adviceOn(t, c.kind, c.files())
			if os.Getenv("UPDATE_SCRIPTS") != "" {
				c.want().Data = []byte(got)
				if err := os.WriteFile(c.path, txtar.Format(c.archive), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			wantEqual(t, "the advice", string(c.want().Data), got)
		})
	}
}

func adviceOn(t *testing.T, kind string, files []source.File) string {
	t.Helper()
	var more []byte
	if i := slices.IndexFunc(files, func(f source.File) bool { return f.Name == "more" }); i >= 0 {
		more, files = files[i].Data, files[:i]
	}
	text, err := Marshal(t.Context(), checkImported(t, mustUpload(t, kind, files...).Design).Design)
	if err != nil {
		t.Fatal(err)
	}
	r := fixture.Analyze(t, string(text)+string(more))
	var out strings.Builder
	for _, f := range r.Findings {
		if f.Rule == "missing-description" {
			continue
		}
		fmt.Fprintf(&out, "%s: %s\n", f.Rule, f.Message)
		for _, step := range f.Steps {
			fmt.Fprintf(&out, "  %s (%s)\n", step.Text, step.Source)
		}
		for _, detail := range f.Details {
			fmt.Fprintln(&out, " ", detail)
		}
		fixes, err := r.Fixes(t.Context(), f)
		if err != nil {
			t.Fatal(err)
		}
		for _, fix := range fixes {
			var losers []string
			for _, change := range fix.Access.Users {
				losers = append(losers, change.Name)
			}
			fmt.Fprintf(&out, "  fix: %s %v\n", fix.Label, losers)
		}
	}
	return out.String()
}
