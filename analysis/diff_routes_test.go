package analysis_test

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestRequestsThatComeUnderWeakerGuardsAreAGain(t *testing.T) {
	const (
		head = `rolewright: 2
types: {T: {methods: {m: , n: }}}
roles: {Staff: {}, Admin: {parents: Staff, assigned: T.n}}
endpoints:
  GET /health: {public: true}
  `
		open, staff, admin = ": {public: true}\n  ", ": {guards: [{roles: Staff}]}\n  ", ": {guards: [{roles: Admin}]}\n  "
		imported           = ": {source: 'main.go:1', guards: [{roles: Admin}]}\n  "
	)
	handled := func(method, role string) string {
		return ": {handler: T." + method + ", guards: [{roles: " + role + "}]}\n  "
	}
	for name, c := range map[string]struct {
		older, newer string
		want         string // among the reasons, or none
		whole        bool   // only where all access is compared
	}{
		"removed under a public route":  {"GET /o/*" + open + "GET /o/admin" + admin, "GET /o/*" + open, "Requests for GET /o/admin now go to GET /o/*. Anybody", false},
		"removed where two overlapped":  {"GET /{k}/new" + admin + "GET /o/{id}" + staff, "GET /o/{id}" + staff, "now go to GET /o/{id}.", false},
		"a variant removed":             {"GET /e" + staff + "GET /e [all=1]" + admin, "GET /e" + staff, "now go to GET /e.", false},
		"added under a stricter route":  {"ANY /o/*" + admin, "ANY /o/*" + admin + "GET /o/list" + staff, "takes over requests from ANY /o/*. It no longer asks for Admin.", false},
		"moved from under a public one": {"GET /o/*" + open + "GET /o/a" + handled("m", "Admin"), "GET /o/*" + open + "GET /p/a" + handled("m", "Admin"), "now go to GET /o/*.", false},
		"a wider path":                  {"GET /o/docs" + handled("m", "Staff"), "GET /o/*" + handled("m", "Staff"), "more paths", false},
		"new, for an unassigned role":   {"", "GET /o" + handled("n", "Staff"), "It is new, and asks for Staff.", true},
		"new, with no handler":          {"", "GET /o" + admin, "It is new, and asks for Admin.", true},

		"removed under a route as strict":    {older: "GET /o/*" + admin + "GET /o/list" + staff, newer: "GET /o/*" + admin},
		"removed, and the nearest is strict": {older: "GET /*" + open + "GET /o/*" + admin + "GET /o/a" + admin, newer: "GET /*" + open + "GET /o/*" + admin},
		"removed above a weaker route":       {older: "GET /o/*" + admin + "GET /o/list" + open, newer: "GET /o/list" + open},
		"removed beside another method":      {older: "GET /o/*" + open + "PUT /o/a" + admin, newer: "GET /o/*" + open},
		"removed from the code":              {older: "GET /o/*" + open + "GET /o/admin" + imported, newer: "GET /o/*" + open},
		"added under a weaker route":         {older: "GET /o/*" + staff, newer: "GET /o/*" + staff + "GET /o/a" + admin},
		"a variant added":                    {older: "GET /e" + staff, newer: "GET /e" + staff + "GET /e [all=1]" + admin},
		"new, for an assigned role":          {newer: "GET /o" + handled("n", "Admin")},
		"a second route of a handler":        {older: "GET /o" + handled("m", "Staff"), newer: "GET /o" + handled("m", "Staff") + "GET /p" + handled("m", "Admin")},
	} {
		older, newer := fixture.Analyze(t, head+c.older), fixture.Analyze(t, head+c.newer)
		for whole, d := range map[bool]*analysis.Difference{true: analysis.Diff(older, newer), false: analysis.DiffEndpoints(older, newer)} {
			var got []string
			for _, change := range d.Endpoints {
				got = append(got, change.Gains...)
			}
			if gain := c.want != "" && (whole || !c.whole); d.Gains() != gain || gain && !strings.Contains(strings.Join(got, " "), c.want) {
				t.Errorf("%s, in the whole difference: %v: got %q, want %q", name, whole, got, c.want)
			}
		}
	}
}
