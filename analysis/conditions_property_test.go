package analysis_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/testutil/condgen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// eachConditionalDesign runs a test on seeded designs with conditions.
func eachConditionalDesign(t *testing.T, seeds uint64, test func(*testing.T, *analysis.Result, *condgen.Generator)) {
	t.Parallel()
	for seed := range seeds {
		d := designgen.Random(seed, designgen.Options{Awkward: seed%4 == 1, Conditions: true})
		d.Endpoints, d.Guards = nil, nil
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, fixture.Result(t, d), condgen.New(seed)) })
	}
}

// randomRequest asks for an operation as a node, a listed user or an outside one, and sends values that it does not declare too.
func randomRequest(r *analysis.Result, g *condgen.Generator, op model.OperationID) *analysis.Request {
	g.Names = slices.Concat(designgen.ValuesOf(r.Index, r.Operations[g.IntN(len(r.Operations))].Name), designgen.ValuesOf(r.Index, r.Operations[op].Name))
	values := g.Request()
	q := &analysis.Request{
		Subject:  analysis.Entity{Type: "role", ID: r.Nodes[g.IntN(len(r.Nodes))].Name, Properties: values.Subject},
		Action:   analysis.Action{Name: r.Operations[op].Method.Name, Properties: values.Args},
		Resource: analysis.Entity{Type: r.Types[r.Operations[op].Type].Name, ID: values.ResourceID, Properties: values.Resource},
		Context:  values.Context, Now: values.Now,
	}
	switch u := r.Users[g.IntN(len(r.Users))]; g.IntN(4) {
	case 0:
		if r.Design.OutsideUsers {
			q.Subject.Properties["roles"] = []string{q.Subject.ID, "no role", r.Nodes[g.IntN(len(r.Nodes))].Name}
			q.Subject.Type, q.Subject.ID = "user", "ann"
		}
	case 1, 2:
		if q.Subject.Type, q.Subject.ID = "user", u.Name; len(u.Held) > 0 && g.IntN(2) == 0 {
			q.Subject.Properties["roles"] = []string{r.Nodes[u.Held[g.IntN(len(u.Held))]].Name}
		}
	}
	return q
}

func valuesOf(q *analysis.Request) *cond.Request {
	r := &cond.Request{ResourceID: q.Resource.ID, Subject: q.Subject.Properties, Resource: q.Resource.Properties, Args: q.Action.Properties, Context: q.Context, Now: q.Now}
	if q.Subject.Type == "user" {
		r.SubjectID = q.Subject.ID
	}
	return r
}

// byTerms decides for some active roles as an enforcer would, from the terms alone.
func byTerms(r *analysis.Result, q *analysis.Request, op model.OperationID, roles []string) bool {
	values := valuesOf(q)
	var active []model.NodeID
	for _, name := range roles {
		id, _ := r.Node(name)
		active = append(active, id)
	}
	prohibiting := active
	user, listed := r.User(values.SubjectID)
	if listed {
		if values.Attributes = r.Users[user].AttributeValues; r.Users[user].Concurrent {
			prohibiting = r.Users[user].Held
		}
	}
	some := func(plain bool, clauses []analysis.Clause, hasRole func(string) cond.Truth) cond.Truth {
		value := cond.TruthOf(plain)
		for _, c := range clauses {
			if c.Operations.Has(op) {
				value = max(value, c.If.Eval(values, hasRole))
			}
		}
		return value
	}
	held := func(role model.NodeID) cond.Truth {
		if !listed || !slices.Contains(r.Users[user].HeldConditionally, role) {
			return cond.True
		}
		return some(false, r.RoleCondition(user, role), nil)
	}
	hasRole := func(name string) cond.Truth {
		wanted, _ := r.Node(name)
		return cond.TruthOf(slices.ContainsFunc(active, func(role model.NodeID) bool {
			return slices.Contains(r.Ancestors(role), wanted) && held(role) == cond.True
		}))
	}
	return slices.ContainsFunc(active, func(role model.NodeID) bool {
		terms := r.TermsOf(role)
		return min(held(role), some(terms.Assigned.Has(op), terms.Grants, hasRole)) == cond.True
	}) && !slices.ContainsFunc(prohibiting, func(role model.NodeID) bool {
		terms := r.TermsOf(role)
		return min(held(role), some(terms.Blocked.Has(op), terms.Prohibitions, nil)) != cond.False
	})
}

func TestDecisionsAgreeWithASlowReadingOfTheManual(t *testing.T) {
	eachConditionalDesign(t, 60, func(t *testing.T, r *analysis.Result, g *condgen.Generator) {
		d := r.Design.Clone()
		d.Exclusions = slices.DeleteFunc(d.Exclusions, func(e *model.Exclusion) bool { return e.Methods != nil })
		r, oracle := fixture.Result(t, d), readingOf(d)
		for i := range 400 {
			op := model.OperationID(i % len(r.Operations))
			q := randomRequest(r, g, op)
			decision, want := must(r.Decide(q)), oracle.allows(q)
			if decision.Allowed != want || byTerms(r, q, op, decision.Roles) != want || (must(r.Filter(q)).Eval(valuesOf(q), nil) == cond.True) != want {
				t.Fatalf("%s\n%s\nshould be allowed: %t", q, decision.Message, want)
			}
			sets, err := r.SetsOf(decision.Subject)
			if err != nil {
				continue // an outside user
			}
			// Reports cover every activation, so they may allow more than this one does.
			reported := must(r.AllowedIf(decision.Subject, op)).Eval(valuesOf(q), func(string) cond.Truth { return cond.False }) == cond.True
			if want && (!reported || !sets.Allowed.Union(must(r.Sometimes(decision.Subject))).Has(op)) {
				t.Errorf("reports leave out %s", q)
			} else if !want && !decision.Subject.User && (reported || sets.Allowed.Has(op)) {
				t.Errorf("reports allow %s", q)
			}
			if user, _ := r.User(q.Subject.ID); decision.Subject.User && len(decision.Roles) > 0 && !want {
				var active []model.NodeID
				for _, name := range decision.Roles {
					id, _ := r.Node(name)
					active = append(active, id)
				}
				if must(r.Activate(user, active)).Has(op) {
					t.Errorf("exports that know no conditions allow %s", q)
				}
			}
		}
	})
}

// decides puts an example through JSON, as a reader would. known is false for a user who is made up, where the design takes no outside users.
func decides(r *analysis.Result, example *analysis.Request) (allowed, known bool) {
	var q analysis.Request
	if err := json.Unmarshal([]byte(example.String()), &q); err != nil {
		panic(err)
	}
	decision, err := r.Decide(&q)
	_, listed := r.User(q.Subject.ID)
	return err == nil && decision.Allowed, q.Subject.Type == "role" || listed
}

func TestExpectationsAreProvedOrShownToFail(t *testing.T) {
	eachConditionalDesign(t, 40, func(t *testing.T, r *analysis.Result, g *condgen.Generator) {
		d := r.Design.Clone()
		d.Expect = nil
		for _, op := range r.Operations {
			g.Names = designgen.ValuesOf(r.Index, op.Name)
			role, user := r.Nodes[g.IntN(len(r.Nodes))].Name, r.Users[g.IntN(len(r.Users))].Name
			d.Expect = append(d.Expect, &model.Expectation{Role: role, Cannot: []string{op.Name}, If: g.Condition(1)},
				&model.Expectation{User: user, Cannot: []string{op.Name}, If: g.Condition(1)}, &model.Expectation{Role: role, Can: []string{op.Name}, If: g.Condition(2)})
		}
		r, oracle := fixture.Result(t, d), readingOf(d)
		for line, e := range d.Expect {
			at := slices.IndexFunc(r.Findings, func(f analysis.Finding) bool { return f.Fails() && f.At[0] == "expect" && f.At[1] == fmt.Sprint(line) })
			if at >= 0 {
				if allowed, known := decides(r, r.Findings[at].Example); known && allowed != (e.Can == nil) && (e.User != "" || r.Findings[at].Example.Subject.Type == "role") {
					t.Errorf("%s\nis not shown by %s", r.Findings[at].Message, r.Findings[at].Example)
				}
				continue
			}
			for range 15 {
				q := randomRequest(r, g, model.OperationID(line/3))
				if q.Subject.Type, q.Subject.ID = "user", e.User; e.User == "" {
					q.Subject.Type, q.Subject.ID = "role", e.Role
				}
				delete(q.Subject.Properties, "roles")
				if !r.Operations[line/3].Method.Private && oracle.value(e.If, q, arrival{args: true, resource: true}, nil) == cond.True && must(r.Decide(q)).Allowed != (e.Can != nil) {
					t.Fatalf("%+v is said to hold, but not for %s", e, q)
				}
			}
		}
	})
}

func TestEveryReportAndFixCopesWithConditions(t *testing.T) {
	eachConditionalDesign(t, 16, func(t *testing.T, r *analysis.Result, _ *condgen.Generator) {
		keys := map[string]bool{}
		for _, f := range r.Findings {
			if keys[f.Key()] {
				t.Errorf("two findings have one key: %s", f.Message)
			}
			if keys[f.Key()] = true; f.Severity == analysis.Error || strings.HasPrefix(f.Rule, "condition-") {
				fixesOf(t, r, f) // it fails for an error with no fix
			}
		}
		for _, op := range r.Operations {
			if len(r.Types[op.Type].Subs) > 0 {
				continue
			}
			who := reachers(must(r.Who(op.Name)))
			for _, s := range subjects(r) {
				e := must(r.Why(s, op.Name))
				if _, listed := who[s]; listed != (e.Allowed || e.Reason == analysis.Conditional || len(e.ReachedBy) > 0) {
					t.Errorf("who lists %s: %t, but why says %s", s.Name, listed, e.Message)
				}
			}
		}
		for _, s := range subjects(r) {
			listed := slices.DeleteFunc(must(r.Can(s)).Conditional, func(g analysis.ConditionalGrant) bool { return g.If == "" })
			same(t, s.Name+"'s conditional operations", len(listed), must(r.Sometimes(s)).Len())
		}
	})
}

func TestDiffFindsEveryRequestThatIsNewlyAllowed(t *testing.T) {
	eachConditionalDesign(t, 60, func(t *testing.T, older *analysis.Result, g *condgen.Generator) {
		if again := fixture.Result(t, older.Design.Clone()); !analysis.Diff(older, again).Empty() {
			t.Errorf("a design differs from itself: %+v", analysis.Diff(older, again))
		}
		fork := older.Design.Fork()
		for range 2 {
			n, u := model.Edit(fork.Roles, fork.Roles[g.IntN(len(fork.Roles))].Name), model.Edit(fork.Users, fork.Users[g.IntN(len(fork.Users))].Name)
			for _, entry := range n.Conditional {
				if g.Names = designgen.ValuesOf(older.Index, entry.Selector()); entry.If != "" && g.IntN(2) == 0 {
					entry.If = "(" + entry.If + ")" + []string{" && ", " || "}[g.IntN(2)] + g.Condition(1)
				}
			}
			u.Attributes, u.Conditional = u.Attributes[:g.IntN(len(u.Attributes)+1)], u.Conditional[:g.IntN(len(u.Conditional)+1)]
		}
		newer := must(older.Update(t.Context(), fork))
		diff, gains := analysis.Diff(older, newer), map[analysis.Subject]bool{}
		same(t, "the brief answer", analysis.GainsAccess(older, newer), diff.Gains())
		same(t, "the difference from an unrelated copy", spelt(analysis.Diff(older, fixture.Result(t, fork.Clone()))), spelt(diff))
		for i, changes := range [][]analysis.Change{diff.Roles, diff.Users} {
			for _, c := range changes {
				gains[analysis.Subject{Name: c.Name, User: i == 1}] = c.Gains()
				for _, shift := range c.Conditions {
					if gain := shift.Shift == analysis.Wider || shift.Shift == analysis.Changed; gain != (shift.Example != nil) || gain && !c.Gains() {
						t.Errorf("%s: %+v", c.Name, shift)
					} else if gain && (i == 1 || shift.Example.Subject.Type == "role") {
						was, _ := decides(older, shift.Example)
						if is, _ := decides(newer, shift.Example); was || !is {
							t.Errorf("%s: %+v is not shown by %s", c.Name, shift, shift.Example)
						}
					}
				}
			}
		}
		for i := range 600 {
			q := randomRequest(newer, g, model.OperationID(i%len(newer.Operations)))
			after := must(newer.Decide(q))
			// A user who is denied for the choice of roles could have chosen others.
			if before := must(older.Decide(q)); after.Allowed && !before.Allowed && before.Reason != analysis.Unusable {
				_, listed := newer.User(q.Subject.ID)
				if !gains[after.Subject] && !after.Subject.User || after.Subject.User && !listed && !diff.Gains() {
					t.Fatalf("no gain is listed for %s", q)
				} else if listed && after.Subject.User && !gains[after.Subject] && must(older.AllowedIf(after.Subject, model.OperationID(i%len(newer.Operations)))).Eval(valuesOf(q), nil) != cond.True {
					t.Fatalf("no gain is listed for the user of %s", q)
				}
			}
		}
	})
}
