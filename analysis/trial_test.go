package analysis_test

import (
	"slices"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

// fixLabelled returns the brief fix with a label, among those of a rule's first finding.
func fixLabelled(t *testing.T, r *analysis.Result, rule, label string) analysis.Fix {
	t.Helper()
	f := r.Findings[slices.IndexFunc(r.Findings, func(f analysis.Finding) bool { return f.Rule == rule })]
	var labels []string
	for _, fix := range must(r.BriefFixes(t.Context(), f)) {
		if labels = append(labels, fix.Label); fix.Label == label {
			return fix
		}
	}
	t.Fatalf("%s has only the fixes %q", rule, labels)
	return analysis.Fix{}
}

func TestRemovingACallTakesFromThoseWhoReachItUnderACondition(t *testing.T) {
	r := fixture.Analyze(t, `
rolewright: 2
activation: concurrent
context: {mfa: bool}
types: {Doc: {methods: {edit: {calls: [log]}, audit: {calls: [log]}, log: {}, read: {}}}}
roles:
  Clerk: {assigned: [Doc.edit], prohibited: [Doc.log]}
  Author: {conditional: [{grant: Doc.edit, if: context.mfa}]}
  Auditor: {conditional: [{grant: Doc.audit, if: context.mfa}]}
  Reader: {assigned: [Doc.read], prohibited: [Doc.edit]}
users:
  ann: {roles: [Author]}
  bob: {roles: [Author, Auditor]}
  cy: {roles: [Author, Reader]}`)
	fix := fixLabelled(t, r, "reaches-prohibited", "Remove the call of log from Doc.edit (the code must change too)")
	same(t, "who gains and loses", directions(fix.Access), []string{"Authorfalse true", "Clerktrue false", "annfalse true"})
	holdFixesToAFreshAnalysis(t, r)
}

func TestAFixOfOneRoleCanMakeAnothersGrantPossible(t *testing.T) {
	r := fixture.Analyze(t, `
rolewright: 2
activation: concurrent
types: {Doc: {methods: {draft: {}, approve: {}, sign: {}, read: {}}}}
roles:
  Author: {assigned: [Doc.draft], conditional: [{grant: Doc.sign, if: '"Witness" in subject.roles'}]}
  Witness: {assigned: [Doc.read, Doc.approve], needs: [Doc.read]}
exclusions:
  Apart: {methods: [Doc.draft, Doc.approve], when: active}`)
	fix := fixLabelled(t, r, "excess-privilege", "Stop assigning Doc.approve to Witness")
	same(t, "resolved", graveKeys(fix.Resolved, analysis.Finding{}), []string{`condition-impossible Author grant Doc.sign if "Witness" in subject.roles`})
	holdFixesToAFreshAnalysis(t, r)
}
