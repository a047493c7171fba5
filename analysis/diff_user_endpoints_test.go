package analysis_test

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestAUserGainsAnEndpointByPassingItsGuards(t *testing.T) {
	const design = `
rolewright: 2
activation: concurrent
context: {mfa: bool}
subject: {new: bool}
types: {Pay: {methods: {view: {}, wipe: {}, send: {}, note: {}}}}
roles:
  Clerk: {assigned: [Pay.view, Pay.send]}
  Signer: {assigned: [Pay.send]}
  Admin: {}
  Owner: {}
  Muted: {prohibited: [Pay.note]}
  Watched: {conditional: [{prohibit: Pay.wipe, if: subject.new}]}
  Suspended: {prohibited: [Pay.wipe]}
endpoints:
  POST /note: {handler: Pay.note, guards: [{admits: signed-in}]}
  POST /own: {guards: [{admits: owner}, {roles: [Owner], when: the payment is large}]}
  GET /view: {handler: Pay.view, guards: [{roles: [Clerk]}]}
  POST /wipe: {handler: Pay.wipe, guards: [{roles: [Admin]}]}
  POST /send: {handler: Pay.send, guards: [{roles: [Clerk]}, {roles: [Signer]}]}
`
	bob := func(user string) string { return "users: {bob: {" + user + "}}\n" }
	const outside, sometimes = "outside_users: true\n", "conditional: [{role: Admin, if: context.mfa}]"
	for name, c := range map[string]struct {
		older, newer string
		gained       []string
	}{
		"a role that is assigned nothing":       {bob("roles: Clerk"), bob("roles: [Clerk, Admin]"), []string{"POST /wipe"}},
		"the second of two roles":               {bob("roles: Clerk"), bob("roles: [Clerk, Signer]"), []string{"POST /send"}},
		"two roles at once":                     {bob("roles: [Clerk, Signer], activation: single"), bob("roles: [Clerk, Signer]"), []string{"POST /send"}},
		"no longer a role that blocks":          {bob("roles: [Admin, Suspended]"), bob("roles: Admin"), []string{"POST /wipe"}},
		"a role that is no longer barred":       {bob("roles: Admin, prohibited: Admin"), bob("roles: Admin"), []string{"POST /note", "POST /own", "POST /wipe"}},
		"a role under a condition":              {bob("roles: Clerk"), bob("roles: Clerk, " + sometimes), nil},
		"no longer a conditional prohibition":   {bob("roles: [Admin, Watched]"), bob("roles: Admin"), []string{"POST /wipe"}},
		"an attribute that a prohibition tests": {bob("roles: [Admin, Watched], attributes: {new: true}"), bob("roles: [Admin, Watched], attributes: {new: false}"), []string{"POST /wipe"}},
		"a blocking role in fewer requests":     {bob("roles: Admin, conditional: [{role: Suspended, if: context.mfa}]"), bob("roles: Admin, conditional: [{role: Suspended, if: context.mfa && subject.new}]"), []string{"POST /wipe"}},
		"no longer blocked when signed in":      {bob("roles: [Clerk, Muted]"), bob("roles: Clerk"), []string{"POST /note"}},
		"one of two guards that are left open":  {bob("roles: Clerk"), bob("roles: [Clerk, Owner]"), []string{"POST /own"}},
		"a role without its condition":          {bob(sometimes), bob("roles: Admin"), []string{"POST /wipe"}},
		"a new user":                            {"", bob("roles: Admin"), []string{"POST /note", "POST /own", "POST /wipe"}},
		"a user who is now an outside user":     {outside + bob("roles: [Clerk, Signer]"), outside, []string{"POST /own", "POST /wipe"}},
		"a role beside one that blocks":         {bob("roles: Suspended"), bob("roles: [Suspended, Admin]"), nil},
		"a role whose operations say it all":    {bob("roles: Admin"), bob("roles: [Admin, Clerk]"), nil},
	} {
		t.Run(name, func(t *testing.T) {
			older, newer := fixture.Analyze(t, design+c.older), fixture.Analyze(t, design+c.newer)
			listed := func(d *analysis.Difference, side func(analysis.Detail) analysis.Names) (names []string) {
				for _, user := range d.Users {
					for _, detail := range user.Details {
						if detail.Kind == "endpoint" && !side(detail).Empty() {
							names = append(names, side(detail).Sorted()...)
						}
					}
				}
				return names
			}
			same(t, "gained", listed(analysis.Diff(older, newer), func(d analysis.Detail) analysis.Names { return d.Gained }), c.gained)
			if c.gained != nil {
				same(t, "the gate fails", analysis.GainsAccess(older, newer), true)
			}
			if c.newer != outside {
				same(t, "lost the other way", listed(analysis.Diff(newer, older), func(d analysis.Detail) analysis.Names { return d.Lost }), c.gained)
			}
		})
	}
}

func TestTwoEndpointsInOneSessionAreAGainWhereEachNeededItsOwn(t *testing.T) {
	const apart = `rolewright: 2
activation: concurrent
types: {Bill: {methods: {enter: , approve: }}}
roles: {Clerk: {}, Boss: {}, Guest: {}}
exclusions: {Duties: {roles: [Clerk, Boss], when: active}, Idle: {roles: [Clerk, Guest], when: active}}
users: {ann: {roles: [Clerk, Boss]}, bob: {roles: [Clerk, Guest]}}
endpoints:
  POST /bills: {handler: Bill.enter, guards: [{roles: Clerk}]}
  POST /approvals: {handler: Bill.approve, guards: [{roles: Boss}]}
`
	together := strings.Replace(apart, "Duties: {roles: [Clerk, Boss], when: active}, ", "", 1)
	for name, c := range map[string]struct {
		older, newer string
		gains        bool
	}{
		"the exclusion is lifted":       {apart, together, true},
		"activation becomes concurrent": {strings.Replace(together, "activation: concurrent", "activation: single", 1), together, true},
		"the exclusion is added":        {together, apart, false},
		"one of an idle role is lifted": {apart, strings.Replace(apart, ", Idle: {roles: [Clerk, Guest], when: active}", "", 1), false},
	} {
		if got := analysis.Diff(fixture.Analyze(t, c.older), fixture.Analyze(t, c.newer)).Gains(); got != c.gains {
			t.Errorf("%s: gains is %v", name, got)
		}
	}
}
