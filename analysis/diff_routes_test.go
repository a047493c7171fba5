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
types: {T: {attributes: {pin: int}, methods: {m: , n: , wrap: {calls: T.n}}}}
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
		"removed under a public route":     {"GET /o/*" + open + "GET /o/admin" + admin, "GET /o/*" + open, "A request such as GET /o/admin now goes to GET /o/*, and not to GET /o/admin. Anybody", false},
		"removed where two overlapped":     {"GET /{k}/new" + admin + "GET /o/{id}" + staff, "GET /o/{id}" + staff, "now goes to GET /o/{id},", false},
		"a variant removed":                {"GET /e" + staff + "GET /e [all=1]" + admin, "GET /e" + staff, "now goes to GET /e,", false},
		"added under a stricter route":     {"ANY /o/*" + admin, "ANY /o/*" + admin + "GET /o/list" + staff, "and not to ANY /o/*. It no longer asks for Admin.", false},
		"moved from under a public one":    {"GET /o/*" + open + "GET /o/a" + handled("m", "Admin"), "GET /o/*" + open + "GET /p/a" + handled("m", "Admin"), "now goes to GET /o/*,", false},
		"a wider path":                     {"GET /o/docs" + handled("m", "Staff"), "GET /o/*" + handled("m", "Staff"), "more requests, such as GET /o/xxx.", false},
		"any method, under a stricter GET": {"GET /o/*" + admin + "ANY /*" + staff, "GET /o/*" + admin + "ANY /*" + staff + "ANY /o/a" + staff, "such as GET /o/a now goes to ANY /o/a", false},
		"removed with ** in the middle":    {"GET /f/**/*.key" + admin + "GET /f/pub/*" + open, "GET /f/pub/*" + open, "such as GET /f/pub/xxx.key", false},
		"removed beside a last slash":      {"GET /o" + admin + "GET /o/" + open, "GET /o/" + open, "such as GET /o/ now", false},
		"removed beside another case":      {"GET /Admin" + admin + "GET /admin" + staff, "GET /admin" + staff, "such as GET /admin now", false},
		"HEAD removed":                     {"HEAD /f/*" + admin + "GET /f/*" + open, "GET /f/*" + open, "such as HEAD /f/xxx", false},
		"removed beside an expression":     {"GET /o/all" + admin + "GET /o/{id:[0-9]+}" + admin + "GET /*" + open, "GET /o/{id:[0-9]+}" + admin + "GET /*" + open, "goes to GET /*", false},
		"an expression widened":            {"GET /o/*" + admin + "GET /o/{id:[0-9]+}" + staff, "GET /o/*" + admin + "GET /o/{id}" + staff, "such as GET /o/xxx", false},
		"an expression added":              {"GET /*" + open + "GET /o/{id}" + admin, "GET /*" + open + "GET /o/{id:[a-z0-9]+}" + admin, "such as GET /o/0- now goes to GET /*", false},
		"an expression narrowed":           {"GET /*" + open + "GET /o/{id:[0-9a-f]+}" + admin, "GET /*" + open + "GET /o/{id:[0-9]+}" + admin, "such as GET /o/a now", false},
		"one more alternative":             {"GET /f/*" + admin + "GET /f/{n:png|jpg}" + open, "GET /f/*" + admin + "GET /f/{n:png|jpg|pdf}" + open, "such as GET /f/pdf now", false},
		"one more, with no other route":    {"GET /f/{n:png|jpg}" + open, "GET /f/{n:png|jpg|pdf}" + open, "more requests, such as GET /f/pdf.", false},
		"narrowed after **":                {"GET /*" + open + "GET /f/**/{n:a|b}/k" + admin, "GET /*" + open + "GET /f/**/{n:a}/k" + admin, "/b/k now goes to GET /*", false},
		"the shortest text has a route":    {"GET /*" + open + "GET /o/b" + admin + "GET /o/{n:[a-c]}" + admin, "GET /*" + open + "GET /o/b" + admin + "GET /o/{n:a}" + admin, "such as GET /o/c now", false},
		"another's handler":                {"GET /o" + handled("m", "Staff") + "GET /p" + handled("n", "Admin"), "GET /o" + handled("n", "Staff") + "GET /p" + handled("n", "Admin"), "It now runs T.n in place of T.m, and asks for Staff.", false},
		"another handler, for anybody":     {"GET /o: {handler: T.m, public: true}", "GET /o: {handler: T.n, public: true}", "It now runs T.n", false},
		"a first handler":                  {"GET /o" + open, "GET /o: {handler: T.n, public: true}", "It now runs T.n, and", false},
		"more methods":                     {"GET /o" + handled("m", "Staff"), "ANY /o" + handled("m", "Staff"), "such as DELETE /o.", false},
		"a handler for all other paths":    {"GET /o" + handled("m", "Staff"), "GET /o" + handled("m", "Staff") + "ANY /*" + handled("m", "Staff"), "It is new", true},
		"new data under a public route":    {"GET /*" + open, "GET /*" + open + "GET /pin: {public: true, returns: T.pin}", "It is new, and anybody", false},
		"new, for an unassigned role":      {"", "GET /o" + handled("n", "Staff"), "It is new, and asks for Staff.", true},
		"new, with no handler":             {"", "GET /o" + admin, "It is new, and asks for Admin.", true},

		"removed under a route as strict":    {older: "GET /o/*" + admin + "GET /o/list" + staff, newer: "GET /o/*" + admin},
		"removed, and the nearest is strict": {older: "GET /*" + open + "GET /o/*" + admin + "GET /o/a" + admin, newer: "GET /*" + open + "GET /o/*" + admin},
		"removed above a weaker route":       {older: "GET /o/*" + admin + "GET /o/list" + open, newer: "GET /o/list" + open},
		"removed beside another method":      {older: "GET /o/*" + open + "PUT /o/a" + admin, newer: "GET /o/*" + open},
		"removed beside another verb":        {older: "POST /o/{n}:get" + staff + "POST /o/{n}:drop" + admin, newer: "POST /o/{n}:get" + staff},
		"a public route narrowed":            {older: "GET /static/*" + open, newer: "GET /static/css/*" + open},
		"an expression respelt":              {older: "GET /*" + open + "GET /o/{id:[0-9]+}" + admin, newer: "GET /*" + open + `GET /o/{id:\d\d*}` + admin},
		"a guarded expression widened":       {older: "GET /*" + open + "GET /o/{id:[0-9]+}" + admin, newer: "GET /*" + open + "GET /o/{id:[0-9a-f]+}" + admin},
		"an expression split in two":         {older: "GET /*" + open + "GET /o/{n:a|b}" + admin, newer: "GET /*" + open + "GET /o/{n:a}" + admin + "GET /o/b" + admin},
		"a handler that its role is allowed": {older: "GET /o" + handled("m", "Admin"), newer: "GET /o" + handled("n", "Admin")},
		"a handler that they could get to":   {older: "GET /o" + handled("m", "Staff") + "GET /p" + handled("n", "Staff"), newer: "GET /o" + handled("n", "Staff") + "GET /p" + handled("n", "Staff")},
		"a handler that the old one called":  {older: "GET /o" + handled("wrap", "Staff"), newer: "GET /o" + handled("n", "Staff")},
		"a handler found in the code":        {older: "GET /o: {source: 'a.go:1', public: true}", newer: "GET /o: {source: 'a.go:1', handler: T.n, public: true}"},
		"removed above a public extension":   {older: "GET /o/*" + admin + "GET /o/{n}.json" + open, newer: "GET /o/{n}.json" + open},
		"HEAD added":                         {older: "GET /o" + open, newer: "GET /o" + open + "HEAD /o" + open},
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

func TestAUserGainsANewRouteThatTakesOverFromAWiderOne(t *testing.T) {
	const older = "rolewright: 2\nroles: {A: {}, B: {}}\nusers: {u: {roles: [A]}}\nendpoints: {GET /*: {guards: [{roles: B}]}}"
	narrowed := strings.Replace(older, "GET /*", "GET /b", 1)
	gains := func(newer string) bool {
		return analysis.Diff(fixture.Analyze(t, older), fixture.Analyze(t, newer)).Gains()
	}
	same(t, "with the same roles", gains(narrowed), false)
	same(t, "with a role that passes", gains(strings.Replace(narrowed, "[A]", "[A, B]", 1)), true)
}

// An importer assigns each handler to the roles that pass its guards, so the newer assignment excuses nothing.
func TestAnotherHandlerIsAGainThoughItsAssignmentMovesWithIt(t *testing.T) {
	const older = "rolewright: 2\ntypes: {T: {methods: {m: , n: }}}\nroles: {A: {assigned: T.m}}\nendpoints: {GET /o: {handler: T.m, guards: [{roles: A}]}}"
	gains := analysis.DiffEndpoints(fixture.Analyze(t, older), fixture.Analyze(t, strings.ReplaceAll(older, "T.m", "T.n"))).Gains()
	same(t, "a gain", gains, true)
}
