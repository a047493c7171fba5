package kubernetes

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/text/kubename"
	"github.com/rolewright/rolewright/model"
)

// The resources that requests are about. No rule names the last few.
var (
	askedAbout = []string{
		"pods", "pods/log", "pods/exec", "secrets", "nodes", "nodes/status", "namespaces", "deployments.apps", "deployments/status.apps", "clusterroles." + rbac,
		"widgets.x.example", "gadgets.x.example", "persistentvolumes", "configmaps", "services/status", "things.y.example",
	}
	// The files hold the definitions of these.
	customScopes = map[string]string{"widgets": "Cluster", "gadgets": "Namespaced"}
)

type dice struct{ *rand.Rand }

func (d dice) one(words ...string) string { return words[d.IntN(len(words))] }

func (d dice) some(most int, words ...string) []string {
	d.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	return words[:1+d.IntN(most)]
}

func (d dice) rule() object {
	r := object{
		"verbs":     d.some(3, "get", "list", "create", "patch", "update", "deletecollection", "bind", "*"),
		"apiGroups": d.some(3, "", "", "apps", "x.example", rbac, "*"),
		"resources": d.some(3, "pods", "pods/log", "pods/exec", "secrets", "nodes", "namespaces", "deployments", "clusterroles", "widgets", "gadgets", "*/status", "*"),
	}
	// A named create on all resources is a gap of the import.
	if d.IntN(3) == 0 && (!slices.Contains(r["resources"].([]string), "*") || !slices.Contains(r["verbs"].([]string), "create")) {
		r["resourceNames"] = d.some(2, "one", "a", "*")
	}
	return r
}

// policy returns roles and bindings for the service account "it" of a namespace of its own.
func (d dice) policy(home string) (objects []object) {
	subjects := []object{
		{"kind": "ServiceAccount", "namespace": home, "name": "it"}, {"kind": "User", "name": "system:serviceaccount:" + home + ":it"},
		{"kind": "Group", "name": "system:serviceaccounts:" + home}, {"kind": "User", "name": "it"},
	}
	bind := func(name, kind, namespace string, subject object) {
		binding := object{"kind": "RoleBinding", "metadata": object{"name": name, "namespace": namespace}, "roleRef": object{"kind": kind, "name": name}, "subjects": []object{subject}}
		if namespace == "" {
			binding["kind"] = "ClusterRoleBinding"
		}
		objects = append(objects, binding)
	}
	for i := range 6 {
		name, namespace := fmt.Sprint(home, "-", i), d.one("", "a", "a", "b")
		role := object{"kind": "ClusterRole", "metadata": object{"name": name, "labels": object{home: d.one("in", "out", "out")}}, "rules": []object{d.rule()}}
		if namespace != "" && d.IntN(2) == 0 {
			role["kind"], role["metadata"].(object)["namespace"] = "Role", namespace
		}
		objects = append(objects, role)
		bind(name, role["kind"].(string), namespace, subjects[d.IntN(len(subjects))])
	}
	objects = append(objects, parse(fmt.Sprintf(`{kind: ClusterRole, metadata: {name: %s-last, labels: {%[1]s: in}}, rules: [{apiGroups: [""], resources: [last], verbs: [get]}]}
---
{kind: ClusterRole, metadata: {name: %[1]s}, aggregationRule: {clusterRoleSelectors: [{matchExpressions: [{key: %[1]s, operator: In, values: [in]}]}]}}`, home))...)
	bind(home, "ClusterRole", d.one("", "a", "b"), subjects[0])
	return objects
}

// question returns an operation, and the requests that it takes: all those of any one list.
func (d dice) question() (operation string, ways [][]request) {
	t, _ := kubename.Parse(d.one(askedAbout...))
	q := request{Verb: d.one("get", "list", "watch", "create", "patch", "delete", "deletecollection"), Group: t.Group, Namespace: d.one("a", "a", "b", "unheard"), Name: d.one("one", "a", "unheard")}
	q.Resource, q.Subresource, _ = strings.Cut(t.Resource, "/")
	_, clusterScoped := t.Builtin()
	if clusterScoped || customScopes[q.Resource] == "Cluster" {
		q.Namespace = ""
	}
	switch collection := q.Verb == "list" || q.Verb == "watch"; {
	case q.Subresource != "":
		q.Verb = d.one("get", "create", "patch")
	case q.Resource == "clusterroles" && d.IntN(3) == 0:
		q.Verb, q.Namespace = "bind", d.one("", "a", "b")
	case q.Verb == "deletecollection", (collection || q.Verb == "create") && d.IntN(2) == 0:
		q.Name = ""
	case collection && d.IntN(2) == 0:
		q.Namespace = ""
	}
	t.Scope = kubename.Scope{Namespace: q.Namespace, Name: q.Name, Named: q.Name != ""}
	if q.Resource == "namespaces" && q.Verb != "list" && q.Verb != "create" {
		q.Namespace = q.Name
	}
	ways = [][]request{{q}}
	if q.Verb == "create" && q.Subresource == "" && q.Name != "" {
		post, patch, put := q, q, q
		post.Name, patch.Verb, put.Verb = "", "patch", "update"
		if ways = [][]request{{post}, {q, patch}}; q.Resource == "clusterroles" {
			ways = append(ways, []request{q, put})
		}
	}
	if q.Resource == "namespaces" && q.Verb == "create" && q.Name != "" {
		return d.question() // to apply a namespace is a request in it, and so is left to the case of its own
	}
	return model.Ref(t.String(), q.Verb), ways
}

func TestRandomPoliciesDecideAsTheServerDoes(t *testing.T) {
	s := judge(t)
	const seeds, questions = 30, 150
	policies := make([][]object, seeds)
	for seed := range policies {
		policies[seed] = dice{rand.New(rand.NewPCG(uint64(seed), 0))}.policy(fmt.Sprint("seed", seed))
		s.apply(t, policies[seed]...)
	}
	for seed := range policies {
		eventually(t, "aggregation", func() bool {
			return strings.Contains(s.root.do("GET", fmt.Sprint("/apis/", rbac, "/v1/clusterroles/seed", seed), nil).body, `"last"`)
		})
	}
	s.settle(t)
	decisions := map[bool]int{}
	for seed, objects := range policies {
		for plural, scope := range customScopes {
			objects = append(objects, object{"kind": "CustomResourceDefinition", "spec": object{"group": "x.example", "scope": scope, "names": object{"plural": plural}}})
		}
		r, home, d := imported(t, objects), fmt.Sprint("seed", seed), dice{rand.New(rand.NewPCG(uint64(seed), 1))}
		large := importedSparsely(t, objects)
		user := "system:serviceaccount:" + home + ":it"
		refused := func(q request) bool { return !s.allows(t, user, []string{"system:serviceaccounts:" + home}, q) }
		for range questions {
			operation, ways := d.question()
			want := slices.ContainsFunc(ways, func(requests []request) bool { return !slices.ContainsFunc(requests, refused) })
			if decisions[want]++; designAllows(t, r, user, operation) != want || designAllows(t, large, user, operation) != want {
				text, _ := json.Marshal(objects)
				t.Fatalf("seed %d: on %s the server says %t\n%s", seed, operation, want, text)
			}
		}
	}
	if t.Logf("allowed %d, denied %d", decisions[true], decisions[false]); min(decisions[true], decisions[false]) < seeds*questions/10 {
		t.Errorf("the decisions are too one-sided: %v", decisions)
	}
}
