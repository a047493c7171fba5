package endpoints

import (
	"testing"

	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

// An enforcer lets the roles of a check pass, whatever else it admits.
func TestAMeaningThatAdmitsNoRolesTakesNoneFromArguments(t *testing.T) {
	for _, admits := range []string{"nobody", "signed-in"} {
		for _, role := range []string{"admin", "guest"} {
			rows := Table(policy.Of(fixture.Analyze(t, `rolewright: 2
roles: {admin: , guest: {public: true}}
endpoints: {GET /a: {guards: [{name: check, admits: unknown, roles: `+role+`}]}}
guards: {check: {admits: `+admits+`, arguments: any}}`)))
			if checks := rows[0].Checks; len(checks) != 1 || checks[0].Admits != admits || len(checks[0].Roles) > 0 {
				t.Errorf("a guard that admits %s, with the argument %s, gives %+v", admits, role, checks)
			}
		}
	}
}
