package reimport_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/model"
)

func importOf(t *testing.T, generation int, text string) *model.Design {
	t.Helper()
	d, err := model.Parse("source", []byte("rolewright: 1\nactivation: concurrent\n"+text))
	if err != nil {
		t.Fatal(err)
	}
	d = d.Clone()
	if err := reimport.Record(t.Context(), d, &model.Import{Name: "test", Generation: generation}); err != nil {
		t.Fatal(err)
	}
	return d
}

func merge(t *testing.T, design, fresh *model.Design) reimport.Result {
	t.Helper()
	result, err := reimport.Merge(t.Context(), design, fresh, reimport.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestPeoplesChoiceOfAMarkLasts(t *testing.T) {
	// In each story, S and s are imports with and without the mark, and P and p set and clear it.
	for story, want := range map[string]bool{
		"SS": true, "Ss": false, "sS": true, "SpS": false, "SpsS": false, "sPs": true, "sPSs": true, "sPSpS": false, "SpSPs": true,
	} {
		var d *model.Design
		for _, event := range story {
			mark := map[bool]string{true: "true", false: "false"}[event == 'S']
			fresh := importOf(t, 1, strings.ReplaceAll("types: {T: {attributes: {a: {sensitive: X}}}}\nroles: {R: {public: X}}\nusers: {u: {public: X}}", "X", mark))
			switch {
			case d == nil:
				d = fresh
			case event == 'S' || event == 's':
				d = merge(t, d, fresh).Design
			default:
				d.Types[0].Attributes[0].Sensitive, d.Roles[0].Public, d.Users[0].Public = event == 'P', event == 'P', event == 'P'
			}
		}
		if got := []bool{d.Types[0].Attributes[0].Sensitive, d.Roles[0].Public, d.Users[0].Public}; slices.Contains(got, !want) {
			t.Errorf("%s: got %v, want %v", story, got, want)
		}
	}
}

func TestAnOlderImportGainsTheNewFactsAndKeepsItsRolesNames(t *testing.T) {
	const policy = "types: {T: {attributes: {key: {sensitive: MARK}}, methods: {m: }}}\nroles: {ROLE: {assigned: T.m, source: 'a:1'}}\nusers: {u: {roles: ROLE}}"
	old := importOf(t, 0, strings.NewReplacer("MARK", "false", "ROLE", "admin").Replace(policy))
	fresh := importOf(t, 1, strings.NewReplacer("MARK", "true", "ROLE", "admin@cluster").Replace(policy))
	fresh.Imports[0].Gaps = []*model.Gap{{Message: "a row"}}
	if diff := cmp.Diff([]string{`"sensitive" on 1 attribute`, "1 gap"}, reimport.NewKinds(old, fresh)); diff != "" {
		t.Error(diff)
	}
	d := merge(t, merge(t, old, fresh).Design, fresh).Design
	if roles := slices.Collect(model.Names(d.Roles)); !slices.Equal(roles, []string{"admin"}) || !d.Types[0].Attributes[0].Sensitive || d.Imports[0].Generation != 1 {
		t.Errorf("got the roles %v, %+v and %+v", roles, d.Types[0].Attributes[0], d.Imports[0])
	}
	if facts := reimport.NewKinds(d, fresh); facts != nil {
		t.Errorf("after importing again, %v are still new", facts)
	}
}

func TestPatternsOfTheSourceFollowARenameAsPeopleChose(t *testing.T) {
	const types = "types: {T: {methods: {getA: , getB: }}}\n"
	for patterns, want := range map[edit.Patterns][]string{edit.Keep: {"T.get*", "T.fetchA"}, edit.Follow: {"T.get*"}} {
		d := importOf(t, 1, types+"roles: {R: {assigned: T.get*}}")
		if _, err := edit.Rename(t.Context(), d, model.Path{"types", "T", "methods", "getA"}, "fetchA", patterns); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, merge(t, d, importOf(t, 1, types+"roles: {R: {assigned: T.get*}}")).Design.Roles[0].Assigned); diff != "" {
			t.Errorf("%s: %s", patterns, diff)
		}
		if left := merge(t, d, importOf(t, 1, types+"roles: {R: }")).Design.Roles[0].Assigned; left != nil {
			t.Errorf("%s: the source dropped the pattern, and the role keeps %v", patterns, left)
		}
	}
}

func TestATypeThatPeopleNameInATypeExpressionStays(t *testing.T) {
	d := importOf(t, 1, "types: {Ward: , Bed: }")
	d.Types = append(d.Types, &model.Type{Name: "Patient", Attributes: []*model.Attribute{{Name: "wards", Type: "[]Ward"}}})
	if diff := cmp.Diff([]string{"Ward", "Patient"}, slices.Collect(model.Names(merge(t, d, importOf(t, 1, "")).Design.Types))); diff != "" {
		t.Error(diff)
	}
}

func TestCommentsStayBesideTheirEntries(t *testing.T) {
	got, err := reimport.KeepComments([]byte("roles:\n  A: {}\n  C: {}\n"), []byte("roles:\n  # gone\n  B: {}\n  # first\n  A: {} # beside\n"))
	if diff := cmp.Diff("roles:\n  # first\n  A: {} # beside\n  C: {}\n", string(got)); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestTheSourcesEscalationsAndGroupsFollowARenamedUser(t *testing.T) {
	const policy = "types: {T: {methods: {m: }, escalations: [{by: T.m, acts_as: admins}]}}\nusers: {admins: , kim: {groups: admins}}"
	d := importOf(t, 1, policy)
	if _, err := edit.Rename(t.Context(), d, model.Path{"users", "admins"}, "operators", edit.Keep); err != nil {
		t.Fatal(err)
	}
	again := merge(t, d, importOf(t, 1, policy))
	ways := again.Design.Types[0].Escalations
	if got := slices.Concat(ways[0].ActsAs, again.Design.Users[1].Groups); len(ways) != 1 || again.Notes != nil || !slices.Equal(got, []string{"operators", "operators"}) {
		t.Errorf("got %d escalations, the names %q and the notes %q", len(ways), got, again.Notes)
	}
}

// Declaring the method anew would take it out from under the supertype's prohibitions.
func TestAnImportThatEndsTheInheritanceOfWhatPeopleNameIsRefused(t *testing.T) {
	d := importOf(t, 1, "types: {Base: {methods: {m: }}, T: {extends: Base}}")
	d.Roles = []*model.Node{{Name: "R", Assigned: []string{"T.m"}}}
	_, err := reimport.Merge(t.Context(), d, importOf(t, 1, "types: {Base: {methods: {m: }}, T: }"), reimport.Options{})
	if err == nil || !strings.Contains(err.Error(), "roles › R › assigned") {
		t.Errorf("got %v, want an error that names the assignment", err)
	}
}

func TestLinesThatNoLongerGiveAnEntryAreForgotten(t *testing.T) {
	const types = "types: {T: {methods: {m: , n: }}}\n"
	before := importOf(t, 1, types+`roles: {R: {assigned: [T.m, T.n], sources: {T.m: "f:1", "T.m\t2": "f:2", T.n: "f:3", "T.n\t2": "f:4"}}}`)
	after := merge(t, before, importOf(t, 1, types+`roles: {R: {assigned: T.m, sources: {T.m: "f:1"}}}`)).Design
	if diff := cmp.Diff(map[string]string{"T.m": "f:1"}, after.Roles[0].Sources); diff != "" {
		t.Error(diff)
	}
}
