package report

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

const clinic = `rolewright: 1
activation: concurrent
system:
  roles: {program: {read: [notes.db]}, operator: {execute: [app]}}
  subjects: {app: [program], olga: [operator]}
types:
  Patient:
    attributes: {chart: string}
    methods: {get: {body: [{return: [chart]}]}, admit: {}, bill: {}}
  Doctor:
    attributes: {notes: string}
    methods:
      review: {params: {whom: Patient}, body: [{set: notes, call: whom.get}]}
      post: {calls: []}
relationships:
  Treats:
    ends: {doctor: Doctor, patient: {type: Patient, groups: "0..1"}}
    flows: {doctor: [patient]}
    invokes: {doctor.review: [patient.get]}
    labels: {patient.chart: {readers: [patient.get, doctor.review]}}
roles:
  Nurse: {assigned: Patient.admit, prohibited: Doctor.review}
  Senior: {parents: Nurse, public: false}
  Clerk: {assigned: Patient.bill, conditional: [{grant: Doctor.post, when: mine}]}
exclusions: {Apart: {roles: [Nurse, Clerk], when: active}}
users:
  ann: {roles: [Senior]}
  bob: {roles: [Nurse, Clerk]}
tools: {Desk: {uses: Patient.admit}}
`

func written(t *testing.T, format Format, r Report) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, format, r); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestDiffShowsEveryKindOfChange(t *testing.T) {
	const gain, noGain = true, false
	for _, c := range []struct {
		old, new, want string
		gains          bool
	}{
		{"read: [notes.db]", "read: [notes.db, dump.core]", "file role program; + read-file dump.core; file subject app; + read-file dump.core", gain},
		{"olga: [operator]", "olga: []", "file subject olga; - execute-file app", noGain},
		{"[patient.get, doctor.review]", "[patient.get]", "relationship Treats; - reader patient.chart: doctor.review", noGain},
		{"doctor.review]}}", "doctor.review], writers: [doctor.post]}}", "relationship Treats; + writer patient.chart: doctor.post", gain},
		{"labels: {", "labels: {doctor.notes: {readers: [doctor.review]}, ", "relationship Treats; + label doctor.notes; + reader doctor.notes: doctor.review; " +
			"- reader doctor.notes: any method; - writer doctor.notes: any method", noGain},
		{"labels: {patient.chart: {readers: [patient.get, doctor.review]}}", "", "relationship Treats; + reader patient.chart: any method; + writer patient.chart: any method; " +
			"- label patient.chart; - reader patient.chart: doctor.review; - reader patient.chart: patient.get", gain},
		{"    labels:", "    results: {patient.get: [doctor.review]}\n    labels:", "relationship Treats; + result-reader patient.get: doctor.review; - result-reader patient.get: any method", noGain},
		{"{doctor: [patient]}", "{doctor: [patient], patient: [doctor]}", "relationship Treats; + flow patient → doctor", gain},
		{"{doctor.review: [patient.get]}", "{doctor.review: []}", "relationship Treats; - call doctor.review → patient.get", noGain},
		{`"0..1"`, `"0..2"`, "relationship Treats; + groups patient: 0..2; - groups patient: 0..1", gain},
		{"call: whom.get}", "call: whom.get, release: audited}", "method Doctor.review; + body 1. notes ← release whom.get(); - body 1. notes ← whom.get()", gain},
		{", prohibited: Doctor.review", "", "role Nurse; - prohibition Doctor.review; role Senior; - prohibition Doctor.review", noGain},
		{"[Senior]", "[Senior, Nurse]", "user ann; + role Nurse", noGain},
		{"[Senior]", "[Senior], prohibited: Clerk", "user ann; + prohibited-role Clerk", noGain},
		{"when: active", "when: active, at_most: 2", "user bob; - exclusion at most 1 of Clerk, Nurse", gain},
		{"activation: concurrent", "", "user bob; - activation concurrent; - exclusion at most 1 of Clerk, Nurse", noGain},
		{"public: false", "public: true", "role Senior; + public anybody", gain},
		{"uses: Patient.admit", "uses: [Patient.admit, Patient.bill]", "tool Desk; + use Patient.bill", gain},
		{"post: {calls: []}", "post: {writes: notes}", "role Clerk; + conditional-write Doctor.notes when mine; user bob; + conditional-write Doctor.notes when mine", gain},
		{"bill: {}", "bill: {description: Sends the bill.}", "Nobody's access differs.", noGain},
	} {
		d := analysis.Diff(fixture.Analyze(t, clinic), fixture.Analyze(t, strings.Replace(clinic, c.old, c.new, 1)))
		text := written(t, Text, Diff{Difference: d})
		if got := strings.Join(strings.Fields(strings.ReplaceAll(strings.TrimSpace(text), "\n", "; ")), " "); got != c.want || d.Gains() != c.gains {
			t.Errorf("%q to %q: gains is %v, and the difference is\n%s\nwant\n%s", c.old, c.new, d.Gains(), got, c.want)
		}
		if verdict := (Diff{Difference: d}).NewAccess(); (verdict != "") != c.gains || strings.Contains(verdict, "()") {
			t.Errorf("%q to %q: the new access is %q", c.old, c.new, verdict)
		}
		encoded := written(t, JSON, Diff{Difference: d})
		for _, change := range KindedChanges(d) {
			for _, line := range ChangeLines(change.Change) {
				if line.Label == line.Kind || !strings.Contains(encoded, line.Names.Sorted()[0]) {
					t.Errorf("%q to %q: %s has no label, or is not in the JSON", c.old, c.new, line.Kind)
				}
			}
		}
		if _, err := json.Marshal(Diff{Difference: d}.JSON()); err != nil || !json.Valid([]byte(encoded)) {
			t.Errorf("%q to %q: %v\n%s", c.old, c.new, err, encoded)
		}
		if summary := SideEffects(analysis.Fix{Access: d}); (summary == "no change of access") != d.Empty() {
			t.Errorf("%q to %q is summed up as %q", c.old, c.new, summary)
		}
	}
}
