package golang

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/rolewright/rolewright/internal/importer/code/codetest"
	"github.com/rolewright/rolewright/model"
)

// TestData imports each archive in testdata/data, and compares the stored types and the
// endpoints' data with its last file. Setting UPDATE_SCRIPTS rewrites that file.
func TestData(t *testing.T) {
	codetest.RunArchives(t, "testdata/data", func(t *testing.T, files []txtar.File) string {
		result, err := importer.Upload(t, files...)
		if err != nil {
			t.Fatal(err)
		}
		return dataOutline(result.Design)
	})
}

func dataOutline(d *model.Design) string {
	var b strings.Builder
	for _, t := range d.Types {
		if t.Stored {
			fmt.Fprintln(&b, "stored", t.Name)
		}
	}
	line := func(label string, list []string) {
		if len(list) > 0 {
			fmt.Fprintf(&b, "  %s %s\n", label, strings.ReplaceAll(strings.Join(list, ", "), "main.", ""))
		}
	}
	for _, e := range d.Endpoints {
		fmt.Fprintln(&b, e.Name)
		line("reads", e.Reads)
		line("writes", e.Writes)
		if line("returns", e.Returns); e.Guessed != nil {
			line("may write", e.Guessed.Writes)
			line("may return", e.Guessed.Returns)
		}
	}
	return b.String()
}
