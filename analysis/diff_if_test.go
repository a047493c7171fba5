package analysis_test

import (
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

const ownDocuments = `rolewright: 2
activation: concurrent
subject: {level: int}
types:
  Doc:
    attributes: {owner: string, level: int, body: string}
    methods:
      read: {reads: [body]}
      edit: {writes: [body], calls: [log]}
      log: {private: true}
      peek: {reads: [level]}
      sign:
  Box:
    attributes: {owner: string}
    methods:
      list: {reads: [owner]}
roles:
  Author:
    conditional:
      - {grant: Doc.read, if: resource.owner == subject.id}
      - {grant: Doc.edit, if: resource.owner == subject.id}
      - {grant: Box.list, if: resource.owner == subject.id}
      - {grant: Doc.peek, if: resource.level <= subject.level}
      - {grant: Doc.sign, if: '"Witness" in subject.roles'}
  Witness:
  Auditor:
exclusions:
  Apart: {roles: [Author, Auditor], when: active}
users:
  ann: {roles: [Author], attributes: {level: 3}}
`

func TestDiffTellsTheTestedObjectFromOthers(t *testing.T) {
	older := fixture.Analyze(t, ownDocuments)
	for _, c := range []struct {
		name, old, new string
		gains          bool
	}{
		{"a read of any object", "reads: [body]", "reads: [Doc.body]", true},
		{"a write of any object", "writes: [body]", "writes: [Doc.body]", true},
		{"a call on any object", "calls: [log]", "calls: [log, Doc.read]", true},
		{"the same words about another type", "reads: [owner]", "reads: [owner], calls: [Doc.read]", true},
		{"a call on the receiver, under the same condition", "calls: [log]", "calls: [log, read]", false},
		{"a role that cannot be active too", `in subject.roles'`, `in subject.roles || "Auditor" in subject.roles'`, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			newer := fixture.Analyze(t, strings.Replace(ownDocuments, c.old, c.new, 1))
			diff := analysis.Diff(older, newer)
			same(t, "gains", diff.Gains(), c.gains)
			same(t, "the user gains", len(diff.Users) > 0 && diff.Users[0].Gains(), c.gains)
			same(t, "undoing it gains", analysis.Diff(newer, older).Gains(), false)
		})
	}
}

func TestAUsersAttributeShowsBothWaysInDiff(t *testing.T) {
	given, open := fixture.Analyze(t, ownDocuments), fixture.Analyze(t, strings.Replace(ownDocuments, ", attributes: {level: 3}", "", 1))
	for _, sides := range [][2]*analysis.Result{{given, open}, {open, given}} {
		change := analysis.Diff(sides[0], sides[1]).Users[0].Conditions[0]
		for allowing, example := range []*analysis.Request{change.LostExample, change.Example} {
			if example == nil || !must(sides[allowing].Decide(example)).Allowed || must(sides[1-allowing].Decide(example)).Allowed {
				t.Errorf("%+v is not shown by %v", change, example)
			}
		}
	}
}

func TestAUsersConditionsAreShownWithoutNeedlessTests(t *testing.T) {
	r := fixture.Analyze(t, `rolewright: 2
activation: concurrent
subject: {org: string}
context: {mfa: bool}
types: {Doc: {attributes: {org: string}, methods: {read: }}}
roles:
  Member: {assigned: [Doc.read], conditional: [{prohibit: Doc.read, if: resource.org != subject.org}]}
  Lead: {parents: [Member]}
  Guest: {assigned: [Doc.read]}
users:
  ann: {roles: [Member], conditional: [{role: Lead, if: context.mfa}]}
  bob: {attributes: {org: a}, conditional: [{role: Guest, if: context.mfa || subject.org == "b"}]}
`)
	for user, want := range map[string]string{"ann": "the Doc's org is the user's org", "bob": "the request's mfa is true"} {
		same(t, user, must(r.Can(analysis.User(user))).Conditional[0].When, want)
	}
}

func TestAPreviewTellsTheTestedObjectFromOthers(t *testing.T) {
	older := fixture.Analyze(t, ownDocuments)
	fork := older.Design.Fork()
	model.Edit(fork.Types, "Doc").Methods[0].Reads = []string{"Doc.body"}
	diff := analysis.Diff(older, must(older.Update(t.Context(), fork)))
	same(t, "the role and the user gain", len(diff.Roles) == 1 && diff.Roles[0].Gains() && len(diff.Users) == 1 && diff.Users[0].Gains(), true)
}

func TestALooserExclusionWidensAGrantThatTestsRoles(t *testing.T) {
	const design = `rolewright: 2
activation: concurrent
types: {Order: {attributes: {state: string}, methods: {approve: {writes: [state]}}}}
roles:
  Buyer: {conditional: [{grant: Order.approve, if: '"Auditor" in subject.roles'}]}
  Auditor:
`
	apart := fixture.Analyze(t, design+"exclusions: {apart: {roles: [Buyer, Auditor], when: active}}")
	together := fixture.Analyze(t, design)
	diff := analysis.Diff(apart, together)
	if len(diff.Roles) != 1 || diff.Roles[0].Name != "Buyer" || !diff.Gains() || !analysis.GainsAccess(apart, together) || analysis.GainsAccess(together, apart) {
		t.Errorf("without the exclusion, the roles differ by %+v", diff.Roles)
	}
}
