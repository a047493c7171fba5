package codegen_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestALargeExportIsRefusedBeforeItsClassesAreBuilt(t *testing.T) {
	d := designgen.Wide(20, 4100, 490)
	for _, role := range d.Roles {
		role.Assigned = role.Assigned[1:] // only the methods of one subtype
	}
	few := fixture.Result(t, d)
	d = d.Clone()
	for _, role := range d.Roles[:70] {
		role.Assigned = []string{"Base.*"}
	}
	many, inherited := fixture.Result(t, d), fixture.Result(t, designgen.Wide(1000, 1000, 1))
	for _, c := range []struct {
		o    codegen.Options
		r    *analysis.Result
		want string
	}{
		{codegen.Options{Target: "java"}, few, "which takes 4000: export the guard alone"},
		{codegen.Options{Target: "cpp", Mechanism: "ursa"}, few, "the limit is 2000000; use the mechanism gea"},
		{codegen.Options{Target: "go", Mechanism: "ucla"}, few, "the limit in Go is 1000000; use gea"},
		{codegen.Options{Target: "go", Architecture: "ls2"}, few, "the limit is 2000000; use ls1"},
		{codegen.Options{Target: "go"}, many, "at most 5000000; export the guard alone"},
		{codegen.Options{Target: "ada95"}, many, "the limit is 2000000; export a bundle"},
		{codegen.Options{Target: "ada95", Mechanism: "ursa"}, many, "the limit is 2000000; export a bundle"},
		{codegen.Options{Target: "go"}, inherited, "1001000 methods, counting those that they inherit, and the limit is 1000000"},
		{codegen.Options{Target: "cpp"}, inherited, "the limit is 1000000; export a bundle"},
	} {
		r := c.r
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := codegen.Export(r, c.o)
		runtime.ReadMemStats(&after)
		if !codegen.Refused(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", nameOf(c.o), err, c.want)
		}
		if taken := after.TotalAlloc - before.TotalAlloc; taken > uint64(16*len(r.Operations)) { // a class's method takes over 200
			t.Errorf("%s: refusing took %d bytes for %d operations", nameOf(c.o), taken, len(r.Operations))
		}
	}
}
