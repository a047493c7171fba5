package edit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

const clinic = `rolewright: 1
types:
  Ward: {attributes: {beds: int}, methods: {open: , count: }}
  Icu: {extends: Ward, attributes: {load: int}, methods: {fill: {body: [{set: beds, from: [load]}]}}}
  Patient:
    attributes: {ward: Ward, past: "Map<Day, Ward>", warden: Warden, far: other.Ward}
    methods:
      move: {params: {to: Ward}, returns: "[]Ward"}
relationships:
  Stay: {ends: {patient: Patient, ward: Ward}, flows: {patient: [ward]}}
  Visit: {ends: {patient: Patient, guest: Patient, ward: Ward}, flows: {guest: [ward, patient]}}
roles:
  Nurse: {assigned: [Ward.*, "*.open", Patient.move], sources: {Ward.*: "a:1"}}
expect: [{role: Nurse, can: Ward.open}]
accepted: [{rule: unreached-method, subject: Ward.count, evidence: "1", reason: old}]
system:
  roles: {staff: {read: [log, operator1]}}
  subjects: {operator1: [staff], operator2: [staff]}
scenarios:
  night: [{access: read log, by: operator1}, {access: read log, by: operator2}]
`

func TestDeletingSaysWhatBecomesOfEachReference(t *testing.T) {
	for want, at := range map[string]model.Path{
		`relationships: Stay: Removed, with its rules: a relationship needs two ends.
types › Icu › extends: Ward: Removed.
types › Icu › methods › fill › body: beds ← load: Removed.
types › Patient › attributes › ward › type: Ward: Cleared. The attribute stays without a type, which generated code takes for text.
types › Patient › attributes › past › type: Map<Day, Ward>: Cleared. The attribute stays without a type, which generated code takes for text.
types › Patient › methods › move › params › to › type: Ward: Cleared. The parameter stays without a type, which generated code takes for text.
types › Patient › methods › move › returns: []Ward: Cleared. The method stays, and returns nothing in generated code.
relationships › Visit › ends: ward: Removed.
relationships › Visit › flows › guest › values: ward: Removed.
roles › Nurse › assigned: Ward.*: Removed.
expect › 0 › can: Ward.open: Removed.
accepted: unreached-method Ward.count: Removed.
roles › Nurse › assigned: *.open: Stays, and covers nothing until something else matches it.
expect: Nurse, with nothing left to expect: Removed.
`: {"types", "Ward"},
		`scenarios › night › steps: read log by operator1: Removed.
system › roles › staff › read: operator1: Stays: it is about the file of that name.
`: {"system", "subjects", "operator1"},
	} {
		dependents, err := edit.Delete(t.Context(), fixture.Analyze(t, clinic).Design.Fork(), at)
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		for _, d := range dependents {
			fmt.Fprintf(&got, "%s: %s: %s\n", d.At, d.Text, d.Outcome)
		}
		if diff := cmp.Diff(want, got.String()); diff != "" {
			t.Errorf("deleting %s:\n%s", at, diff)
		}
	}
}

// Whatever is left means what it did before, so nothing names what is gone.
func TestDeletingLeavesNothingDangling(t *testing.T) {
	eachPart(t, func(before *analysis.Result, fork *model.Design, at model.Path) {
		if _, err := edit.Delete(t.Context(), fork, at); err != nil {
			t.Fatalf("%s, %s: %v", before.Design.Name, at, err)
		}
		after, err := model.Resolve(fork)
		if err != nil || edit.Part(fork, at) != nil {
			t.Fatalf("%s, %s: still there, or %v", before.Design.Name, at, err)
		}
		if left, had := len(fork.Types)+len(fork.Roles)+len(fork.Users), len(before.Types)+len(before.Nodes)+len(before.Users); left < had-1 {
			t.Errorf("%s: deleting %s took %d types, roles and users", before.Design.Name, at, had-left)
		}
		edit.References.Each(fork, func(u *schema.Use) {
			if u.Kind == schema.Callee || u.Kind == schema.Subject || u.Kind == schema.UserOrGroup || u.Kind == schema.File || u.Kind == schema.FileAccess {
				return // these may mean several parts, a group or a file
			}
			if was, is := (edit.Resolver{Index: before.Index}).Mentions(u), (edit.Resolver{Index: after}).Mentions(u); len(was) > 0 && len(is) == 0 && u.Kind != schema.Condition {
				t.Errorf("%s: after deleting %s, %v still names %v", before.Design.Name, at, u.Path(), was)
			} else if len(is) > 0 && len(at) == 2 && is[0] == (schema.Part{Kind: schema.For[model.Design]().Field(at[0]).Part, Name: at[1]}) {
				t.Errorf("%s: %v still names %s", before.Design.Name, u.Path(), at)
			}
		})
		for _, rel := range fork.Relationships {
			if len(rel.Ends) < 2 && len(rel.Ends) < len(model.Find(before.Design.Relationships, rel.Name).Ends) {
				t.Errorf("%s: deleting %s leaves %s with %d ends", before.Design.Name, at, rel.Name, len(rel.Ends))
			}
		}
	})
}

func TestRenamingATypeReachesIntoTypeExpressions(t *testing.T) {
	d := fixture.Analyze(t, clinic).Design.Fork()
	for _, names := range [][2]string{{"Ward", "Sick bay"}, {"Sick bay", "Unit"}} {
		if _, err := edit.Rename(t.Context(), d, model.Path{"types", names[0]}, names[1], edit.Keep); err != nil {
			t.Fatal(err)
		}
	}
	patient := model.Find(d.Types, "Patient")
	got := []string{patient.Methods[0].Returns, d.Roles[0].Sources["Unit.*"]}
	for _, a := range patient.Attributes {
		got = append(got, a.Type)
	}
	if diff := cmp.Diff([]string{"[]Unit", "a:1", "Unit", "Map<Day, Unit>", "Warden", "other.Ward"}, got); diff != "" {
		t.Error(diff)
	}
}
