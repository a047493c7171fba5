package importer

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

// reachers returns how each role that reaches a target on all of a type does so.
func reachers(t *testing.T, r *analysis.Result, target, whole string) map[string]analysis.Reacher {
	t.Helper()
	answer, err := r.Who(target)
	if err != nil {
		t.Fatal(err)
	}
	found := map[string]analysis.Reacher{}
	for _, role := range answer.Roles {
		if slices.Contains(role.Scope, whole) {
			found[role.Name] = role
		}
	}
	return found
}

func TestTheDefaultPolicyGivesTheKnownAnswers(t *testing.T) {
	result := importShared(t, "kubernetes", Request{}, "kubernetes", "bootstrap")
	wantCounts(t, result, map[string]int{"cluster roles": 68, "roles": 7, "bindings": 56, "rules": 316, "subjects": 52})
	wantEqual(t, "the notes", nil, result.Notes)
	r := checkImported(t, result.Design)

	for _, pair := range [][2]string{{"view", "edit"}, {"edit", "admin"}} {
		less, more := allowed(t, r, analysis.Role(pair[0])), allowed(t, r, analysis.Role(pair[1]))
		if len(less) >= len(more) || slices.ContainsFunc(less, func(op string) bool { return !slices.Contains(more, op) }) {
			t.Errorf("%s is not a proper subset of %s", pair[0], pair[1])
		}
	}
	var equal, getters []string
	first, getting := map[string]string{}, reachers(t, r, "secrets.get", "secrets")
	for _, n := range result.Design.Roles {
		if access := strings.Join(allowed(t, r, analysis.Role(n.Name)), "\n"); first[access] == "" {
			first[access] = n.Name
		} else if !strings.Contains(n.Name, "/") {
			equal = append(equal, first[access], n.Name)
		}
		if _, gets := getting[n.Name]; gets {
			getters = append(getters, n.Name)
		}
	}
	wantEqual(t, "the ClusterRoles with equal access", []string{"system:aggregate-to-view", "view"}, slices.Sorted(slices.Values(equal)))
	wantEqual(t, "who gets every secret", []string{"admin", "cluster-admin", "edit", "system:aggregate-to-edit", "system:controller:generic-garbage-collector",
		"system:controller:namespace-controller", "system:kube-controller-manager", "system:node"}, slices.Sorted(slices.Values(getters)))

	lister := reachers(t, r, "read secrets.content", "secrets")["system:controller:resourcequota-controller"]
	if !slices.Equal(lister.Path, []string{"secrets.list"}) || !strings.Contains(lister.Grant.Source, "controller-roles.yaml:") {
		t.Errorf("the quota controller reads secrets as %+v", lister)
	}
}

func TestEscalationAddsCallsOnlyWhenAsked(t *testing.T) {
	const deployer = "system:controller:replicaset-controller"
	plain := fixture.Result(t, importShared(t, "kubernetes", Request{}, "kubernetes").Design)
	escalated := fixture.Result(t, importShared(t, "kubernetes", Request{Options: source.Options{Escalation: true}}, "kubernetes").Design)
	if way, reads := reachers(t, plain, "secrets.get", "secrets")[deployer]; reads {
		t.Errorf("without escalation, it gets secrets by %v", way.Path)
	}
	with := reachers(t, escalated, "secrets.get", "secrets")
	wantEqual(t, "its way with escalation", []string{"pods.create", "secrets.get"}, with[deployer].Path)
	if way, reads := with["view"]; reads {
		t.Errorf("view gets secrets by %v", way.Path)
	}
}

// manyNamespaces returns the default ClusterRoles, with three of them bound in each of n namespaces.
func manyNamespaces(t testing.TB, n int) []source.File {
	t.Helper()
	roles, err := os.ReadFile(fixture.Shared(t, "kubernetes", "bootstrap", "cluster-roles.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	bindings := bytes.NewBufferString("kind: RoleBindingList\nitems:\n")
	for i := range n {
		for _, role := range []string{"view", "edit", "admin"} {
			fmt.Fprintf(bindings, "- {metadata: {name: %s, namespace: n%d}, roleRef: {kind: ClusterRole, name: %[1]s}, subjects: [{kind: Group, name: %[1]s%[2]d}]}\n", role, i)
		}
	}
	return []source.File{{Name: "roles.yaml", Data: roles}, {Name: "bindings.yaml", Data: bindings.Bytes()}}
}

func TestTooManyNamespacesAreRefused(t *testing.T) {
	_, err := kindOf(t, "kubernetes").FromUpload(t.Context(), manyNamespaces(t, 5001), Request{})
	if err == nil || !strings.Contains(err.Error(), "limit of 5000 namespaces") {
		t.Errorf("the error is %v", err)
	}
}

func BenchmarkKubernetes(b *testing.B) {
	for _, n := range []int{0, 50, 200} {
		b.Run(fmt.Sprint(n, " namespaces"), func(b *testing.B) {
			files := manyNamespaces(b, n)
			reportRatio(b, "x-decoding", func() { mustUpload(b, "kubernetes", files...) }, func() {
				for _, f := range files {
					if err := yaml.Unmarshal(f.Data, new(any)); err != nil {
						b.Fatal(err)
					}
				}
			})
		})
	}
}

func TestABindingOfClusterAdminCountsWithoutItsDefinition(t *testing.T) {
	result := mustUpload(t, "kubernetes", file("chart.yaml", "kind: ClusterRoleBinding\nmetadata: {name: a}\nroleRef: {kind: ClusterRole, name: cluster-admin}\nsubjects: [{kind: User, name: ci}]"))
	if access := accessOfUsers(t, result)["ci"]; !slices.Contains(access, "secrets.get") || len(result.Notes) != 1 {
		t.Errorf("ci is allowed %v, with the notes %v", access, result.Notes)
	}
}
