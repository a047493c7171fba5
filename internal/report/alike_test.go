package report

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/clustergen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestALargeClustersLikeRisksAreCounted(t *testing.T) {
	kind, _ := importer.Find("kubernetes")
	imported, err := kind.FromUpload(t.Context(), []source.File{{Name: "rbac.yaml", Data: clustergen.Untidy(80, 20)}}, importer.Request{})
	if err != nil {
		t.Fatal(err)
	}
	check, _ := NewCheck(t.Context(), fixture.Result(t, imported.Design), 0, nil)
	folded := written(t, Text, check)
	check.AllNotes = true
	shown, all := strings.Count(folded, "[escalation-path]"), strings.Count(written(t, Text, check), "[escalation-path]")
	if shown > 12 || all < 30 || !strings.Contains(folded, "more warnings like this, from the rule at ") {
		t.Errorf("%d of %d findings are shown:\n%s", shown, all, folded)
	}
}
