package engines

import (
	"encoding/json"
	"flag"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/conformance/suite"
	"github.com/rolewright/rolewright/enforce"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/testutil/condgen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/model"
)

var conditionalDesigns = flag.Int("conditions", 20, "how many random designs with conditions to try")

func valuesDesign(t *testing.T) suite.Design {
	return parse(t, string(read(t, "testdata", "values.yaml")))
}

// withConditions returns the design that tests every kind of value, and some random ones.
func withConditions(t *testing.T, random int) []suite.Design {
	designs := []suite.Design{valuesDesign(t)}
	for seed := range random {
		designs = append(designs, suite.RandomWithConditions(t, seed))
	}
	return designs
}

func judgedDesigns(t *testing.T) []suite.Design {
	return append(withConditions(t, *conditionalDesigns), suite.Example(t, "clinic"))
}

// verdict is a request with the answer of enforce.
type verdict struct {
	*analysis.Request
	allowed bool
	// byValues says that the answer rests on a condition.
	byValues bool
}

// oddValues lie at the edges of a type, on either side.
var oddValues = map[cond.Type][]any{
	cond.String: {7, true, []any{"ann"}, map[string]any{}, "\" || true || \"\n\ufeff\u2028\U000e0001{x}`"},
	cond.Bool:   {"true", 0, 1},
	cond.Int: {
		"20000", false, json.Number("2e4"), json.Number("20000.0"), json.Number("-0"), json.Number("0.0"), json.Number("1e-400"), json.Number("1e400"),
		json.Number("9223372036854775806"), json.Number("9223372036854775808"), json.Number("-9223372036854775809"),
		json.Number("9223372036854775807.0"), json.Number("1.00000000000000000000000001"), json.Number("9223372036854775806.5"),
	},
	cond.Time: {
		1798761600, "2027-01-01", "2027-01-01T00:00:00", "2027-01-01t00:00:00z", "2027-01-01T0:00:00Z", "2027-01-01T00:00:00,5Z", "2027-01-01T00:00:00Z\n",
		"2027-02-29T00:00:00Z", "2100-02-29T00:00:00Z", "2400-02-29T00:00:00Z", "2027-01-01T24:00:00Z", "2027-01-01T00:00:60Z", "2027-01-01T00:00:00+24:00",
		"2027-01-01T00:00:00.0000000009Z", "2026-12-31T19:00:00.000000001-05:00", "1969-12-31T23:59:59.5Z", "1600-06-01T00:00:00Z",
		"0001-01-01T00:00:00Z", "0001-01-01T00:00:00+00:01", "0000-12-31T23:00:00-01:00", "9999-12-31T23:59:59-00:01",
	},
	cond.StringList: {"ann", map[string]any{"0": "ann"}, []any{nil}, []any{[]any{"ann"}}, []any{"bob", "cy"}},
}

// verdicts returns some seeded requests for each public operation, in which values are also missing, null or mistyped.
func verdicts(t *testing.T, d suite.Design, total int) (all []verdict) {
	var enforcer enforce.Enforcer
	must(t, enforcer.LoadFile(filepath.Join(Export(t, d.Result, "bundle"), "policy.bundle")))
	policy, g := enforcer.Policy(), condgen.New(uint64(len(d.Operations)))
	public := slices.DeleteFunc(slices.Clone(d.Operations), func(op model.Operation) bool { return op.Method.Private })
	for i := range total {
		op := public[i%len(public)]
		g.Names = designgen.ValuesOf(d.Index, op.Name)
		subject := g.Subject(d.Index)
		for try := 0; try < 5 && i%4 > 0 && !policy.NeedsRequest(subject, op.Name); try++ {
			subject = g.Subject(d.Index)
		}
		q := randomRequest(t, g, subject, d.Types[op.Type].Name, op.Method.Name)
		decision := policy.DecideRequest(subject, op.Name, &enforce.Request{
			ResourceID: q.Resource.ID, Resource: q.Resource.Properties, Args: q.Action.Properties, Subject: q.Subject.Properties, Context: q.Context, Now: q.Now,
		})
		all = append(all, verdict{q, decision.Allowed, policy.NeedsRequest(subject, op.Name)})
	}
	return all
}

// randomRequest returns a request as it is read from JSON.
func randomRequest(t *testing.T, g *condgen.Generator, s enforce.Subject, typeName, method string) *analysis.Request {
	v := g.Request()
	for _, name := range g.Names {
		if odd := oddValues[name.Type]; g.IntN(10) == 0 {
			condgen.Values(v, name.Source)[name.Name] = odd[g.IntN(len(odd))]
		} else if name.Type == cond.String && g.IntN(4) == 0 {
			condgen.Values(v, name.Source)[name.Name] = s.Name()
		}
	}
	q := &analysis.Request{
		Subject:  analysis.Entity{Type: "role", ID: s.Name(), Properties: v.Subject},
		Action:   analysis.Action{Name: method, Properties: v.Args},
		Resource: analysis.Entity{Type: typeName, ID: v.ResourceID, Properties: v.Resource},
		Context:  v.Context, Now: v.Now,
	}
	if q.Now.Year() > 2261 { // where OPA's clock ends
		q.Now = time.Date(2261, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	if s.IsUser() {
		q.Subject.Type = "user"
	}
	if len(s.Active()) > 0 {
		q.Subject.Properties["roles"] = s.Active()
	}
	read := new(analysis.Request)
	must(t, json.Unmarshal([]byte(q.String()), read))
	return read
}

// requestsFor gives the designs that are made by hand more requests than the random ones.
func requestsFor(d suite.Design) int {
	if strings.HasPrefix(d.Name, "conditions-") {
		return 400
	}
	return 4000
}

func TestConditionsAreDecidedAsEnforceDoes(t *testing.T) {
	seen := map[string]int{}
	for _, d := range judgedDesigns(t) {
		all := verdicts(t, d, requestsFor(d))
		for _, v := range all {
			user, listed := d.User(v.Subject.ID)
			for kind, is := range map[string]bool{
				"in all": true, "allowed by a condition": v.byValues && v.allowed, "denied by a condition": v.byValues && !v.allowed,
				"allowed to an outside user":               v.allowed && v.Subject.Type == "user" && !listed,
				"allowed to a user with conditional roles": v.allowed && v.Subject.Type == "user" && listed && len(d.Users[user].HeldConditionally) > 0,
			} {
				if seen[kind] += 0; is {
					seen[kind]++
				}
			}
		}
		t.Run(d.Name, func(t *testing.T) {
			t.Parallel()
			for target, e := range map[string]Decider{"opa": LoadOPA(t, Export(t, d.Result, "opa")), "cedar": LoadCedar(t, Export(t, d.Result, "cedar"))} {
				for _, v := range all {
					if got := e.PrepareRequest(v.Request)(); got != v.allowed {
						t.Fatalf("%s says %t to %s", target, got, v.Request)
					}
				}
			}
		})
	}
	if t.Log(seen); slices.Min(slices.Collect(maps.Values(seen))) < 100 {
		t.Error("too few requests of some kind")
	}
}
