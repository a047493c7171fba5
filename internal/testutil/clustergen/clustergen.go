// Package clustergen writes the RBAC objects of large Kubernetes clusters, for tests and benchmarks.
package clustergen

import (
	"bytes"
	"fmt"
	"math/rand/v2"
)

// The verbs that read, and those that write.
const (
	reading = "get, list, watch"
	writing = "create, update, patch, delete"
)

type manifests struct{ bytes.Buffer }

func (m *manifests) role(kind, metadata, rules string) {
	fmt.Fprintf(m, "---\n{kind: %s, metadata: {%s}, rules: [%s]}\n", kind, metadata, rules)
}

func (m *manifests) bind(namespace, kind, role, subject string) {
	binding := "RoleBinding"
	if namespace == "" {
		binding = "ClusterRoleBinding"
	}
	fmt.Fprintf(m, "---\n{kind: %s, metadata: {name: %s, namespace: %q}, roleRef: {kind: %s, name: %[2]s}, subjects: [{%[5]s}]}\n", binding, role, namespace, kind, subject)
}

func operatorRule(operator int, verbs string) string {
	return fmt.Sprintf("{apiGroups: [op%d.example.io], resources: [kind0s, kind1s, kind2s, kind3s, kind4s, kind5s, kind6s, kind7s, kind8s, kind9s], verbs: [%s]}", operator, verbs)
}

func account(namespace, name string) string {
	return "kind: ServiceAccount, name: " + name + ", namespace: " + namespace
}

// Tidy returns a cluster whose namespaces, ns0 and so on, each bind admin to a group leadsN, view to a group
// teamN and edit to an account ci. Operators add custom resources such as kind0s.op0.example.io to those roles, ten each.
func Tidy(namespaces, customResources int) []byte {
	var m manifests
	for op := range customResources / 10 {
		for _, into := range [...][2]string{{"view", reading}, {"edit", writing}} {
			m.role("ClusterRole", fmt.Sprintf(`name: op%d-%s, labels: {rbac.authorization.k8s.io/aggregate-to-%[2]s: "true"}`, op, into[0]), operatorRule(op, into[1]))
		}
	}
	for n := range namespaces {
		ns := fmt.Sprint("ns", n)
		m.bind(ns, "ClusterRole", "admin", fmt.Sprint("kind: Group, name: leads", n))
		m.bind(ns, "ClusterRole", "view", fmt.Sprint("kind: Group, name: team", n))
		m.bind(ns, "ClusterRole", "edit", account(ns, "ci"))
	}
	return m.Bytes()
}

// Untidy is [Tidy] with what real clusters have too: Roles with resourceNames, ClusterRoles that only some
// namespaces bind, a group that is bound in many, and operators with rights in all of them.
func Untidy(namespaces, customResources int) []byte {
	var m manifests
	m.Write(Tidy(namespaces, customResources))
	random, operators := rand.New(rand.NewPCG(1, 1)), max(1, customResources/10)
	for op := range operators {
		name := fmt.Sprint("op", op)
		m.role("ClusterRole", "name: "+name+"-user", operatorRule(op, reading+", create"))
		rules := operatorRule(op, `"*"`) + fmt.Sprintf(`, {apiGroups: [""], resources: [secrets], resourceNames: [%s-tls], verbs: [get]}`, name)
		switch op % 10 {
		case 0:
			rules += ", {apiGroups: [apps], resources: [deployments], verbs: [create]}"
		case 1:
			rules += `, {apiGroups: [""], resources: [secrets], verbs: [list]}`
		}
		m.role("ClusterRole", "name: "+name, rules)
		m.bind("", "ClusterRole", name, account("operators", name))
	}
	m.role("ClusterRole", "name: debug", `{apiGroups: [""], resources: [pods/exec], verbs: [create]}`)
	m.role("ClusterRole", "name: owner", `{apiGroups: ["*"], resources: ["*"], verbs: ["*"]}`)
	for n := range namespaces {
		ns := fmt.Sprint("ns", n)
		m.role("Role", "name: app, namespace: "+ns, fmt.Sprintf(`{apiGroups: [""], resources: [secrets, configmaps], resourceNames: [app%d], verbs: [get]}`, n))
		m.bind(ns, "Role", "app", account(ns, "app"))
		m.bind(ns, "ClusterRole", fmt.Sprint("op", random.IntN(operators), "-user"), account(ns, "app"))
		switch random.IntN(10) {
		case 0, 1:
			m.bind(ns, "ClusterRole", "debug", "kind: Group, name: support")
		case 2:
			m.bind(ns, "ClusterRole", "owner", account(ns, "deployer"))
		}
	}
	return m.Bytes()
}

// Meshed returns a cluster in which nearly everybody can act as everybody else. Each namespace binds edit to four
// people and to the account ci of another namespace, and lets its neighbour's account make tokens.
func Meshed(namespaces int) []byte {
	var m manifests
	random := rand.New(rand.NewPCG(1, 2))
	for n := range namespaces {
		ns := fmt.Sprint("ns", n)
		m.role("Role", "name: tokens, namespace: "+ns, `{apiGroups: [""], resources: [serviceaccounts/token], verbs: [create]}`)
		m.bind(ns, "Role", "tokens", account(fmt.Sprint("ns", (n+1)%namespaces), "app"))
		editors := account(fmt.Sprint("ns", random.IntN(namespaces)), "ci")
		for range 4 {
			editors += fmt.Sprint("}, {kind: User, name: user", random.IntN(2*namespaces))
		}
		m.bind(ns, "ClusterRole", "edit", editors)
	}
	return m.Bytes()
}
