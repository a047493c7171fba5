package auditor

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/clustergen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestALargeClustersReportHasTheTypesInItsScopeOrSaysThatItLacksThem(t *testing.T) {
	kind, _ := importer.Find("kubernetes")
	imported, err := kind.FromUpload(t.Context(), []source.File{{Name: "rbac.yaml", Data: clustergen.Tidy(150, 1000)}}, importer.Request{})
	if err != nil {
		t.Fatal(err)
	}
	r := fixture.Result(t, imported.Design)
	const row, notice = "kind3s.op7.example.io@ns9,list,invoke", "(incomplete)"
	for _, c := range []struct{ types, want, not string }{{"kind3s.op7.example", row, notice}, {"", notice, row}} {
		var out strings.Builder
		if err := Write(t.Context(), &out, r, Options{Format: CSV, Part: Capability, Scope: Scope{Types: c.types, Subjects: "group:team9"}}); err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(out.String(), c.want) || strings.Contains(out.String(), c.not) {
			t.Errorf("for the types %q, the report must have %q and not %q", c.types, c.want, c.not)
		}
	}
}
