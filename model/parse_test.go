package model_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/rolewright/rolewright/examples"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/model"
)

func parse(t testing.TB, text string) *model.Design {
	t.Helper()
	d, err := model.Parse("d.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v\nin\n%.2000s", err, text)
	}
	return d.Clone()
}

func marshal(t testing.TB, d *model.Design) string {
	t.Helper()
	text, err := model.Marshal(d)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestRefusals(t *testing.T) {
	const head = "rolewright: 1\ntypes: {Doc: {attributes: {text: string}, methods: {view: {}, log: {private: true}}}}\n"
	bomb := "rolewright: 1\na0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for _, c := range [][2]string{
		{"", `1: the file is empty; a design starts with "rolewright: 1"`},
		{"- a", `1: this is not a design; a design starts with "rolewright: 1"`},
		{"name: x", `1:1: a design starts with its format version: "rolewright: 1"`},
		{"rolewright: 3\nfuture: {}", "1:13: this design has format version 3, and this release reads up to 2; upgrade Rolewright"},
		{"rolewright: one", `1:13: expected a whole number, found "one"`},
		{"rolewright: 1\n---\nrolewright: 1", "3: a second YAML document starts here, and a design is one document"},
		{"Our design\nrolewright: 1", "1:1: this line is not a key with a value; if it is a title, start it with #"},
		{"```yaml\nrolewright: 1\n```", "1:1: this line is a Markdown code fence; remove it"},
		{"// ours\n{\"rolewright\": 1}", "1:1: YAML and JSON have no such comments; in YAML a comment starts with #"},
		{"rolewright:\u00a01\nname: x", "1:12: this is a no-break space; replace it with a plain one"},
		{"rolewright: 1\nroles:\n\tA: {}", "3: YAML is indented with spaces, and a tab is used here"},
		{"rolewright: 1\nname: caf\xe9", "2:10: the byte 0xE9 is not UTF-8, and the file does not say which encoding it has; save it as UTF-8"},
		{"rolewright: 1\nname: a\x07", "2:8: a control character is not allowed here"},
		{"rolewright: 1\nroles: " + strings.Repeat("[", 100) + strings.Repeat("]", 100), "2:71: nesting is deeper than the limit of 64 levels"},
		{"rolewright: 1\nroles: " + strings.Repeat("[", 100000), "2: nesting is deeper than the limit of 64 levels"},
		{"rolewright: 1\nroles: &a [*a]", "2:12: the alias *a is used inside its own anchor"},
		{bomb, "8:10: aliases expand to more than the limit of 2000000 values, where every 16 bytes of text count as a value"},
		{strings.Repeat(",", 8_000_001), " the file holds more than the limit of 8000000 values"},
		{strings.Repeat(" ", model.MaxFileSize+1), " the file is larger than the limit of 64 MiB"},
		{head + "roles: {A: {assigned: [Doc.view, *.view]}}", `3:34: a value that starts with * needs quotes, or YAML takes it for an alias: write "*.view"`},
		{head + "roles:\n  A:\n    assigned: *", `5:15: a value that starts with * needs quotes, or YAML takes it for an alias: write "*"`},
		{head + "roles:\n  A:\n    conditional:\n      - {grant: Doc.view, if: !a && b}", `6:31: YAML needs single quotes around a condition that starts with ! or ", or that has a [ within { }`},
		{head + "roles:\n  A:\n    conditional:\n      - grant: Doc.view\n        if: \"A\" in subject.roles", `7:13: YAML needs single quotes around a condition that starts with ! or ", or that has a [ within { }`},
		{head + "roles: {A: {conditional: [{grant: Doc.view, if: subject.id in [\"a\"]}]}}", `3:49: YAML needs single quotes around a condition that starts with ! or ", or that has a [ within { }`},
		{head + "roles: {A: {asigned: Doc.view}}", `3:13: unknown key "asigned"; did you mean "assigned"?`},
		{head + "roles: {A: {kind: role, Kind: type}}", `3:25: duplicate key "Kind"`},
		{head + "roles:\n  A: {}\n  A: {}", `5:3: duplicate key "A"; the first is on line 4`},
		{head + "roles: [A]", `3:8: expected names with values, as in "name: ...", found a list`},
		{head + `roles: {"a\tb": {}}`, `3:9: the name "a\tb" holds a control character`},
		{head + "roles: {A: {kind: clazz}}", `3:19: kind is one of role, type, class, not "clazz"; did you mean "class"?`},
		{head + "roles: {Nurse: {}, A: {parents: nurse}}", `3:33: unknown role "nurse"; did you mean "Nurse"?`},
		{head + "roles: {A: {}, B: {kind: type, parents: [A]}}", `3:42: the user type "B" cannot have the user role "A" as a parent: a parent is of the same kind or a more general one`},
		{head + "roles: {A: {assigned: [Doc.veiw]}}", `3:24: type "Doc" has no method "veiw"; did you mean "view"?`},
		{head + "roles: {A: {prohibited: [read Dok.text]}}", `3:26: unknown type "Dok"; did you mean "Doc"?`},
		{head + "roles: {A: {prohibited: [read Doc.payload]}}", `3:26: type "Doc" has no attribute "payload"; it has text`},
		{head + "roles: {A: {assigned: [Doc]}}", `3:24: "Doc" is a type; for all its methods write "Doc.*"`},
		{head + "roles: {A: {assigned: [Doc.log]}}", "3:24: Doc.log is private, and cannot be assigned"},
		{head + "roles: {A: {assigned: [read Doc.text]}}", `3:24: "read Doc.text" cannot be assigned: assign methods, and use read and write to prohibit`},
		{head + "roles: {A: {kind: class}}\nusers: {u: {roles: [A]}}", `4:21: "A" is a user class, and users hold roles only`},
		{head + "exclusions: {X: {}}", `3:14: the exclusion "X" must list either roles or methods`},
		{head + "expect: [{can: Doc.view}]", "3:10: an expectation needs exactly one of role, user and only"},
		{head + "accepted: [{rule: r, evidence: e}]", "3:12: accepting a finding needs its reason"},
		{head + "relationships: {R: {ends: {a: {type: Doc, count: 3..1}}}}", `3:50: "3..1" is not a count; write one such as 1, 0..1 or 0..*`},
		{"rolewright: 1\ntypes: {A: {extends: A}}", "2:22: these types extend each other in a cycle: A → A"},
		{"rolewright: 1\ntypes: {A: {methods: {m: {calls: [super B.m]}}}, B: {methods: {m: {}}}}", `2:35: "B" is not a supertype of "A"`},
		{"rolewright: 1\ntypes: {A: {methods: {m: {reads: [x]}}}, B: {extends: A}}", `2:35: type "A" has no attribute "x"`},
	} {
		_, err := model.Parse("d", []byte(c[0]))
		if got := fmt.Sprint(err); got != "d:"+c[1] {
			t.Errorf("%.200q\n got %s\nwant d:%s", c[0], got, c[1])
		}
	}
}

func TestAllProblemsAreReportedInOneRun(t *testing.T) {
	_, err := model.Parse("d", []byte("rolewright: 1\nroles:\n  A: {parents: [X]}\n  B: {asigned: []}\n  B: {}\nusers: {u: {roles: Y}}"))
	var problems model.Problems
	if !errors.As(err, &problems) || len(problems) != 4 || problems[0].Line != 3 || problems[3].Line != 6 {
		t.Errorf("got\n%v", err)
	}
}

func TestAFileReadsTheSameHoweverItIsSaved(t *testing.T) {
	const clean = "rolewright: 1\nroles:\n  größe/🔑: {kind: class}\n  no: {parents: [größe/🔑], inferior_to: [null, 007]}\n  null: {}\n  007: {}\n"
	encoded := func(text string, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := parse(t, clean)
	if got := want.Roles[1].InferiorTo; got[0] != "null" || got[1] != "007" {
		t.Fatalf("names became %q", got)
	}
	for name, text := range map[string]string{
		"BOM and CRLF":       "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16":             encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"UTF-16 with no BOM": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"UTF-32":             encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().String(clean)),
		"empty lines":        "\n# Title\n---\n" + strings.ReplaceAll(clean, "\n", "  \n\n") + "---\n",
		"letter case":        strings.NewReplacer("roles", "Roles", "kind: class", "KIND: Class", "inferior_to", "Inferior-To").Replace(clean),
		"bare values":        strings.NewReplacer("[größe/🔑]", "größe/🔑", " {}", "").Replace(clean),
		"aliases":            strings.NewReplacer("null: {}", "null: &e {}", "007: {}", "007: {<<: *e}").Replace(clean),
		"JSON": "{\n\t" + `"rolewright": 1, "users": null, "roles": {"gr\u00f6ße\/\ud83d\udd11": {"kind": "class", "parents": null},` +
			`"no":{"parents":["größe/🔑"],"inferior_to":["null","007"]}, "null": {}, "007": null}}`,
	} {
		if got := parse(t, text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s reads as\n%s", name, marshal(t, got))
		}
	}
}

func roundTrip(t *testing.T, d *model.Design) {
	t.Helper()
	text := marshal(t, d)
	back := parse(t, text)
	if diff := cmp.Diff(d.Clone(), back, cmp.AllowUnexported(model.Design{})); diff != "" {
		t.Fatalf("(-written +read)\n%s\n%s", diff, text)
	}
}

func TestWhatIsWrittenReadsBackEqual(t *testing.T) {
	for seed := range uint64(200) {
		roundTrip(t, designgen.Random(seed, designgen.Options{Awkward: true, Conditions: seed%2 == 0}))
	}
	for _, description := range []string{" a\n  b\n", "\t", "null", "~", "a: b # c", "\u2028", "\r\n", "\x00\x1b", "\ufeff"} {
		roundTrip(t, &model.Design{Version: 1, Description: description, Roles: []*model.Node{{Name: "<<", Description: description}}})
	}
}

func FuzzParse(f *testing.F) {
	for _, e := range examples.All() {
		text, _ := examples.Text(e.Name)
		f.Add(text)
	}
	f.Add([]byte(`{"rolewright": 1, "types": {"\ud83d\udd11": {"methods": {"m": {"calls": "m"}}}}}`))
	f.Add([]byte("rolewright: 1\nroles: {A: &a {kind: type}, B: {<<: *a, parents: A}}\nexpect: {only: [], can: '*'}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := model.Parse("d", data); err == nil {
			roundTrip(t, d)
		} else if !errors.As(err, new(model.Problems)) {
			t.Errorf("%T is not Problems", err)
		}
	})
}

func TestAForkLeavesItsOriginAlone(t *testing.T) {
	d := designgen.Random(3, designgen.Options{})
	before := marshal(t, d)
	fork := d.Fork()
	model.Edit(fork.Types, "T0").Methods[0].Name = "changed"
	fork.Roles[0], fork.Users = &model.Node{Name: "new"}, fork.Users[:0]
	if marshal(t, d) != before || marshal(t, fork) == before || fork.Types[1] != d.Types[1] {
		t.Error("a fork must share the parts that it did not edit, and only those")
	}
}
