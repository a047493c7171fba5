package importer

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

const roleModel = `[request_definition]
r = sub, obj, act
[policy_definition]
p = sub, obj, act
[role_definition]
g = _, _
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = g(r.sub, p.sub) && r.obj == p.obj && r.act == p.act`

// policyOf imports Casbin rows, which stand for any source.
func policyOf(t *testing.T, rows ...string) *model.Design {
	t.Helper()
	return mustUpload(t, "casbin", file("policy.csv", strings.Join(rows, "\n")), file("model.conf", roleModel)).Design
}

// mergeInto merges an import, checks that the design given stays as it was, and returns the notes too.
func mergeInto(t *testing.T, design, imported *model.Design) (*analysis.Result, string) {
	t.Helper()
	before := string(fixture.JSON(t, design))
	merged, notes, err := Merge(t.Context(), design, imported)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "the design that was merged into", before, string(fixture.JSON(t, design)))
	return fixture.Result(t, merged), fmt.Sprint(notes)
}

func wantNote(t *testing.T, notes, text string) {
	t.Helper()
	if !strings.Contains(notes, text) {
		t.Errorf("the notes %s lack %q", notes, text)
	}
}

func TestImportingAgainFollowsTheSourceAndKeepsEdits(t *testing.T) {
	d := policyOf(t, "p, clerk, bill, read", "p, clerk, bill, pay", "p, clerk, till, open", "g, ann, clerk", "g, bob, clerk")
	clerk := model.Find(d.Roles, "clerk")
	clerk.Description, clerk.Prohibited = "Works the counter.", []string{"bill.open"}
	d.Users = append(d.Users, &model.User{Name: "cy", Roles: []string{"clerk"}})

	r, notes := mergeInto(t, d, policyOf(t, "p, clerk, bill, read", "p, clerk, bill, open", "p, clerk, safe, open", "g, ann, clerk"))
	wantEqual(t, "the notes", "[]", notes)
	wantEqual(t, "what cy may do", []string{"bill.read", "safe.open"}, allowed(t, r, analysis.User("cy")))
	wantEqual(t, "the description", "Works the counter.", model.Find(r.Design.Roles, "clerk").Description)
	if model.Find(r.Design.Users, "bob") != nil || model.Find(r.Design.Types, "till") != nil {
		t.Error("what left the source is still in the design")
	}
}

func TestWhatLeftTheSourceStaysWithoutAccessWhileItIsReferredTo(t *testing.T) {
	d := policyOf(t, "p, clerk, bill, read", "p, temp, till, open", "g, ann, clerk", "g, bob, temp")
	d.Users = append(d.Users, &model.User{Name: "cy", Roles: []string{"temp"}})
	later := policyOf(t, "p, clerk, bill, read", "g, ann, clerk")

	r, notes := mergeInto(t, d, later)
	wantNote(t, notes, "the role temp is gone from the source")
	wantEqual(t, "what cy may do", []string{}, allowed(t, r, analysis.User("cy")))

	d = r.Design.Clone()
	model.Find(d.Users, "cy").Roles = nil
	if r, _ = mergeInto(t, d, later); model.Find(r.Design.Roles, "temp") != nil {
		t.Error("the role stays, though nothing refers to it any more")
	}
}

func TestWhatPeopleTookOutComesBackWithANote(t *testing.T) {
	rows := []string{"p, clerk, bill, read", "p, clerk, bill, pay", "g, ann, clerk"}
	d := policyOf(t, rows...)
	model.Find(d.Roles, "clerk").Assigned, d.Users = []string{"bill.read"}, nil
	r, notes := mergeInto(t, d, policyOf(t, rows...))
	wantNote(t, notes, "bill.pay had been taken out")
	wantNote(t, notes, "the user ann had been removed")
	wantEqual(t, "what ann may do", []string{"bill.pay", "bill.read"}, allowed(t, r, analysis.User("ann")))
}

func TestImportsOfTwoKindsLeaveEachOtherAlone(t *testing.T) {
	sheet := func(rows string) *model.Design {
		return mustUpload(t, "matrix", file("who.csv", "user,permission\n"+rows)).Design
	}
	byHand := fixture.Analyze(t, "rolewright: 1\nactivation: single\nusers: {dee: {}}\n").Design
	r, _ := mergeInto(t, byHand, policyOf(t, "p, clerk, bill, read", "g, ann, clerk"))
	r, _ = mergeInto(t, r.Design, sheet("ann,vpn\nbob,vpn\n"))
	wantEqual(t, "what ann may do", []string{"Permission.vpn", "bill.read"}, allowed(t, r, analysis.User("ann")))
	r, _ = mergeInto(t, r.Design, sheet("bob,vpn\n"))
	wantEqual(t, "what ann may do once the sheet drops her", []string{"bill.read"}, allowed(t, r, analysis.User("ann")))
	wantEqual(t, "the activations of the design, ann and dee", []model.Activation{model.Single, model.Concurrent, ""},
		[]model.Activation{r.Design.Activation, model.Find(r.Design.Users, "ann").Activation, model.Find(r.Design.Users, "dee").Activation})
}

func renamed(t *testing.T, d *model.Design, to string, at ...string) *model.Design {
	t.Helper()
	fork := d.Fork()
	if _, err := edit.Rename(t.Context(), fork, at, to, edit.Keep); err != nil {
		t.Fatal(err)
	}
	return fork
}

// reread returns a design as it is after some replacements in its file.
func reread(t *testing.T, d *model.Design, replacements ...string) *model.Design {
	t.Helper()
	text, err := model.Marshal(d)
	if err != nil {
		t.Fatal(err)
	}
	body, record, _ := strings.Cut(string(text), "\nimports:")
	return fixture.Analyze(t, strings.NewReplacer(replacements...).Replace(body)+"\nimports:"+record).Design
}

func TestARenameCarriesOverToTheNextImport(t *testing.T) {
	first := policyOf(t, "p, clerk, bill, look", "p, clerk, bill, pay", "g, ann, clerk")
	first.Users = append(first.Users, &model.User{Name: "cy", Roles: []string{"clerk"}})
	inApp := renamed(t, renamed(t, renamed(t, first, "Teller", "roles", "clerk"), "view", "types", "(any object)", "methods", "look"), "Invoice", "types", "bill")
	for how, d := range map[string]*model.Design{
		"in the app":   reread(t, inApp),
		"in an editor": reread(t, first, "clerk", "Teller", "look", "view", "bill", "Invoice"),
	} {
		for range 2 {
			r, notes := mergeInto(t, d, policyOf(t, "p, clerk, bill, look", "g, ann, clerk", "g, bob, clerk"))
			for _, user := range []string{"ann", "bob", "cy"} {
				wantEqual(t, how+": what "+user+" may do", []string{"Invoice.view"}, allowed(t, r, analysis.User(user)))
			}
			wantEqual(t, how+": the roles", []string{"Teller"}, slices.Collect(model.Names(r.Design.Roles)))
			if d = reread(t, r.Design); how == "in the app" {
				wantEqual(t, "the notes", "[]", notes)
			}
		}
	}
}

func TestRolesThatTookEachOthersNamesInAnEditorKeepTheirOwnAccess(t *testing.T) {
	users := []string{"g, ann, clerk", "g, bob, chief", "g, cy, guest"}
	for shape, grants := range map[string][]string{
		"apart":      {"p, clerk, bill, look", "p, chief, wage, pay", "p, guest, news, look"},
		"nested":     {"p, guest, news, look", "p, clerk, news, look", "p, clerk, bill, look", "p, chief, news, look", "p, chief, bill, look", "p, chief, wage, pay"},
		"inheriting": {"p, guest, news, look", "p, clerk, bill, look", "p, chief, wage, pay", "g, clerk, guest", "g, chief, clerk"},
	} {
		for how, replacements := range map[string][]string{
			"a swap":         {"clerk", "chief", "chief", "clerk"},
			"a ring":         {"clerk", "chief", "chief", "guest", "guest", "clerk"},
			"the other ring": {"clerk", "guest", "guest", "chief", "chief", "clerk"},
			"a chain":        {"clerk", "chief", "chief", "Owner"},
		} {
			t.Run(shape+", "+how, func(t *testing.T) {
				rows := slices.Concat(grants, users)
				d := reread(t, policyOf(t, rows...), replacements...)
				// A new first line moves all the others.
				for _, later := range [][]string{rows, slices.Concat([]string{"p, clerk, news, post"}, rows)} {
					r, notes := mergeInto(t, d, policyOf(t, later...))
					source := fixture.Result(t, policyOf(t, later...))
					for _, user := range []string{"ann", "bob", "cy"} {
						wantEqual(t, "what "+user+" may do", slices.Sorted(slices.Values(allowed(t, source, analysis.User(user)))), slices.Sorted(slices.Values(allowed(t, r, analysis.User(user)))))
					}
					wantNote(t, notes, `the role clerk is taken to have been renamed to "`+replacements[1]+`"`)
					_, notes = mergeInto(t, reread(t, r.Design), policyOf(t, later...))
					wantEqual(t, "the notes of the next import", "[]", notes)
				}
			})
		}
	}
}

func TestHoldersTellWhichRoleTookAnothersName(t *testing.T) {
	swap := []string{"clerk", "chief", "chief", "clerk"}
	users := []string{"g, ann, clerk", "g, bob, chief"}
	apart := append([]string{"p, clerk, bill, look", "p, chief, wage, pay"}, users...)

	// The role that had the name is deleted, and gave all that the renamed one does.
	rows := append([]string{"p, clerk, bill, look", "p, chief, bill, look", "p, chief, wage, pay"}, users...)
	d := policyOf(t, rows...)
	d.Roles, d.Users[1].Roles, d.Users[1].Sources = d.Roles[:1], nil, nil
	r, notes := mergeInto(t, reread(t, d, "clerk", "chief"), policyOf(t, rows...))
	wantNote(t, notes, `the new one comes as "chief (2)"`)
	wantEqual(t, "what ann may do under a deleted role's name", []string{"bill.look"}, allowed(t, r, analysis.User("ann")))

	// Only their parents differ.
	rows = append([]string{"p, clerk, bill, look", "p, chief, bill, look", "p, payer, wage, pay", "g, chief, payer"}, users...)
	moved := policyOf(t, append([]string{"p, payer, wage, look"}, rows...)...)
	for _, left := range [][]string{nil, {"{clerk:", "{clerk:", "{chief:", "{chief:"}} { // people may leave `sources` alone
		r, _ = mergeInto(t, reread(t, policyOf(t, rows...), slices.Concat(left, swap)...), moved)
		wantEqual(t, "what ann may do after a swap of like roles", []string{"bill.look"}, allowed(t, r, analysis.User("ann")))
	}

	// Users are only given other roles, and those are edited.
	rows = append([]string{"p, clerk, bill, look", "p, chief, bill, look", "p, chief, wage, pay"}, users...)
	for _, edits := range [][]string{
		{"roles: [clerk]", "roles: [chief]", "A role.", "Ours."},
		{"roles: [clerk]", "roles: [chief]", "roles: [chief]", "roles: [clerk]", "[bill.look]", "[bill.look, wage.pay]", "[bill.look, wage.pay]", "[bill.look]"},
	} {
		_, notes = mergeInto(t, reread(t, policyOf(t, rows...), edits...), policyOf(t, rows...))
		if wantNote(t, notes, "so it is back"); strings.Contains(notes, "name") {
			t.Error(notes)
		}
	}

	// The source has made the same swap.
	d = reread(t, policyOf(t, apart...), swap...)
	d.Users = append(d.Users, &model.User{Name: "cy", Roles: []string{"chief"}})
	r, notes = mergeInto(t, d, policyOf(t, strings.NewReplacer(swap...).Replace(strings.Join(apart, "\n"))))
	wantEqual(t, "the notes after a swap on both sides", "[]", notes)
	wantEqual(t, "what cy may do", []string{"bill.look"}, allowed(t, r, analysis.User("cy")))

	// Users who swapped their names are no renamed roles, and are not recognised.
	_, notes = mergeInto(t, reread(t, policyOf(t, apart...), "ann", "bob", "bob", "ann"), policyOf(t, apart...))
	if wantNote(t, notes, "the holders of the role chief are not those that their `sources` say"); strings.Contains(notes, "taken to have been") {
		t.Error(notes)
	}
}

func TestRolesThatSwappedTheirGrantsAreNoRename(t *testing.T) {
	rows := []string{"p, clerk, bill, look", "p, chief, wage, pay", "g, ann, clerk", "g, bob, chief"}
	d := policyOf(t, rows...)
	d.Roles[0].Assigned, d.Roles[1].Assigned = d.Roles[1].Assigned, d.Roles[0].Assigned
	if _, notes := mergeInto(t, d, policyOf(t, append([]string{"p, guest, news, look"}, rows...)...)); strings.Contains(notes, "renamed") {
		t.Error(notes)
	}
}

func TestAUserAddedInPlaceOfAnotherIsNoRename(t *testing.T) {
	d := policyOf(t, "p, clerk, bill, read", "g, ann, clerk", "g, bob, clerk")
	for _, description := range []string{"", d.Users[0].Description} {
		d.Users[1] = &model.User{Name: "cy", Description: description, Roles: []string{"clerk"}}
		for _, bobs := range []string{"", "p, boss, bill, pay\ng, bob, boss"} {
			r, _ := mergeInto(t, d, policyOf(t, "p, clerk, bill, read", "g, ann, clerk", bobs))
			wantEqual(t, "what cy may do", []string{"bill.read"}, allowed(t, r, analysis.User("cy")))
		}
	}
}

func TestANewPartOfTheSourceDoesNotJoinOneThatWasGivenItsName(t *testing.T) {
	d := renamed(t, policyOf(t, "p, clerk, bill, read", "g, ann, clerk"), "boss", "roles", "clerk")
	later := policyOf(t, "p, clerk, bill, read", "p, boss, bill, pay", "g, ann, clerk", "g, bob, boss")
	r, notes := mergeInto(t, d, later)
	wantNote(t, notes, `the new one comes as "boss (2)"`)
	r, notes = mergeInto(t, r.Design, later)
	wantEqual(t, "the notes of the next import", "[]", notes)
	wantEqual(t, "what ann may do", []string{"bill.read"}, allowed(t, r, analysis.User("ann")))
	wantEqual(t, "what bob may do", []string{"bill.pay"}, allowed(t, r, analysis.User("bob")))
}

func TestAMethodIsNotKeptForItsNamesakeOnAnotherType(t *testing.T) {
	d := policyOf(t, "p, clerk, Payroll, approve", "p, clerk, Payroll, read", "p, clerk, Bill, approve", "p, clerk, Bill, read", "g, ann, clerk")
	d.Roles = append(d.Roles, &model.Node{Name: "auditor", Prohibited: []string{"Bill.approve"}})
	r, notes := mergeInto(t, d, policyOf(t, "p, clerk, Payroll, read", "p, clerk, Bill, read", "g, ann, clerk"))
	wantNote(t, notes, "the method Bill.approve is gone")
	if _, err := r.FindOperation("Payroll.approve"); err == nil {
		t.Errorf("Payroll.approve is kept: %s", notes)
	}
}

func sheetOf(t *testing.T, rows ...string) *model.Design {
	t.Helper()
	text := "user,permission\n"
	for _, row := range rows {
		user, permissions, _ := strings.Cut(row, ": ")
		for _, permission := range strings.Fields(permissions) {
			text += user + ",Bill." + permission + "\n"
		}
	}
	return mustUpload(t, "matrix", file("who.csv", text)).Design
}

func TestMinedRolesKeepTheirNamesAndThoseWhoWereGivenThem(t *testing.T) {
	first := sheetOf(t, "ann: read pay", "bob: read pay", "dee: file sort")
	role := model.Find(first.Users, "ann").Roles[0]
	first.Users = append(first.Users, &model.User{Name: "cy", Roles: []string{role}})
	for name, d := range map[string]*model.Design{role: first, "Payers": renamed(t, first, "Payers", "roles", role), "Cashiers": reread(t, first, role, "Cashiers")} {
		r, _ := mergeInto(t, d, sheetOf(t, "ann: read pay", "bob: read pay", "dee: file sort pay"))
		wantEqual(t, "cy's roles", []string{name}, model.Find(r.Design.Users, "cy").Roles)
		wantEqual(t, "ann's roles", []string{name}, model.Find(r.Design.Users, "ann").Roles)
		wantEqual(t, "what cy may do", []string{"Bill.pay", "Bill.read"}, allowed(t, r, analysis.User("cy")))

		r, notes := mergeInto(t, r.Design, sheetOf(t, "ann: read pay void", "bob: read pay void", "dee: file sort pay"))
		wantNote(t, notes, "the mined role "+name+" now grants Bill.void; that holds too for cy")
		wantEqual(t, "ann's roles", []string{name}, model.Find(r.Design.Users, "ann").Roles)
	}
}

func TestReplacingAMinedRolesNameEverywhereKeepsNoRemovedAccess(t *testing.T) {
	first := sheetOf(t, "ann: read pay", "bob: read pay", "dee: file sort")
	role := model.Find(first.Users, "ann").Roles[0]
	first.Users = append(first.Users, &model.User{Name: "cy", Roles: []string{role}})
	model.Find(first.Users, "dee").Roles = append(model.Find(first.Users, "dee").Roles, role)
	d := reread(t, first, role, "Payers")
	for i, line := range d.Imports[0].Facts {
		d.Imports[0].Facts[i] = strings.ReplaceAll(line, role, "Payers")
	}
	r, _ := mergeInto(t, d, sheetOf(t, "ann: read pay", "bob: read", "dee: file sort"))
	wantEqual(t, "what bob may do", []string{"Bill.read"}, allowed(t, r, analysis.User("bob")))
	for _, user := range []string{"ann", "cy", "dee"} {
		wantEqual(t, user+" holds Payers", true, slices.Contains(model.Find(r.Design.Users, user).Roles, "Payers"))
	}
}

func TestAMinedRoleThatIsGoneStaysForThoseWhoWereGivenIt(t *testing.T) {
	d := sheetOf(t, "ann: read pay", "bob: read")
	readers := model.Find(d.Roles, model.Find(d.Users, "bob").Roles[0])
	d.Users, readers.Prohibited = append(d.Users, &model.User{Name: "cy", Roles: []string{readers.Name}}), []string{"*.void"}
	r, notes := mergeInto(t, d, sheetOf(t, "ann: read pay", "bob: read pay"))
	wantNote(t, notes, "the role "+readers.Name+" is no longer mined")
	wantNote(t, notes, "the prohibition of *.void no longer holds for")
	wantEqual(t, "what cy may do", []string{"Bill.read"}, allowed(t, r, analysis.User("cy")))
	wantEqual(t, "what bob may do", []string{"Bill.pay", "Bill.read"}, allowed(t, r, analysis.User("bob")))
}

// However the sheet changes, its users have just what it says, and a user who was added
// by hand keeps her access, or a note says how it changed.
func TestMiningAgainFollowsTheSheet(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 2))
		has := make([][]string, 6)
		sheet := func() *model.Design {
			rows := []string{"all: p0 p1 p2 p3 p4 p5"}
			for i, permissions := range has {
				rows = append(rows, fmt.Sprintf("u%d: base %s", i, strings.Join(permissions, " ")))
			}
			return sheetOf(t, rows...)
		}
		toggle := func() {
			i, p := random.IntN(len(has)), fmt.Sprint("p", random.IntN(6))
			if at := slices.Index(has[i], p); at >= 0 {
				has[i] = slices.Delete(has[i], at, at+1)
			} else {
				has[i] = append(has[i], p)
			}
		}
		for range 16 {
			toggle()
		}
		d := sheet()
		d.Users = append(d.Users, &model.User{Name: "cy", Roles: []string{d.Roles[random.IntN(len(d.Roles))].Name}})
		for range 3 {
			had := allowed(t, fixture.Result(t, d), analysis.User("cy"))
			toggle()
			fresh := fixture.Result(t, sheet())
			r, notes := mergeInto(t, d, fresh.Design)
			for _, u := range fresh.Users {
				wantEqual(t, fmt.Sprint("seed ", seed, ": ", u.Name), allowed(t, fresh, analysis.User(u.Name)), allowed(t, r, analysis.User(u.Name)))
			}
			if now := allowed(t, r, analysis.User("cy")); len(now) == 0 || !slices.Equal(had, now) && !strings.Contains(notes, "that holds too for cy") {
				t.Errorf("seed %d: cy had %v and has %v, and the notes are %s", seed, had, now, notes)
			}
			d = r.Design
		}
	}
}
