package kubernetes

import (
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
)

// Where a SubjectAccessReview and a real request differ, the request is right.
func TestRealRequestsAreDecidedAsTheDesignSays(t *testing.T) {
	s := judge(t)
	s.apply(t, parse(`{kind: ServiceAccount, metadata: {name: web, namespace: real}}
---
{kind: Secret, metadata: {name: key, namespace: real}}
---
{apiVersion: apiextensions.k8s.io/v1, kind: CustomResourceDefinition, metadata: {name: widgets.x.example},
 spec: {group: x.example, scope: Cluster, names: {plural: widgets, kind: Widget}, versions: [{name: v1, served: true, storage: true, schema: {openAPIV3Schema: {type: object}}}]}}`)...)
	eventually(t, "the custom resource", func() bool { return s.root.do("GET", "/apis/x.example/v1/widgets", nil).ok() })
	definition := parse(`{kind: CustomResourceDefinition, spec: {group: x.example, scope: Cluster, names: {plural: widgets}}}`)
	const (
		here      = "/api/v1/namespaces/real"
		configMap = `{apiVersion: v1, kind: ConfigMap, metadata: {name: web}}`
		all       = `apiGroups: ["*"], resources: ["*"], verbs: ["*"]`
		core      = `apiGroups: [""], `
	)
	for _, c := range []struct {
		name, rule, method, path string
		body                     any
		operation                string
		want                     bool
	}{
		{"nodes by a Role", core + "resources: [nodes], verbs: [list]", "GET", "/api/v1/nodes", nil, "nodes.list", false},
		{"nodes by a wildcard", all, "GET", "/api/v1/nodes", nil, "nodes@real.list", false},
		{"a custom resource in no namespace", all, "GET", "/apis/x.example/v1/widgets", nil, "widgets.x.example@real.list", false},
		{"the namespace itself", all, "PATCH", here + "?dryRun=All", object{}, "namespaces#real.patch", true},
		{"another namespace", all, "GET", "/api/v1/namespaces/default", nil, "namespaces#default.get", false},
		{"listing the namespace", all, "GET", "/api/v1/namespaces?fieldSelector=metadata.name=real", nil, "namespaces#real.list", false},
		{"a named create", core + "resources: [configmaps], resourceNames: [web], verbs: [create]", "POST", here + "/configmaps?dryRun=All", configMap, "configmaps@real#web.create", false},
		{"a named apply", core + "resources: [configmaps], resourceNames: [web], verbs: [create, patch]", "APPLY", here + "/configmaps/web?dryRun=All&fieldManager=t", configMap, "configmaps@real#web.create", true},
		{"an apply without create", core + "resources: [configmaps], resourceNames: [web], verbs: [patch]", "APPLY", here + "/configmaps/web?dryRun=All&fieldManager=t", configMap, "configmaps@real#web.create", false},
		{"a named put of a config map", core + "resources: [configmaps], resourceNames: [web], verbs: [create, update]", "PUT", here + "/configmaps/web?dryRun=All", configMap, "configmaps@real#web.create", false},
		{"a named put of a lease", "apiGroups: [coordination.k8s.io], resources: [leases], resourceNames: [web], verbs: [create, update]", "PUT",
			"/apis/coordination.k8s.io/v1/namespaces/real/leases/web?dryRun=All", `{metadata: {name: web}}`, "leases.coordination.k8s.io@real#web.create", true},
		{"a named subresource", core + "resources: [serviceaccounts/token], resourceNames: [web], verbs: [create]", "POST", here + "/serviceaccounts/web/token", object{}, "serviceaccounts/token@real#web.create", true},
		{"a named deletecollection", core + "resources: [secrets], resourceNames: [key], verbs: [deletecollection]", "DELETE", here + "/secrets?dryRun=All&fieldSelector=metadata.name=key", nil, "secrets@real#key.deletecollection", false},
		{"a named list", core + "resources: [secrets], resourceNames: [key], verbs: [list]", "GET", here + "/secrets?fieldSelector=metadata.name=key", nil, "secrets@real#key.list", true},
		{"a list by the empty name", core + `resources: [secrets], resourceNames: [""], verbs: [list]`, "GET", here + "/secrets", nil, "secrets@real.list", true},
		{"a get by the empty name", core + `resources: [secrets], resourceNames: [""], verbs: [get]`, "GET", here + "/secrets/key", nil, "secrets@real#key.get", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			user, as := s.newUser()
			objects := grantTo(user, "real", "[{"+c.rule+"}]")
			s.apply(t, objects...)
			s.settle(t)
			if c.method == "APPLY" {
				c.method, as = "PATCH", as.with("Content-Type", "application/apply-patch+yaml")
			}
			answer := as.do(c.method, c.path, c.body)
			if design := designAllows(t, imported(t, append(objects, definition...)), user, c.operation); answer.ok() != c.want || design != c.want ||
				designAllows(t, importedSparsely(t, append(objects, definition...)), user, c.operation) != c.want {
				t.Errorf("the design says %t, and the server %d %s", design, answer.status, answer.body)
			}
		})
	}
}

func TestTheVerbsThatReadAreThoseWhoseReplyHoldsTheData(t *testing.T) {
	s := judge(t)
	s.apply(t, parse(`{kind: Secret, metadata: {name: key, namespace: replies}, data: {k: c2VjcmV0}}`)...)
	const secrets = "/api/v1/namespaces/replies/secrets"
	for verb, q := range map[string]struct {
		method, path string
		body         any
	}{
		"get":              {"GET", secrets + "/key", nil},
		"list":             {"GET", secrets, nil},
		"watch":            {"GET", secrets + "?watch=1&resourceVersion=0&timeoutSeconds=1", nil},
		"create":           {"POST", secrets + "?dryRun=All", `{metadata: {name: key}}`},
		"update":           {"PUT", secrets + "/key?dryRun=All", `{metadata: {name: key}}`},
		"patch":            {"PATCH", secrets + "/key", object{}},
		"delete":           {"DELETE", secrets + "/key?dryRun=All&propagationPolicy=Orphan", nil},
		"deletecollection": {"DELETE", secrets + "?dryRun=All", nil},
	} {
		user, as := s.newUser()
		objects := grantTo(user, "replies", `[{apiGroups: [""], resources: [secrets], verbs: [`+verb+`]}]`)
		s.apply(t, objects...)
		s.settle(t)
		answer := as.do(q.method, q.path, q.body)
		who, err := imported(t, objects).Who("read secrets.content")
		if err != nil {
			t.Fatal(err)
		}
		reads := slices.ContainsFunc(who.Users, func(r analysis.Reacher) bool { return r.Name == user })
		if answer.status == 403 || reads != strings.Contains(answer.body, "c2VjcmV0") {
			t.Errorf("%s: the design says that it reads: %t; the server replies %d %s", verb, reads, answer.status, answer.body)
		}
	}
}
