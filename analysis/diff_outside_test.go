package analysis_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

func TestRemovingAUserIsAGainWhereARequestCanThenClaimMore(t *testing.T) {
	const (
		two      = `{A: {assigned: Doc.edit}, B: {assigned: Doc.read}}`
		nested   = `{A: {parents: B, assigned: Doc.edit}, B: {assigned: Doc.read}}`
		vip      = `{A: {conditional: [{grant: Doc.edit, if: subject.vip}]}}`
		blocking = `{A: {assigned: Doc.edit}, B: {prohibited: Doc.edit}}`
	)
	for name, c := range map[string]struct {
		roles, user string
		gains       bool
	}{
		"another role":             {two, `{roles: B}`, true},
		"a role above":             {nested, `{roles: B}`, true},
		"an attribute":             {vip, `{roles: A, attributes: {vip: false}}`, true},
		"a conditional role":       {two, `{roles: B, conditional: [{role: A, if: subject.vip}]}`, true},
		"roles together":           {two, `{roles: [A, B], activation: single}`, true},
		"a prohibition left out":   {blocking, `{roles: [A, B]}`, true},
		"a role that a grant asks": {`{A: {conditional: [{grant: Doc.edit, if: '"B" in subject.roles'}]}, B: {}}`, `{roles: A}`, true},
		"every role":               {two, `{roles: [A, B]}`, false},
		"the highest role":         {nested, `{roles: A}`, false},
		"no attribute":             {vip, `{roles: A}`, false},
	} {
		t.Run(name, func(t *testing.T) {
			gains := func(outside string) bool {
				design := "rolewright: 2\nactivation: concurrent\nsubject: {vip: bool}\ntypes: {Doc: {methods: {read: {}, edit: {}}}}\nroles: " + c.roles + outside
				d := analysis.Diff(fixture.Analyze(t, design+"\nusers: {ann: "+c.user+"}"), fixture.Analyze(t, design))
				return slices.ContainsFunc(d.Users, func(user analysis.Change) bool { return user.Gains() })
			}
			same(t, "with outside users", gains("\noutside_users: true"), c.gains)
			same(t, "without", gains(""), false)
		})
	}
}

// An outside user's request names its roles, and may go on naming one that the design has dropped.
func TestAChangeOfRolesThatOnlyOutsideUsersMeetIsAGain(t *testing.T) {
	const (
		clerk     = `Clerk: {assigned: Pay.send}`
		inKP      = `roles: {` + clerk + `, Temp: {conditional: [{prohibit: Pay.send, if: context.country == "KP"}]}}`
		inIR      = `roles: {` + clerk + `, Temp: {conditional: [{prohibit: Pay.send, if: context.country == "IR"}]}}`
		barred    = `roles: {` + clerk + `, Temp: {prohibited: Pay.send}}`
		alone     = `roles: {` + clerk + `}`
		idle      = `roles: {` + clerk + `, Temp: {}}`
		class     = `roles: {` + clerk + `, Temp: {kind: class, prohibited: Pay.send}}`
		excluded  = idle + "\nexclusions: {apart: {roles: [Clerk, Temp]}}"
		endpoint  = "\nendpoints: {POST /pay: {handler: Pay.send, guards: [{roles: [Admin]}]}}"
		signIn    = "\nendpoints: {GET /me: {guards: [{admits: signed-in}]}}"
		suspended = `roles: {Admin: {}, Temp: {prohibited: Pay.send}}` + endpoint
	)
	for name, c := range map[string]struct {
		older, newer string
		gains        bool
	}{
		"another condition":              {inKP, inIR, true},
		"a stricter prohibition":         {inKP, barred, false},
		"a role with a prohibition":      {barred, alone, true},
		"one with a conditional one":     {inKP, alone, true},
		"a role that becomes a class":    {barred, class, true},
		"a role in an exclusion":         {excluded, alone, true},
		"a role that bars an endpoint":   {suspended, `roles: {Admin: {}}` + endpoint, true},
		"one that bars it sometimes":     {strings.Replace(suspended, "prohibited: Pay.send", `conditional: [{prohibit: Pay.send, if: context.country == "KP"}]`, 1), `roles: {Admin: {}}` + endpoint, true},
		"a class that becomes a role":    {`roles: {Clerk: {kind: class, assigned: Pay.send}}`, alone, true},
		"a new role that passes a guard": {`roles: {Admin: {}}` + endpoint, `roles: {Admin: {}, Root: {parents: Admin}}` + endpoint, true},
		"one that passes a sign-in":      {alone + signIn, idle + signIn, true},
		"a role that did nothing":        {idle, alone, false},
		"a new role with a prohibition":  {alone, barred, false},
		"a new role in an exclusion":     {alone, excluded, false},
	} {
		t.Run(name, func(t *testing.T) {
			gains := func(outside string) bool {
				start := "rolewright: 2\nactivation: concurrent\ncontext: {country: string}\ntypes: {Pay: {methods: {send: {}}}}\n" + outside
				older, newer := fixture.Analyze(t, start+c.older), fixture.Analyze(t, start+c.newer)
				same(t, "the brief answer", analysis.GainsAccess(older, newer), analysis.Diff(older, newer).Gains())
				return analysis.GainsAccess(older, newer)
			}
			same(t, "with outside users", gains("outside_users: true\n"), c.gains)
			same(t, "without", gains(""), false)
		})
	}
}
