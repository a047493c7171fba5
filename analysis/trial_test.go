package analysis_test

import (
	"fmt"
	"slices"
	"strings"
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

func TestLiftingAProhibitionLeavesTheConditionalOnesThatItCan(t *testing.T) {
	const design = `
rolewright: 2
context: {frozen: bool}
types: {Doc: {methods: {edit: {calls: [log]}, log: {}}}}
roles:
  Staff: {kind: class, conditional: [{prohibit: Doc.log, if: context.frozen}]}
  Author: {parents: [Staff], assigned: [Doc.edit]}
`
	r := fixture.Analyze(t, design+"  Clerk: {parents: [Staff], assigned: [Doc.edit], prohibited: [Doc.log]}")
	fix := fixLabelled(t, r, "reaches-prohibited", "Stop prohibiting Doc.log on Clerk")
	same(t, "who gains and loses", directions(fix.Access), []string{"Clerktrue false"})

	r = fixture.Analyze(t, design+"  Clerk: {parents: [Staff], conditional: [{grant: Doc.edit, if: context.frozen}], prohibited: [Doc.log]}")
	fixLabelled(t, r, "condition-impossible", "Stop prohibiting Doc.log on Clerk and Doc.log on Staff if context.frozen")
}

func TestAFixSaysThatItCutsAConditionalGrantToo(t *testing.T) {
	r := fixture.Analyze(t, `
rolewright: 2
context: {mfa: bool}
types: {Doc: {methods: {read: {}, edit: {}}}}
roles: {Clerk: {assigned: [Doc.*], conditional: [{grant: Doc.edit, if: context.mfa}], needs: [Doc.read]}}`)
	fixLabelled(t, r, "excess-privilege", "Stop assigning Doc.edit to Clerk, with or without a condition")
}

func TestAUserWhoIsAllowedNothingEitherWayGainsNothing(t *testing.T) {
	r := fixture.Analyze(t, `
rolewright: 2
activation: concurrent
types: {Doc: {methods: {sign: {}}}}
roles:
  Author: {conditional: [{grant: Doc.sign, if: '"Witness" in subject.roles'}]}
  Witness: {prohibited: [Doc.sign]}
users: {ann: {roles: [Author, Witness]}}`)
	for _, label := range []string{"Take Witness from ann", "Let ann play one role at a time"} {
		same(t, label, directions(fixLabelled(t, r, "roles-conflict", label).Access), nil)
	}
}

func TestAFixLiftsOnlyTheConditionalProhibitionsThatItMustAndNamesThemAll(t *testing.T) {
	r := fixture.Analyze(t, `
rolewright: 2
context: {mfa: bool, frozen: bool, n: int}
types: {Doc: {methods: {read: {}, edit: {}}}}
roles:
  Clerk:
    assigned: [Doc.read]
    conditional:
      - {grant: Doc.edit, if: context.n > 9}
      - {prohibit: Doc.*, if: "!context.mfa"}
      - {prohibit: Doc.edit, if: context.n > 1}
      - {prohibit: Doc.edit, if: context.n > 2}
      - {prohibit: Doc.edit, if: context.n > 3}
      - {prohibit: Doc.edit, if: context.frozen}
      - {prohibit: Doc.edit, if: context.n > 4}
      - {prohibit: Doc.edit, if: context.n > 5}`)
	const on = "Doc.edit on Clerk if context.n > "
	fix := fixLabelled(t, r, "condition-impossible", "Stop prohibiting "+on+"1, "+on+"2, "+on+"3, "+on+"4 and "+on+"5")
	var left []string
	for _, entry := range fix.Apply(r.Design).Roles[0].Conditional {
		left = append(left, entry.If)
	}
	same(t, "conditions left", left, []string{"context.n > 9", "!context.mfa", "context.frozen"})
	fixLabelled(t, r, "condition-impossible", "Remove the conditional grant of Doc.edit from Clerk (if context.n > 9)")
}

func TestLeavingAMethodUnassignedHidesNoOtherLift(t *testing.T) {
	r := fixture.Analyze(t, `
rolewright: 1
activation: concurrent
types: {Doc: {methods: {read: {}, edit: {}}}}
roles:
  Author: {assigned: [Doc.edit]}
  Guest: {prohibited: [Doc.edit, Doc.*]}
users: {ann: {roles: [Author, Guest]}}`)
	fixLabelled(t, r, "roles-conflict", "Stop prohibiting Doc.edit on Guest and Doc.* on Guest")
}

func TestAFixAmongManyConditionalProhibitionsIsLeastOrSaysThatItMayNotBe(t *testing.T) {
	for prohibitions, least := range map[int]bool{20: true, 50: true, 90: false} {
		var entries, needed []string
		for i := range prohibitions {
			if entries = append(entries, fmt.Sprintf("{prohibit: Doc.edit, if: context.n == %d}", i)); i%2 == 0 {
				needed = append(needed, fmt.Sprint("context.n == ", i))
			}
		}
		r := fixture.Analyze(t, `
rolewright: 2
context: {n: int}
types: {Doc: {methods: {edit: {}}}}
roles: {Clerk: {assigned: Doc.edit, conditional: [`+strings.Join(entries, ", ")+`]}}
expect: [{role: Clerk, can: Doc.edit, if: '`+strings.Join(needed, " || ")+`'}]`)
		label := must(r.Fixes(t.Context(), r.Findings[slices.IndexFunc(r.Findings, analysis.Finding.Fails)]))[0].Label
		same(t, fmt.Sprint("lifting no more than it must among ", prohibitions), strings.Count(label, " if ") == len(needed), least)
		same(t, "a warning in the label", strings.HasSuffix(label, "(fewer may do)"), !least)
	}
}
