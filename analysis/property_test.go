package analysis_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/condgen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// eachDesign runs a test on seeded designs. Every other one has awkward names,
// a third have the record of an import, and every 50th is large enough to have sets of several words.
func eachDesign(t *testing.T, seeds uint64, test func(*testing.T, *analysis.Result)) {
	t.Parallel()
	for seed := range seeds {
		options := designgen.Options{Awkward: seed%2 == 1, Imported: true}
		if seed%50 == 49 {
			options.Size = 5
		}
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, fixture.Result(t, designgen.Random(seed, options))) })
	}
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if reflect.DeepEqual(got, want) { // much quicker than cmp
		return
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got)\n%s", what, diff)
	}
}

func TestResolverAgreesWithTheOracle(t *testing.T) {
	eachDesign(t, 200, func(t *testing.T, r *analysis.Result) {
		m := meaningOf(r.Design)
		for i, n := range r.Nodes {
			got, reach, want := r.OfNode(model.NodeID(i)), r.ReachOf(model.NodeID(i)), m.of[n.Name]
			same(t, n.Name+" assigned", r.Names(got.Assigned), want.assigned.names())
			same(t, n.Name+" prohibited", r.Names(got.Prohibited), want.prohibited.names())
			same(t, n.Name+" blocked", r.Names(got.Blocked), want.blocked.names())
			same(t, n.Name+" allowed", r.Names(got.Allowed), want.allowed.names())
			same(t, n.Name+" reached", r.Names(reach.Operations), want.reached.names())
			same(t, n.Name+" reads", r.FieldNames(reach.Reads), m.usedBy(want.reached, model.Read).names())
			same(t, n.Name+" writes", r.FieldNames(reach.Writes), m.usedBy(want.reached, model.Write).names())
		}
		for i, u := range r.Users {
			same(t, u.Name+" allowed", r.Names(r.OfUser(model.UserID(i)).Allowed), m.ofUser(u.User).names())
			for _, active := range subsets(u.Roles) {
				var ids []model.NodeID
				for _, name := range active {
					id, _ := r.Node(name)
					ids = append(ids, id)
				}
				got, err := r.Activate(model.UserID(i), ids)
				want := m.activate(u.User, active)
				same(t, fmt.Sprint(u.Name, active, " is legal"), err == nil, want != nil)
				same(t, fmt.Sprint(u.Name, active), r.Names(got), want.names())
			}
		}
		if model.Find(r.Design.Imports, "kubernetes") != nil { // it would leave out the notes on a cluster's own roles
			d := r.Design.Clone()
			model.Find(d.Imports, "kubernetes").Name = "other"
			r = fixture.Result(t, d)
		}
		var found []string
		for _, f := range r.Findings {
			if slices.Contains(oracleRules, f.Rule) && !strings.HasPrefix(f.Entry, "conditional: ") {
				subjects := []string{f.Subject}
				if f.Subject == "" && f.Severity == analysis.Note { // an import's notes are folded into one
					subjects = f.Related
				}
				for _, subject := range subjects {
					found = append(found, f.Rule+" "+subject)
				}
			}
		}
		slices.Sort(found)
		same(t, "findings", slices.Compact(found), m.findings())
	})
}

func subjects(r *analysis.Result) (all []analysis.Subject) {
	for _, n := range r.Nodes {
		all = append(all, analysis.Role(n.Name))
	}
	for _, u := range r.Users {
		all = append(all, analysis.User(u.Name))
	}
	return all
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestWhyWhoAndCanAgree(t *testing.T) {
	eachDesign(t, 100, func(t *testing.T, r *analysis.Result) {
		byCan := map[string]map[analysis.Subject]analysis.Access{}
		note := func(target string, s analysis.Subject, access analysis.Access) {
			if byCan[target] == nil {
				byCan[target] = map[analysis.Subject]analysis.Access{}
			}
			byCan[target][s] = access
		}
		for _, s := range subjects(r) {
			c := must(r.Can(s))
			for _, m := range c.Methods {
				note(m.Name, s, m.Access)
			}
			for _, d := range c.Data {
				note(string(d.Mode)+" "+d.Name, s, d.Access)
			}
		}
		for i, op := range r.Operations {
			nodes, users := r.Invokers(model.OperationID(i))
			invokers := 0
			for _, s := range subjects(r) {
				e := must(r.Why(s, op.Name))
				same(t, e.Message, [2]bool{e.Allowed, len(e.ReachedBy) > 0}, [2]bool{byCan[op.Name][s] == analysis.Direct, byCan[op.Name][s] == analysis.Indirect})
				if e.Allowed {
					invokers++
				}
			}
			same(t, op.Name+" invokers", len(nodes)+len(users), invokers)
			if len(r.Types[op.Type].Subs) == 0 {
				same(t, "who "+op.Name, reachers(must(r.Who(op.Name))), byCan[op.Name])
			}
		}
		for _, field := range r.Fields {
			for _, target := range []string{"read " + field.Name, "write " + field.Name} {
				if len(r.Types[field.Type].Subs) == 0 {
					same(t, "who "+target, reachers(must(r.Who(target))), byCan[target])
				}
			}
		}
	})
}

func reachers(a *analysis.Authorization) map[analysis.Subject]analysis.Access {
	all := map[analysis.Subject]analysis.Access{}
	for _, r := range a.Roles {
		all[analysis.Role(r.Name)] = r.Access
	}
	for _, r := range a.Users {
		all[analysis.User(r.Name)] = r.Access
	}
	return all
}

// A page asks for the evidence of a few rows, in any order.
func TestBriefWhoGivesEachRowTheEvidenceOfTheWhole(t *testing.T) {
	eachDesign(t, 30, func(t *testing.T, r *analysis.Result) {
		for _, op := range r.Operations {
			brief := must(r.BriefWho(op.Name))
			for i := range slices.Backward(brief.Users) {
				same(t, "the path before it is asked for", brief.Users[i].Path, nil)
				brief.WithEvidence(brief.Users[i:i+1], true)
			}
			brief.WithEvidence(brief.Roles, false)
			brief.WithMessages(brief.Blocked)
			same(t, op.Name, brief.Authorization, must(r.Who(op.Name)))
		}
	})
}

func TestCallPathsAreRealAndShortest(t *testing.T) {
	eachDesign(t, 100, func(t *testing.T, r *analysis.Result) {
		m := meaningOf(r.Design)
		for _, n := range r.Nodes {
			for op := range m.of[n.Name].blocked.minus(m.of[n.Name].prohibited) {
				path := must(r.Why(analysis.Role(n.Name), op.String())).Prohibitions[0].Path
				front, steps := set{op: true}, 0
				for ; !front.meets(m.of[n.Name].prohibited); steps++ {
					front = m.usedBy(front, model.Invoke)
				}
				same(t, fmt.Sprint("calls in ", path), len(path)-1, steps)
				for i := range path[1:] {
					caller := model.ParseReference(path[i])
					if !slices.Contains(m.uses(member{caller.Type, caller.Member}, model.Invoke).names(), path[i+1]) {
						t.Errorf("%s does not call %s", path[i], path[i+1])
					}
				}
			}
		}
	})
}

func graveKeys(findings []analysis.Finding, but analysis.Finding) (keys []string) {
	for _, f := range findings {
		if f.Severity != analysis.Note && f.Key() != but.Key() {
			keys = append(keys, f.Rule+" "+f.Subject+" "+f.Entry)
		}
	}
	return keys
}

// A fix is tried only on the subjects that it affects, and an update reuses earlier work.
// Both must give what a fresh analysis of the whole gives.
func TestFixesAndUpdatesEqualAFreshAnalysis(t *testing.T) {
	eachDesign(t, 150, holdFixesToAFreshAnalysis)
}

func TestFixesOfConditionsEqualAFreshAnalysis(t *testing.T) {
	eachConditionalDesign(t, 24, func(t *testing.T, r *analysis.Result, _ *condgen.Generator) { holdFixesToAFreshAnalysis(t, r) })
}

// Without escalations and public subjects, a user's risk is judged at a glance.
func TestFixesAmongPlainRisksEqualAFreshAnalysis(t *testing.T) {
	t.Parallel()
	risks := 0
	for seed := range uint64(40) {
		d := designgen.Random(seed, designgen.Options{Conditions: seed%4 == 0})
		d.Endpoints, d.Guards = nil, nil
		for i, part := range d.Types {
			if len(part.Attributes) > 0 && i%2 == 0 {
				part.Attributes[0].Sensitive = true
			}
		}
		r := fixture.Result(t, d)
		found := slices.DeleteFunc(slices.Clone(r.Findings), func(f analysis.Finding) bool { return f.Level != analysis.Risk })
		risks += len(found)
		withPublic := d.Clone() // whose users are all assessed in full
		withPublic.Roles = append(withPublic.Roles, &model.Node{Name: "idle visitor", Public: true})
		assessed := slices.DeleteFunc(fixture.Result(t, withPublic).Findings, func(f analysis.Finding) bool { return f.Level != analysis.Risk })
		same(t, fmt.Sprint("the risks of seed ", seed), graveKeys(found, analysis.Finding{}), graveKeys(assessed, analysis.Finding{}))
		holdFixesToAFreshAnalysis(t, r)
	}
	if risks < 40 {
		t.Errorf("the designs have only %d risks", risks)
	}
}

func holdFixesToAFreshAnalysis(t *testing.T, r *analysis.Result) {
	untouched := r.Design.Clone()
	keys := map[string]bool{}
	for _, f := range r.Findings {
		if keys[f.Key()] {
			t.Errorf("two findings have one key: %s", f.Message)
		}
		keys[f.Key()] = true
		brief := must(r.BriefFixes(t.Context(), f))
		for i, fix := range fixesOf(t, r, f) {
			same(t, fix.Label+": in brief", directions(brief[i].Access), directions(fix.Access))
			fork := fix.Apply(r.Design)
			fresh, updated := fixture.Result(t, fork.Clone()), must(r.Update(t.Context(), fork))
			same(t, "update", messages(updated), messages(fresh))
			introduced, resolved := analysis.CompareFindings(r, fresh)
			if !slices.ContainsFunc(resolved, func(gone analysis.Finding) bool { return gone.Key() == f.Key() }) {
				t.Errorf("%q does not mend %s", fix.Label, f.Message)
			}
			same(t, fix.Label+": introduced", graveKeys(fix.Introduced, f), graveKeys(introduced, f))
			same(t, fix.Label+": resolved", graveKeys(fix.Resolved, f), graveKeys(resolved, f))
			same(t, fix.Label+": gains", analysis.GainsAccess(r, updated), fix.Access.Gains())
			same(t, fix.Label+": undoing it gains", analysis.GainsAccess(updated, r), analysis.Diff(fresh, r).Gains())
			same(t, fix.Label+": access", spelt(fix.Access), spelt(analysis.Diff(r, fresh)))
		}
	}
	same(t, "the design", must(model.Marshal(r.Design)), must(model.Marshal(untouched)))
}

func spelt(d *analysis.Difference) (all []string) {
	for i, c := range slices.Concat(d.Roles, d.Users) {
		all = append(all, fmt.Sprint(i < len(d.Roles), c.Name, c.Added, c.Removed, string(must(json.Marshal(c)))))
	}
	for _, c := range d.Parts {
		all = append(all, fmt.Sprint(c.Name, c.Added, c.Removed, string(must(json.Marshal(c)))))
	}
	return all
}

func directions(d *analysis.Difference) (all []string) {
	for _, c := range slices.Concat(d.Roles, d.Users) {
		if c.Gains() || c.Loses() {
			all = append(all, fmt.Sprint(c.Name, c.Gains(), c.Loses()))
		}
	}
	return all
}

func messages(r *analysis.Result) (all []string) {
	for _, f := range r.Findings {
		all = append(all, f.Message+f.Evidence())
	}
	return all
}

func TestDiffOfUnrelatedDesignsIsTheDifferenceOfTheirNames(t *testing.T) {
	for seed := range uint64(8) {
		older := fixture.Result(t, designgen.Random(seed, designgen.Options{Size: 12}))
		compareByNames(t, older, fixture.Result(t, designgen.Random(seed+100, designgen.Options{Size: 12})))
	}
}

// compareByNames holds the difference of two results to that of all the names which each subject has.
func compareByNames(t *testing.T, older, newer *analysis.Result) {
	t.Helper()
	only := func(a, b []string) []string {
		return slices.DeleteFunc(append([]string{}, a...), func(name string) bool { return slices.Contains(b, name) })
	}
	access := func(r *analysis.Result, s analysis.Subject) (lists [4][]string) {
		sets, _ := r.SetsOf(s) // empty for a subject that this design lacks
		reach := r.Reach(sets.Allowed)
		return [4][]string{r.Names(sets.Allowed), r.Names(reach.Operations), r.FieldNames(reach.Reads), r.FieldNames(reach.Writes)}
	}
	d := analysis.Diff(older, newer)
	same(t, "any gain", analysis.GainsAccess(older, newer), d.Gains())
	for _, s := range slices.Concat(subjects(older), subjects(newer)) {
		changes, c := d.Roles, analysis.Change{}
		if s.User {
			changes = d.Users
		}
		if i := slices.IndexFunc(changes, func(c analysis.Change) bool { return c.Name == s.Name }); i >= 0 {
			c = changes[i]
		}
		before, after := access(older, s), access(newer, s)
		for i, got := range []analysis.Delta{c.Delta, c.Reached, c.Reads, c.Writes} {
			same(t, fmt.Sprint(s, i), [][]string{got.Gained.Sorted(), got.Lost.Sorted()}, [][]string{only(after[i], before[i]), only(before[i], after[i])})
		}
	}
}

func TestAPublicRoleAndUserOfOneNameHaveAFindingEach(t *testing.T) {
	r := fixture.Analyze(t, `
rolewright: 2
types: {Note: {attributes: {text: string}, methods: {edit: {writes: [text]}, erase: {writes: [text]}}}}
roles: {guest: {public: true, assigned: [Note.edit]}, Cleaner: {assigned: [Note.erase]}}
users: {guest: {public: true, roles: [Cleaner]}}`)
	keys := map[string]bool{}
	for _, f := range r.Findings {
		if f.Rule == "public-access" {
			keys[f.Key()] = true
		}
	}
	same(t, "different keys", len(keys), 2)
}
