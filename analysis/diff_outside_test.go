package analysis_test

import (
	"slices"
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
