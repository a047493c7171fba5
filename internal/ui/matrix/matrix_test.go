package matrix

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/internal/text/places"
	"github.com/rolewright/rolewright/model"
)

const design = `rolewright: 1
types:
  Doc:
    attributes: {text: string}
    methods: {read: {calls: log}, edit: {writes: text}, fix: {calls: edit}, list: , log: {private: true}}
  Memo: {extends: Doc}
  Tag: {methods: {list: , add: }}
roles:
  Staff: {assigned: Doc.read}
  Clerk: {parents: Staff, assigned: [Doc.fix, "*.list"], prohibited: write Doc.text}
  Temp: {parents: Clerk}
  Admin: {assigned: Tag.*, prohibited: Doc.edit}
`

func cell(t testing.TB, r *analysis.Result, role, operation string) Cell {
	t.Helper()
	node, _ := r.Node(role)
	op, err := r.FindOperation(operation)
	if err != nil {
		t.Fatal(err)
	}
	return Cell{node, op}
}

func TestStates(t *testing.T) {
	r := fixture.Analyze(t, design)
	for operation, want := range map[string]State{
		"Doc.list": Assigned, "Memo.read": Inherited, "Doc.edit": Prohibited, "Doc.fix": Blocked, "Doc.log": Reached, "Tag.add": None,
	} {
		if c := cell(t, r, "Clerk", operation); ColumnOf(r, c.Node).State(c.Operation) != want {
			t.Errorf("%s is %s, want %s", operation, ColumnOf(r, c.Node).State(c.Operation), want)
		}
	}
}

func TestFilterKeepsJustTheRowsAndColumnsWithAState(t *testing.T) {
	for seed := range uint64(30) {
		r := fixture.Result(t, designgen.Random(seed, designgen.Options{}))
		allOps, allNodes := Select(r, Filter{})
		if len(allOps) != len(r.Operations) || len(allNodes) != len(r.Nodes) {
			t.Fatalf("seed %d: the whole matrix is %d by %d", seed, len(allOps), len(allNodes))
		}
		for _, state := range []State{Assigned, Inherited, Prohibited, Blocked, Reached} {
			ops, nodes := Select(r, Filter{Show: state})
			rows, columns := map[model.OperationID]bool{}, map[model.NodeID]bool{}
			for _, node := range allNodes {
				for _, op := range allOps {
					if ColumnOf(r, node).State(op) == state {
						rows[op], columns[node] = true, true
						if !slices.Contains(ops, op) || !slices.Contains(nodes, node) {
							t.Fatalf("seed %d: a cell that is %s is left out", seed, state)
						}
					}
				}
			}
			if len(rows) != len(ops) || len(columns) != len(nodes) {
				t.Fatalf("seed %d: lines with no cell that is %s are kept", seed, state)
			}
		}
	}
}

func TestEdits(t *testing.T) {
	r := fixture.Analyze(t, design)
	for _, c := range []struct {
		action                     Action
		role, operation            string
		assigned, prohibited, note string
	}{
		{Assign, "Staff", "Tag.add", "Doc.read Tag.add", "", ""},
		{Assign, "Staff", "Memo.read", "Doc.read", "", ""},
		{Assign, "Staff", "Doc.log", "Doc.read", "", "is private"},
		{Assign, "Admin", "Doc.edit", "Tag.* Doc.edit", "", ""},
		{Assign, "Admin", "Doc.fix", "Tag.* Doc.fix", "Doc.edit", "stays blocked"},
		{Assign, "Temp", "Doc.edit", "Doc.edit", "", "prohibited by an ancestor"},
		{Prohibit, "Staff", "Doc.read", "", "Doc.read", ""},
		{Prohibit, "Admin", "Tag.add", "Tag.*", "Doc.edit Tag.add", ""},
		{Clear, "Staff", "Doc.read", "", "", ""},
		{Clear, "Staff", "Memo.read", "Doc.read", "", "comes with Doc.read"},
		{Clear, "Admin", "Tag.add", "Tag.list", "Doc.edit", "is spelt out"},
		{Clear, "Clerk", "Doc.list", "Doc.fix Tag.list", "write Doc.text", "is spelt out"},
		{Clear, "Clerk", "Doc.edit", "Doc.fix *.list", "write Doc.text", "a rule on data"},
		{Clear, "Temp", "Doc.read", "", "", "still inherited"},
	} {
		changes, fork := Changes{cell(t, r, c.role, c.operation): c.action}, r.Design.Fork()
		notes := strings.Join(append(changes.Apply(r, fork), changes.Unmet(fixture.Result(t, fork))...), "\n")
		n := model.Find(fork.Roles, c.role)
		if strings.Join(n.Assigned, " ") != c.assigned || strings.Join(n.Prohibited, " ") != c.prohibited || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: assigned %q, prohibited %q, notes %q", changes.Summary(r.Index), n.Assigned, n.Prohibited, notes)
		}
	}
}

// An edit touches its cell, the same method on subtypes, and nothing else. If it
// cannot do its work, it says so.
func TestEditsChangeNoOtherCells(t *testing.T) {
	for seed := range uint64(150) {
		r := fixture.Result(t, designgen.Random(seed, designgen.Options{Awkward: seed%2 == 0}))
		random := rand.New(rand.NewPCG(seed, 2))
		for range 12 {
			c := Cell{model.NodeID(random.IntN(len(r.Nodes))), model.OperationID(random.IntN(len(r.Operations)))}
			action, fork := actions[random.IntN(len(actions))], r.Design.Fork()
			notes := Changes{c: action}.Apply(r, fork)
			family, _ := r.Cover(r.Operations[c.Operation].Name)
			after := fixture.Result(t, fork)
			wasAssigned, wasProhibited := r.Own(c.Node)
			assigned, prohibited := after.Own(c.Node)
			irrelevant := family.Union(after.OfNode(c.Node).Blocked) // a blocked cell is the same, assigned or not
			if !assigned.Minus(irrelevant).Equal(wasAssigned.Minus(irrelevant)) || !prohibited.Minus(family).Equal(wasProhibited.Minus(family)) {
				t.Fatalf("seed %d: %s changed other cells:\n%s", seed, Changes{c: action}.Summary(r.Index), cmp.Diff(r.Design.Roles, fork.Roles))
			}
			done := prohibited.Has(c.Operation) == (action == Prohibit) && (action == Prohibit || assigned.Has(c.Operation) == (action == Assign))
			if !done && len(notes) == 0 {
				t.Fatalf("seed %d: %s silently did nothing", seed, Changes{c: action}.Summary(r.Index))
			}
		}
	}
}

// Clearing a cell spells out its pattern, which must not turn the pattern's exceptions into errors.
func TestClearingACellMakesNoErrorOfAnAssignment(t *testing.T) {
	designs := []*analysis.Result{fixture.Example(t, "healthcare")}
	for seed := range uint64(25) {
		designs = append(designs, fixture.Result(t, designgen.Random(seed, designgen.Options{})))
	}
	rules := []string{"assigned-and-prohibited", "reaches-prohibited", "inherited-prohibition"}
	for _, r := range designs {
		for id := range r.Nodes {
			for op := range ColumnOf(r, model.NodeID(id)).having(Assigned).All() {
				changes, fork := Changes{{model.NodeID(id), op}: Clear}, r.Design.Fork()
				changes.Apply(r, fork)
				after, _ := r.Update(t.Context(), fork)
				introduced, _ := analysis.CompareFindings(r, after)
				if i := slices.IndexFunc(introduced, func(f analysis.Finding) bool { return slices.Contains(rules, f.Rule) }); i >= 0 {
					t.Fatalf("%s, %s: %s", r.Design.Name, changes.Summary(r.Index), introduced[i].Message)
				}
			}
		}
	}
}

func TestClearingOneCellOfAPatternWithAnException(t *testing.T) {
	r := fixture.Example(t, "healthcare")
	refills := cell(t, r, "Attending_MD", "Prescription.Set_Refills")
	fork := r.Design.Fork()
	Changes{refills: Clear}.Apply(r, fork)
	after := fixture.Result(t, fork)
	for op := range model.OperationID(len(r.Operations)) {
		if was, is := ColumnOf(r, refills.Node).State(op), ColumnOf(after, refills.Node).State(op); (was != is) != (op == refills.Operation) {
			t.Errorf("%s was %s, and is %s", r.Operations[op].Name, was, is)
		}
	}
	if after.Fails() {
		t.Error("the design has an error")
	}
}

func TestAPatternIsSpeltOutForTheProhibitionsOfTheSameSave(t *testing.T) {
	r := fixture.Analyze(t, `rolewright: 1
types: {Doc: {methods: {read: , edit: , fix: {calls: edit}, burn: }}}
roles: {Staff: {prohibited: Doc.edit}, Clerk: {parents: Staff, assigned: Doc.*}}`)
	fork := r.Design.Fork()
	Changes{cell(t, r, "Staff", "Doc.edit"): Clear, cell(t, r, "Clerk", "Doc.read"): Clear, cell(t, r, "Clerk", "Doc.burn"): Prohibit}.Apply(r, fork)
	if got := model.Find(fork.Roles, "Clerk").Assigned; !slices.Equal(got, []string{"Doc.edit", "Doc.fix"}) {
		t.Errorf("Clerk is assigned %q", got)
	}
}

func TestASpeltOutPatternKeepsAllItsPlaces(t *testing.T) {
	r := fixture.Analyze(t, `rolewright: 1
types: {Doc: {methods: {read: , edit: }}}
roles: {Clerk: {assigned: Doc.*, sources: {Doc.*: "f:1", "Doc.*\t2": "f:2"}}}`)
	fork := r.Design.Fork()
	Changes{cell(t, r, "Clerk", "Doc.edit"): Clear}.Apply(r, fork)
	if got := places.Of(fork.Roles[0].Sources, "Doc.read"); !slices.Equal(got, []string{"f:1", "f:2"}) {
		t.Errorf("Doc.read comes from %q", got)
	}
	if got := fork.Roles[0].Sources; len(got) != 2 {
		t.Errorf("the pattern is gone, and the sources are %q", got)
	}
}

func FuzzParse(f *testing.F) {
	r := fixture.Analyze(f, design)
	for _, text := range []string{"", "assign 0.1 1.2;clear 3.0", "prohibit -1.0", "assign 0.999", "drop 0.0", "assign 0.1x"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		changes, err := Parse(r.Index, text)
		if err != nil {
			return
		}
		if again, err := Parse(r.Index, changes.String()); err != nil || !cmp.Equal(again, changes) {
			t.Fatalf("%q reads back as %v, %v", changes, again, err)
		}
		fork := r.Design.Fork()
		changes.Apply(r, fork)
		fixture.Result(t, fork)
	})
}
