package conditions_test

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/internal/ui/conditions"
)

func TestOnlyTestedValuesAreAskedFor(t *testing.T) {
	for text, want := range map[string]string{
		`resource.identity == "unknown"`:                                 "resource.identity",
		`resource.id == subject.id`:                                      "resource.id",
		`now < timestamp("2030-01-31T00:00:00Z") && resource.id != "ab"`: "now resource.id",
	} {
		r := fixture.Analyze(t, "rolewright: 2\ntypes: {T: {attributes: {identity: string}, methods: {m: }}}\nroles: {R: {conditional: [{grant: T.m, if: '"+text+"'}]}}")
		e, err := r.Why(analysis.Role("R"), "T.m")
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, o := range conditions.Tested(r.Index, e) {
			got = append(got, o.String())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s asks for %q, want %s", text, got, want)
		}
	}
}
