package importer

import (
	"context"
	"fmt"
	"testing"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// importWithGaps runs an importer that reports a note, n gaps of one sort, and then one of another.
func importWithGaps(t *testing.T, n int) *source.Result {
	t.Helper()
	kind := Kind{Name: "casbin", Extensions: []string{".csv"}, read: func(_ context.Context, in source.Input) (*source.Result, error) {
		result, f := source.NewResult("Gaps"), in.Files[0]
		result.Notef(f.At(1), "only a note")
		for i := range n {
			result.Gapf(f.At(i+2), "the row of %q is left out", fmt.Sprint("user ", i))
		}
		result.Gapf(model.Position{File: f.Name, Line: n + 2, Column: 7}, "a matcher is guessed")
		return result, nil
	}}
	result, err := kind.FromUpload(t.Context(), []source.File{file("policy.csv", "p")}, Request{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestGapsAreStoredAndSurviveTheFile(t *testing.T) {
	text, err := Marshal(t.Context(), importWithGaps(t, 1).Design)
	if err != nil {
		t.Fatal(err)
	}
	design, err := model.Parse("design.yaml", text)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "the gaps", []*model.Gap{
		{Message: `the row of "user 0" is left out`, Source: "policy.csv:2"},
		{Message: "a matcher is guessed", Source: "policy.csv:3"},
	}, design.Imports[0].Gaps)
}

func TestGapsPastTheLimitAreCounted(t *testing.T) {
	gaps := importWithGaps(t, 1500).Design.Imports[0].Gaps
	wantEqual(t, "the last gaps", []*model.Gap{
		{Message: "a matcher is guessed", Source: "policy.csv:1502"},
		{Message: "the import had 1,501 gaps in all, and a design lists 200; import again to see the other 1,301"},
	}, gaps[MaxGaps-1:])
}

func TestImportingAgainReplacesTheGaps(t *testing.T) {
	merged, _, err := Merge(t.Context(), importWithGaps(t, 3).Design, importWithGaps(t, 0).Design)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "the gaps", []*model.Gap{{Message: "a matcher is guessed", Source: "policy.csv:2"}}, merged.Imports[0].Gaps)
}
