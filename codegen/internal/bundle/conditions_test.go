package bundle

import (
	"bytes"
	"slices"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/enforce"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/testutil/condgen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// TestDecisionsAgreeWithTheAnalysis puts random requests to the bundles of random designs, through every call.
func TestDecisionsAgreeWithTheAnalysis(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(120) {
		r := fixture.Result(t, designgen.Random(seed, designgen.Options{Conditions: true, Awkward: seed%4 == 0}))
		p, g := policy.Of(r), condgen.New(seed)
		data, err := EncodeWithConditions(p, 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		full, plain := load(t, data), load(t, Encode(p, 1, nil))
		for _, op := range p.Operations(p.Public()) {
			g.Names = designgen.ValuesOf(r.Index, op.Name)
			for range 20 {
				subject := g.Subject(r.Index)
				question, request := randomRequest(g, subject, p.TypeOf(op), op.Method.Name)
				want, err := r.Decide(question)
				allowed := err == nil && want.Allowed

				decision, always := full.DecideRequest(subject, op.Name, request), full.Decide(subject, op.Name).Allowed
				access, _ := full.Activate(subject)
				handle, _ := full.Operation(op.Name)
				filter, _ := full.Filter(subject, op.Name, request)
				caller, refusal := full.Caller(subject)
				for claim, holds := range map[string]bool{
					"by name":              decision.Allowed == allowed,
					"by handle":            access.AllowsRequest(handle, request) == allowed,
					"at an endpoint":       (refusal == nil && caller.DecideRequest(enforce.Handler{Operation: op.Name, Assigned: true}, request).Allowed) == allowed,
					"behind a guard":       refusal != nil || caller.DecideRequest(enforce.Handler{Operation: op.Name}, request).Allowed == (decision.Reason != enforce.Blocked),
					"by filter":            (filter.Eval(&cond.Request{ResourceID: request.ResourceID, Resource: request.Resource}, nil) == cond.True) == allowed,
					"without a request":    always == access.Allows(handle) && (allowed || !always) && always == alwaysAllows(r, subject, op, always),
					"asking for a request": allowed == always || full.NeedsRequest(subject, op.Name),
					// Version 1 takes a request that names no roles to mean those that are held outright.
					"in version 1": !plain.Decide(subject, op.Name).Allowed || always || len(subject.Active()) == 0 && decision.Reason == enforce.ExclusionBroken,
				} {
					if !holds {
						t.Fatalf("seed %d, %s: %s\ngot %v, want %+v (%v)", seed, claim, question, decision, want, err)
					}
				}
				if seen[string(decision.Reason)]++; allowed && !always {
					seen["by a condition"]++
				}
				if _, listed := r.User(subject.Name()); allowed && subject.IsUser() && !listed {
					seen["outside"]++
				}
			}
		}
	}
	t.Log(seen)
	for _, kind := range []string{"by a condition", "outside", "assigned", "blocked", "condition-not-met", "exclusion-broken"} {
		if seen[kind] < 20 {
			t.Errorf("only %d requests of the kind %q", seen[kind], kind)
		}
	}
}

// alwaysAllows looks in the allowed set of a role or a listed user. For an outside user it returns otherwise.
func alwaysAllows(r *analysis.Result, s enforce.Subject, op *model.Operation, otherwise bool) bool {
	id, _ := r.FindOperation(op.Name)
	if node, _ := r.Node(s.Name()); !s.IsUser() {
		return r.OfNode(node).Allowed.Has(id)
	}
	user, listed := r.User(s.Name())
	if !listed {
		return otherwise
	}
	var active []model.NodeID
	for _, name := range s.Active() {
		node, _ := r.Node(name)
		active = append(active, node)
	}
	allowed, _ := r.Activate(user, active)
	return allowed.Has(id)
}

// randomRequest returns one request, for the analysis and for the enforcer.
func randomRequest(g *condgen.Generator, s enforce.Subject, typeName, method string) (*analysis.Request, *enforce.Request) {
	v := g.Request()
	q := &analysis.Request{
		Subject:  analysis.Entity{Type: "role", ID: s.Name(), Properties: condgen.Values(v, cond.Subject)},
		Action:   analysis.Action{Name: method, Properties: v.Args},
		Resource: analysis.Entity{Type: typeName, ID: v.ResourceID, Properties: v.Resource},
		Context:  v.Context, Now: v.Now,
	}
	if s.IsUser() {
		q.Subject.Type = "user"
	}
	if len(s.Active()) > 0 {
		q.Subject.Properties["roles"] = s.Active()
	}
	return q, &enforce.Request{ResourceID: v.ResourceID, Resource: v.Resource, Args: v.Args, Subject: v.Subject, Context: v.Context, Now: v.Now}
}

func load(t *testing.T, data []byte) *enforce.Policy {
	t.Helper()
	p, err := enforce.Parse(data, enforce.Trust{})
	if err != nil {
		t.Fatalf("%v\n%s", err, data)
	}
	return p
}

func TestTheVersionRisesOnlyWithConditions(t *testing.T) {
	for version, d := range map[string]*model.Design{
		"1": designgen.Random(1, designgen.Options{}), "2": designgen.Random(1, designgen.Options{Conditions: true}),
	} {
		p := policy.Of(fixture.Result(t, d))
		data, _ := EncodeWithConditions(p, 1, nil)
		again, _ := EncodeWithConditions(policy.Of(fixture.Result(t, d)), 1, nil)
		if !bytes.HasPrefix(data, []byte("rolewright-bundle\t"+version+"\n")) || !slices.Equal(data, again) || slices.Equal(data, Encode(p, 1, nil)) != (version == "1") {
			t.Errorf("want version %s, twice alike:\n%s", version, data)
		}
	}
}
