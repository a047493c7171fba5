package codegen_test

import (
	"bytes"
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestAPreviewShowsWhatIsExported(t *testing.T) {
	for _, design := range []string{"layers", "engines"} {
		r := fixture.Analyze(t, readText(t, filepath.Join("testdata", "designs", design+".yaml")))
		for _, target := range codegen.Targets() {
			o := codegen.Options{Target: target.Name, Force: true}
			files, err := codegen.Export(r, o)
			if codegen.Refused(err) {
				continue
			}
			for i, shown := range files {
				if target.Language && i%8 != 0 { // their files are many, and all are made in one way
					continue
				}
				preview, notes, err := codegen.Preview(t.Context(), r, o, shown.Path)
				if err != nil || len(preview) != len(files) || !slices.Equal(notes, codegen.Notes(r, o)) {
					t.Fatalf("%s: %d files of %d, with the notes %q: %v", target.Name, len(preview), len(files), notes, err)
				}
				for j, want := range files {
					if j != i && want.Path != "README.md" {
						want.Data = nil
					}
					if got := preview[j]; got.Path != want.Path || got.User != want.User || !bytes.Equal(got.Data, want.Data) {
						t.Errorf("%s, showing %s: %s differs", target.Name, shown.Path, want.Path)
					}
				}
			}
		}
	}
}

func TestAnExportThatIsGivenUpReturnsNoFiles(t *testing.T) {
	r := fixture.Analyze(t, readText(t, filepath.Join("testdata", "designs", "layers.yaml")))
	for _, target := range codegen.Targets() {
		files, err := codegen.ExportContext(fixture.EndAfter(t, 1), r, codegen.Options{Target: target.Name, Force: true})
		if !errors.Is(err, context.Canceled) || files != nil {
			t.Errorf("%s: got %d files, and %v", target.Name, len(files), err)
		}
	}
}

// An export that goes on after it is given up shows in the memory that it allocates.
func TestAnExportThatIsGivenUpStopsWorking(t *testing.T) {
	r := fixture.Result(t, designgen.Wide(200, 300, 30))
	for _, o := range everyExport() {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := codegen.ExportContext(fixture.EndAfter(t, 1), r, o)
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, context.Canceled) || taken > uint64(mostAfterLeaving(o)*len(r.Operations)) {
			t.Errorf("%s: took %d bytes for each operation, and gave %v", nameOf(o), taken/uint64(len(r.Operations)), err)
		}
	}
}

// mostAfterLeaving is in bytes for each operation. Generating a class takes thousands.
func mostAfterLeaving(o codegen.Options) int {
	if o.GuardOnly || o.Target == "bundle" {
		return 500 // they list all operations in one step
	}
	return 50
}

func TestAnExportOfInheritedMethodsStopsAtAnyOperation(t *testing.T) {
	r := fixture.Result(t, designgen.Wide(10, 10, 2))
	for _, target := range []string{"bundle", "go", "java"} {
		fixture.StopsAnywhere(t, len(r.Operations), func(ctx context.Context) error {
			_, err := codegen.ExportContext(ctx, r, codegen.Options{Target: target, Force: true})
			return err
		})
	}
}
