package kubernetes

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/kubename"
	"github.com/rolewright/rolewright/model"
)

type object = map[string]any

type dice struct{ *rand.Rand }

func (d dice) one(words ...string) string { return words[d.IntN(len(words))] }

func (d dice) some(most int, words ...string) []string {
	d.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	return words[:1+d.IntN(most)]
}

func (d dice) rule() object {
	kinds := [][2][]string{
		{{""}, {"pods", "pods/exec", "secrets", "serviceaccounts", "serviceaccounts/token", "services", "nodes", "namespaces", "Odd"}},
		{{"x.example"}, {"widgets", "gadgets", "gizmos", "gizmos/status", "*"}},
		{{"x.example", "y.example"}, {"gadgets", "gizmos", "*/status"}},
		{{"apps", "", "*"}, {"deployments", "services", "*"}},
		{{rbacGroup}, {"roles", "rolebindings", "clusterroles"}},
	}
	kind := kinds[d.IntN(len(kinds))]
	r := object{"apiGroups": d.some(1, kind[0]...), "resources": d.some(3, kind[1]...), "verbs": d.some(3, "get", "list", "create", "create", "patch", "bind", "escalate", "impersonate", "*")}
	if d.IntN(5) == 0 {
		r["resourceNames"] = d.some(2, "one", "a", "role1", "")
	}
	return r
}

// objects returns a small cluster with a little of everything.
func (d dice) objects() []object {
	objects := []object{{"kind": "CustomResourceDefinition", "spec": object{"group": "x.example", "scope": "Cluster", "names": object{"plural": "widgets"}}}}
	for i := range 6 {
		objects = append(objects, object{"kind": "ClusterRole", "metadata": object{"name": fmt.Sprint("role", i), "labels": object{"joins": d.one("yes", "no")}}, "rules": []object{d.rule(), d.rule()}})
	}
	objects = append(objects, object{
		"kind": "ClusterRole", "metadata": object{"name": "role6"}, "aggregationRule": object{"clusterRoleSelectors": []object{{"matchLabels": object{"joins": "yes"}}}},
	})
	for i := range 10 {
		objects = append(objects, d.binding(fmt.Sprint("binding", i))...)
	}
	return objects
}

func (d dice) binding(name string) (objects []object) {
	namespace, role := d.one("", "a", "a", "a", "b", "b", "c", "Odd"), object{"kind": "ClusterRole", "name": fmt.Sprint("role", d.IntN(7))}
	subject := object{"kind": "ServiceAccount", "namespace": d.one("a", "a", "b"), "name": d.one("one", "two")}
	if d.IntN(3) == 0 {
		subject = object{"kind": "Group", "name": d.one("staff", "staff", "leads", "leads", allAccounts+":a", authenticated)}
	}
	metadata, kind := object{"name": name, "namespace": namespace}, "RoleBinding"
	if namespace == "" {
		kind = "ClusterRoleBinding"
	} else if d.IntN(4) == 0 {
		role, objects = object{"kind": "Role", "name": name}, []object{{"kind": "Role", "metadata": metadata, "rules": []object{d.rule()}}}
	}
	return append(objects, object{"kind": kind, "metadata": metadata, "roleRef": role, "subjects": []object{subject}})
}

const (
	asSparse = 0
	asDense  = math.MaxInt
)

func importAs(t *testing.T, form int, objects []object, asCalls bool) *analysis.Result {
	t.Helper()
	var text []byte
	for _, o := range objects {
		one, _ := json.Marshal(o)
		text = fmt.Appendf(text, "---\n%s\n", one)
	}
	imported, err := importUpTo(t.Context(), source.Input{Files: []source.File{{Name: "rbac.yaml", Data: text}}, Options: source.Options{Escalation: asCalls}}, form)
	if err != nil {
		t.Fatal(err)
	}
	imported.Design.Imports = []*model.Import{{Name: "kubernetes", Generation: source.Generation}}
	r, err := analysis.Of(t.Context(), imported.Design)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func forEachCluster(t *testing.T, test func(t *testing.T, d dice, objects []object, asCalls bool)) {
	t.Helper()
	for seed := range uint64(16) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := dice{rand.New(rand.NewPCG(seed, 0))}
			test(t, d, d.objects(), seed%2 == 1)
		})
	}
}

func same[T any](t *testing.T, what string, sparse, dense T) {
	t.Helper()
	if !reflect.DeepEqual(sparse, dense) {
		t.Errorf("%s:\nsparse %v\n dense %v", what, sparse, dense)
	}
}

func (d dice) typeName() string {
	return d.one("pods", "secrets", "services", "gizmos.x.example", "gizmos/status.x.example", "gadgets.y.example", "things.z.example", "deployments.apps") +
		d.one("", "", "@a", "@a", "@b", "@unheard") + d.one("", "", "", "#one", "#unheard")
}

func TestBothFormsAnswerAlike(t *testing.T) {
	forEachCluster(t, func(t *testing.T, d dice, objects []object, asCalls bool) {
		sparse, dense := importAs(t, asSparse, objects, asCalls), importAs(t, asDense, objects, asCalls)
		for range 5 {
			name := d.typeName()
			verb := d.one("get", "create", "patch", "approve")
			if asCalls && verb == "approve" { // the calls of the dense form have only the verbs that rules name
				continue
			}
			operation := model.Ref(name, verb)
			user := analysis.User(dense.Users[d.IntN(len(dense.Users))].Name)
			why := func(r *analysis.Result) string {
				e, err := r.Why(user, operation)
				if err != nil {
					return "unknown"
				}
				return fmt.Sprint(e.Allowed)
			}
			same(t, "may "+user.Name+" use "+operation, why(sparse), why(dense))
			for _, question := range []string{operation, "read " + name + ".content"} {
				same(t, "who may "+question, whoMay(sparse, question, !asCalls), whoMay(dense, question, !asCalls))
			}
		}
	})
}

func whoMay(r *analysis.Result, question string, withScopes bool) (found []string) {
	a, err := r.Who(question)
	if err != nil {
		return []string{"unknown"}
	}
	for _, w := range slices.Concat(a.Roles, a.Users) {
		if found = append(found, w.Name+" "+string(w.Access)); withScopes {
			found = append(found, w.Scope...)
		}
	}
	return found
}

func TestBothFormsHaveTheSameRisks(t *testing.T) {
	risks := func(t *testing.T, r *analysis.Result) (found []string, mends map[string][]string) {
		t.Helper()
		mends = map[string][]string{}
		for _, f := range r.Findings {
			if f.Level != analysis.Risk && f.Severity == analysis.Note {
				continue
			}
			fixes, err := r.Fixes(t.Context(), f)
			if err != nil {
				t.Fatal(err)
			}
			// What anybody can change is named by types, of which the dense form has more.
			message, _, _ := strings.Cut(f.Message, " changes ")
			found = append(found, fmt.Sprintln(f.Rule, message, len(f.Steps), len(fixes)))
			for _, fix := range fixes {
				key := f.Key() + fix.Label
				mends[key] = []string{}
				for _, mended := range fix.Resolved {
					mends[key] = append(mends[key], mended.Rule+" on "+mended.Subject)
				}
			}
		}
		return found, mends
	}
	forEachCluster(t, func(t *testing.T, _ dice, objects []object, asCalls bool) {
		sparse, sparseMends := risks(t, importAs(t, asSparse, objects, asCalls))
		dense, denseMends := risks(t, importAs(t, asDense, objects, asCalls))
		same(t, "findings", sparse, dense)
		for fix, mended := range sparseMends {
			if twin, offered := denseMends[fix]; offered { // of two ways that are as short, each form may cut another
				same(t, "what else is mended by "+fix, mended, twin)
			}
		}
	})
}

func TestTheFormMakesNoDifference(t *testing.T) {
	changes := func(diff *analysis.Difference) (found []string) {
		for _, c := range slices.Concat(diff.Roles, diff.Users) {
			found = append(found, fmt.Sprintln(c.Name, c.Gains(), c.Loses()))
		}
		return found
	}
	forEachCluster(t, func(t *testing.T, d dice, objects []object, asCalls bool) {
		sparse, dense := importAs(t, asSparse, objects, asCalls), importAs(t, asDense, objects, asCalls)
		same(t, "from dense to sparse", changes(analysis.Diff(dense, sparse)), nil)
		grown := importAs(t, asSparse, append(objects, d.binding("new")...), asCalls)
		same(t, "one binding more", changes(analysis.Diff(sparse, grown)), changes(analysis.Diff(dense, grown)))
	})
}

func TestCanListsAllThatAnExcerptGives(t *testing.T) {
	forEachCluster(t, func(t *testing.T, _ dice, objects []object, asCalls bool) {
		sparse, dense := importAs(t, asSparse, objects, asCalls), importAs(t, asDense, objects, asCalls)
		for _, n := range dense.Design.Roles {
			c, err := sparse.Can(analysis.Role(n.Name))
			if err != nil {
				t.Fatal(err)
			}
			for _, selector := range n.Assigned {
				if !strings.HasSuffix(selector, "*") && !slices.ContainsFunc(c.Methods, func(m analysis.MethodUse) bool { return m.Name == selector }) {
					t.Errorf("%s is assigned %s, which is not listed", n.Name, selector)
				}
			}
		}
	})
}

// Exports and the matrix know only the operations that a result has. The dense form has further types
// that no rule gives anything on, as when it crosses every name with every namespace.
func TestWithTypesHasEveryTypeThatARuleGivesAnythingOn(t *testing.T) {
	forEachCluster(t, func(t *testing.T, _ dice, objects []object, asCalls bool) {
		dense := importAs(t, asDense, objects, asCalls)
		all, whole := importAs(t, asSparse, objects, asCalls).WithTypes(nil)
		if !whole {
			t.Fatal("a small cluster has too many types")
		}
		var granted []string
		for _, n := range dense.Design.Roles {
			for _, text := range n.Assigned {
				s, _ := model.ParseSelector(text)
				name, _ := s.Type.Literal()
				granted = append(granted, name)
				if wildcard, _ := kubename.Parse(name); wildcard.IsPattern() && wildcard.Namespace != "" && !wildcard.Named {
					if pods := (kubename.Class{Resource: "pods"}).In(wildcard.Namespace); wildcard.Contains(pods) {
						granted = append(granted, pods.String())
					}
				}
			}
		}
		for _, name := range granted {
			if _, inDense := dense.Type(name); inDense && model.Find(all.Design.Types, name) == nil {
				t.Errorf("the type %s is missing", name)
			}
		}
		twins := map[string]model.OperationID{}
		for id, op := range all.Operations {
			twins[op.Name] = model.OperationID(id)
		}
		for _, u := range dense.Users {
			want, _ := dense.SetsOf(analysis.User(u.Name))
			got, _ := all.SetsOf(analysis.User(u.Name))
			for id, op := range dense.Operations {
				if twin, has := twins[op.Name]; has && got.Allowed.Has(twin) != want.Allowed.Has(model.OperationID(id)) {
					t.Fatalf("the forms differ on whether %s may use %s", u.Name, op.Name)
				}
			}
		}
	})
}

// What people add to a design must be judged on the types that a sparse one leaves out, too.
func TestBothFormsJudgePeoplesEditsAlike(t *testing.T) {
	forEachCluster(t, func(t *testing.T, d dice, objects []object, asCalls bool) {
		forms := [2]*analysis.Result{importAs(t, asSparse, objects, asCalls), importAs(t, asDense, objects, asCalls)}
		for range 6 {
			name, other := forms[1].Nodes[d.IntN(len(forms[1].Nodes))].Name, forms[1].Nodes[d.IntN(len(forms[1].Nodes))].Name
			selector, kind := d.one("*.get", "gizmos.x.example.*", "gadgets.*.create", "services.*"), d.IntN(3)
			if resource, exact := strings.CutSuffix(selector, ".*"); exact && model.Find(forms[1].Design.Types, resource) == nil {
				continue // only the sparse form adds a resource that no rule names
			}
			var found [2][]string
			for i, r := range forms {
				fork := r.Design.Fork()
				switch n := model.Edit(fork.Roles, name); kind {
				case 0:
					n.Prohibited = []string{selector}
				case 1:
					n.Needs = []string{"pods.*", "secrets.*"}
				default:
					n.Subsumes = []string{other}
				}
				edited, err := r.Update(t.Context(), fork)
				if err != nil {
					continue
				}
				for _, f := range edited.Findings {
					if f.Rule == "criterion-broken" || f.Rule == "excess-privilege" {
						found[i] = append(found[i], f.Rule+" on "+f.Subject)
					}
				}
				for _, c := range analysis.Diff(edited, r).Users {
					found[i] = append(found[i], fmt.Sprintln(c.Name, c.Gains()))
				}
			}
			same(t, fmt.Sprintln("edit", kind, "of", name, "with", selector, other), found[0], found[1])
		}
	})
}
