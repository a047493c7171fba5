package edit_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/layers"
	"github.com/rolewright/rolewright/internal/layers/layertest"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// layeredParts lists every named part that the layer sections can refer to.
func layeredParts(d *model.Design) (paths []model.Path) {
	under := func(list model.Path, names func(func(string) bool)) {
		for name := range names {
			paths = append(paths, list.To(name))
		}
	}
	under(model.Path{"types"}, model.Names(d.Types))
	under(model.Path{"roles"}, model.Names(d.Roles))
	under(model.Path{"relationships"}, model.Names(d.Relationships))
	under(model.Path{"system", "roles"}, model.Names(d.System.Roles))
	under(model.Path{"system", "subjects"}, model.Names(d.System.Subjects))
	for _, t := range d.Types {
		under(model.Path{"types", t.Name, "attributes"}, model.Names(t.Attributes))
		under(model.Path{"types", t.Name, "methods"}, model.Names(t.Methods))
		for _, m := range t.Methods {
			under(model.Path{"types", t.Name, "methods", m.Name, "params"}, model.Names(m.Params))
		}
	}
	for _, r := range d.Relationships {
		under(model.Path{"relationships", r.Name, "ends"}, model.Names(r.Ends))
	}
	return paths
}

func layeredDesigns(t *testing.T) []*model.Design {
	t.Helper()
	designs := []*model.Design{fixture.Example(t, "marriage").Design}
	for seed := range uint64(3) {
		d := layertest.Design(seed, true)
		scenario, err := layertest.Scenario(layers.Compile(fixture.Result(t, d.Clone()).Index), seed, 60)
		if err != nil {
			t.Fatal(err)
		}
		d.Scenarios = append(d.Scenarios, scenario)
		designs = append(designs, d)
	}
	return designs
}

func layeredVerdicts(t *testing.T, d *model.Design) (verdicts []string) {
	t.Helper()
	r := fixture.Result(t, d)
	runs, err := layers.Compile(r.Index).Simulate(t.Context(), r.RoleMayInvoke, d.Scenarios...)
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range runs {
		for _, o := range run.Outcomes {
			verdicts = append(verdicts, o.Got())
		}
	}
	return verdicts
}

func TestRenamingChangesNoVerdict(t *testing.T) {
	for _, d := range layeredDesigns(t) {
		want := layeredVerdicts(t, d)
		for _, at := range layeredParts(d) {
			fork := d.Fork()
			if _, err := edit.Rename(t.Context(), fork, at, "a new.name", edit.Keep); err != nil {
				if !strings.Contains(err.Error(), "also means the end") {
					t.Errorf("%s: rename %s: %v", d.Name, at, err)
				}
			} else if !slices.Equal(layeredVerdicts(t, fork), want) {
				t.Errorf("%s: renaming %s changes a verdict", d.Name, at)
			}
		}
	}
}

func TestDeletingLeavesTheLayersWellFormed(t *testing.T) {
	for _, d := range layeredDesigns(t) {
		for _, at := range layeredParts(d) {
			fork := d.Fork()
			if _, err := edit.Delete(t.Context(), fork, at); err != nil {
				t.Fatalf("%s: delete %s: %v", d.Name, at, err)
			}
			layeredVerdicts(t, fork)
		}
	}
}

const courier = `rolewright: 1
types:
  t:
    attributes: {a: string, b: string}
    methods:
      take: {params: {x: string, y: string}, body: [{set: tmp, from: [x]}, {set: a, from: [y]}]}
      give: {body: [{call: take, args: [a, b]}]}
`

func TestRenamingRefusesToCaptureAVariable(t *testing.T) {
	d := fixture.Analyze(t, courier).Design
	attribute, param := model.Path{"types", "t", "attributes", "a"}, model.Path{"types", "t", "methods", "take", "params", "x"}
	for to, at := range map[string]model.Path{"tmp": attribute, "y": attribute, "a": param} {
		if _, err := edit.Rename(t.Context(), d.Fork(), at, to, edit.Keep); err == nil || !strings.Contains(err.Error(), "already uses the name") {
			t.Errorf("renaming %s to %s: got %v", at, to, err)
		}
	}
}

func TestDeletingShiftsNoArgument(t *testing.T) {
	for want, at := range map[string]model.Path{
		"tmp ← a constant; a ← y; take(b)": {"types", "t", "methods", "take", "params", "x"},
		"tmp ← x":                          {"types", "t", "attributes", "a"},
	} {
		d := fixture.Analyze(t, courier).Design.Fork()
		if _, err := edit.Delete(t.Context(), d, at); err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, s := range slices.Concat(d.Types[0].Methods[0].Body, d.Types[0].Methods[1].Body) {
			got = append(got, layers.StatementText(s))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("after deleting %s: got %q, want %q", at, got, want)
		}
	}
}
