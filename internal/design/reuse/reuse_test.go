package reuse

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/examples"
	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

func extract(t *testing.T, source *analysis.Result, types ...string) *Piece {
	t.Helper()
	piece, err := Extract(source.Index, types, true)
	if err != nil {
		t.Fatal(err)
	}
	return piece
}

func merged(t *testing.T, piece *Piece, target *analysis.Result, decisions map[Key]Decision) *analysis.Result {
	t.Helper()
	fork := target.Design.Fork()
	if err := piece.MergeInto(t.Context(), fork, decisions); err != nil {
		t.Fatal(err)
	}
	return fixture.Result(t, fork)
}

func allowed(r *analysis.Result, role string) []string {
	sets, _ := r.SetsOf(analysis.Role(role))
	return r.Names(sets.Allowed)
}

// The target has a type of its own, on which no pattern of the source may grant anything.
func TestCopiedRolesAreAllowedJustWhatTheyWere(t *testing.T) {
	target := fixture.Analyze(t, "rolewright: 1\ntypes: {Bystander: {methods: {get: , set: , m0: , m1: }}}")
	var sources []*analysis.Result
	for _, e := range examples.All() {
		sources = append(sources, fixture.Example(t, e.Name))
	}
	for seed := range uint64(100) {
		sources = append(sources, fixture.Result(t, designgen.Random(seed, designgen.Options{Awkward: seed%2 == 0, Conditions: seed%4 > 1})))
	}
	for i, source := range sources {
		untouched := source.Design.Clone()
		for _, picked := range source.Types {
			piece := extract(t, source, picked.Name)
			copied := merged(t, piece, target, nil)
			for _, n := range copied.Nodes {
				want := slices.DeleteFunc(allowed(source, n.Name), func(op string) bool {
					return model.Find(piece.Design.Types, model.ParseReference(op).Type) == nil
				})
				if diff := cmp.Diff(want, allowed(copied, n.Name)); diff != "" {
					t.Fatalf("design %d, type %q, role %q:\n%s", i, picked.Name, n.Name, diff)
				}
			}
			for _, item := range piece.Against(copied.Design) {
				if item.Status != Same {
					t.Fatalf("design %d, type %q: a second copy would change %v", i, picked.Name, item)
				}
			}
		}
		if diff := cmp.Diff(untouched, source.Design.Clone(), cmp.AllowUnexported(model.Design{})); diff != "" {
			t.Fatalf("design %d was changed:\n%s", i, diff)
		}
	}
}

const shop = `rolewright: 1
types:
  Order: {attributes: {total: int}, methods: {get: {reads: total}, pay: {calls: Ledger.post}}}
  Ledger: {methods: {post: }}
  Unrelated: {methods: {get: }}
roles:
  Staff: {kind: class}
  Clerk: {parents: Staff, assigned: ["*.get", Order.pay]}
  Janitor: {assigned: Unrelated.get}
`

const office = `rolewright: 1
types:
  Order: {methods: {get: , file: }}
  Safe: {methods: {get: }}
roles:
  Clerk: {assigned: Order.file}
`

func TestConflictsComeFirst(t *testing.T) {
	var got []string
	for _, item := range extract(t, fixture.Analyze(t, shop), "Order").Against(fixture.Analyze(t, office).Design) {
		got = append(got, item.Name+" ("+item.Because+") "+strings.Join(item.Differences, " "))
	}
	want := []string{
		"Order (you picked it) Only the copy has these attributes: total. Both have these methods, defined differently: get (reads). Only the copy has these methods: pay.",
		"Clerk (it has rules on copied types) The copy also inherits from Staff. The copy is also assigned Order.get, Order.pay.",
		"Ledger (called by Order.pay) ",
		"Staff (a parent of Clerk) ",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestChoices(t *testing.T) {
	piece, target := extract(t, fixture.Analyze(t, shop), "Order"), fixture.Analyze(t, office)
	order, clerk := Key{Type, "Order"}, Key{Node, "Clerk"}
	for _, c := range []struct {
		decisions map[Key]Decision
		role      string
		allowed   string
		getReads  int
	}{
		{nil, "Clerk", "Order.file Order.get Order.pay", 0},
		{map[Key]Decision{order: {Choice: Theirs}, clerk: {Choice: Keep}}, "Clerk", "Order.file", 1},
		{map[Key]Decision{order: {Rename, "Sale"}, clerk: {Rename, "Cashier"}}, "Cashier", "Sale.get Sale.pay", 0},
	} {
		r := merged(t, piece, target, c.decisions)
		get, _ := r.FindOperation("Order.get")
		if got := strings.Join(allowed(r, c.role), " "); got != c.allowed || len(r.Operations[get].Reads) != c.getReads {
			t.Errorf("%v: %s is allowed %s, and Order.get reads %v", c.decisions, c.role, got, r.Operations[get].Reads)
		}
	}
	for _, taken := range []string{"Safe", "Ledger", "Order", ""} {
		if err := piece.MergeInto(t.Context(), target.Design.Fork(), map[Key]Decision{order: {Rename, taken}}); err == nil {
			t.Errorf("Order was copied as %q", taken)
		}
	}
}

func TestUnknownType(t *testing.T) {
	if _, err := Extract(fixture.Analyze(t, shop).Index, []string{"Ordr"}, true); err == nil || !strings.Contains(err.Error(), `"Order"`) {
		t.Errorf("got %v", err)
	}
}

func TestKeepingBothLeavesAloneWhatItSaysItDoes(t *testing.T) {
	target := fixture.Example(t, "healthcare")
	changed := target.Design.Clone()
	bill := model.Find(changed.Types, "Bill")
	bill.Methods = append(bill.Methods, &model.Method{Name: "Void"})
	piece := extract(t, fixture.Result(t, changed), "Bill")
	r := merged(t, piece, target, map[Key]Decision{{Type, "Bill"}: {Rename, "Bill_2"}})
	items := piece.Against(target.Design)
	if !slices.ContainsFunc(items, func(item Item) bool { return item.Key == Key{Node, "Controller"} && item.Status == Same }) {
		t.Fatalf("Controller is not among the parts left alone: %v", items)
	}
	if diff := cmp.Diff(allowed(target, "Controller"), allowed(r, "Controller")); diff != "" {
		t.Error(diff)
	}
	if said := strings.Join(items[0].Differences, " "); !strings.Contains(said, "gets nothing of the copy") || !strings.Contains(said, "Controller") {
		t.Errorf("the conflict says %q", said)
	}
}

// Whichever part conflicts and is kept twice, those that were the same do not change.
func TestKeepingBothChangesNoPartThatWasTheSame(t *testing.T) {
	for seed := range uint64(40) {
		target := fixture.Result(t, designgen.Random(seed, designgen.Options{Awkward: seed%2 == 0}))
		changed := target.Design.Clone()
		picked := changed.Types[int(seed)%len(changed.Types)]
		picked.Methods = append(picked.Methods, &model.Method{Name: "added"})
		piece := extract(t, fixture.Result(t, changed), picked.Name)
		fork := target.Design.Fork()
		if err := piece.MergeInto(t.Context(), fork, map[Key]Decision{{Type, picked.Name}: {Rename, "twin"}}); err != nil {
			continue // a pattern of an exclusion would have to be split
		}
		for _, item := range piece.Against(target.Design) {
			if at := (model.Path{item.Kind + "s", item.Name}); item.Status == Same && edit.Part(fork, at) != edit.Part(target.Design, at) {
				t.Errorf("seed %d: %s changed", seed, at)
			}
		}
	}
}

func TestACopiedRoleKeepsTheProhibitionsOfAParentThatIsLeftAlone(t *testing.T) {
	const shared = "rolewright: 1\nroles:\n  Staff: {prohibited: Bill.approve}\n"
	source := fixture.Analyze(t, shared+"  Clerk: {parents: Staff, assigned: Bill.*}\ntypes: {Bill: {methods: {approve: , view: }}}")
	target := fixture.Analyze(t, shared+"types: {Bill: {methods: {approve: }}}")
	r := merged(t, extract(t, source, "Bill"), target, map[Key]Decision{{Type, "Bill"}: {Rename, "Invoice"}})
	if diff := cmp.Diff([]string{"Invoice.view"}, allowed(r, "Clerk")); diff != "" {
		t.Error(diff)
	}
}

func TestATypeComesWithThoseThatItNamesAndSaysWhoGainsIt(t *testing.T) {
	source := fixture.Analyze(t, "rolewright: 1\ntypes: {Order: {attributes: {lines: '[]Line'}, methods: {get: }}, Line: , Other: }")
	var got []string
	for _, item := range extract(t, source, "Order").Against(fixture.Analyze(t, "rolewright: 1\nroles: {Reader: {assigned: '*.get'}}").Design) {
		got = append(got, item.Name+": "+item.Because)
	}
	if diff := cmp.Diff([]string{"Order: you picked it; patterns here grant its methods to Reader", "Line: named by Order.lines"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestEveryKeyOfARoleIsCompared(t *testing.T) {
	const types = "rolewright: 1\ntypes: {T: {methods: {m: }}}\n"
	source := fixture.Analyze(t, types+"roles: {A: {assigned: T.m, public: true, equivalent_to: B}, B: {assigned: T.m}}")
	target := fixture.Analyze(t, types+"roles: {A: {assigned: T.m}, B: {assigned: T.m}}")
	want := []string{"The copy also has B under equivalent_to.", "Only the copy has public: true."}
	if diff := cmp.Diff(want, extract(t, source, "T").Against(target.Design)[0].Differences); diff != "" {
		t.Error(diff)
	}
}

func TestARoleWithTheSamePatternsIsNoConflict(t *testing.T) {
	const shared = "rolewright: 1\nroles: {Reader: {assigned: '*.get', prohibited: 'write *.*'}}\n"
	source := fixture.Analyze(t, shared+"types: {Bill: {attributes: {sum: int}, methods: {get: , pay: }}}")
	target := fixture.Analyze(t, shared+"types: {Bill: {attributes: {sum: int}, methods: {get: }}}")
	items := extract(t, source, "Bill").Against(target.Design)
	if len(items) != 2 || items[1].Name != "Reader" || items[1].Status != Same {
		t.Fatalf("got %v", items)
	}
	want := []string{"Only the copy has these methods: pay.", "Whatever you choose, patterns here may grant the copy's methods to Reader."}
	if diff := cmp.Diff(want, items[0].Differences); diff != "" {
		t.Error(diff)
	}
}

func TestACopyKeepsMarksAndGuessesAndLeavesEndpointsBehind(t *testing.T) {
	copied := merged(t, extract(t, fixture.Analyze(t, fixture.Notebook), "Users"), fixture.Analyze(t, "rolewright: 1\ntypes: {User: }"), nil).Design
	invite := model.Find(model.Find(copied.Types, "Users").Methods, "Invite")
	if !model.Find(copied.Types, "User").Stored || !slices.Equal(invite.Guessed, []string{"Mailer.Send"}) || copied.Endpoints != nil {
		t.Errorf("got %+v, %+v and %d endpoints", model.Find(copied.Types, "User"), invite, len(copied.Endpoints))
	}
}
