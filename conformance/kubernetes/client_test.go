package kubernetes

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/sparse"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

const rbac = "rbac.authorization.k8s.io"

type object = map[string]any

type client struct {
	url    string
	http   *http.Client
	header http.Header
}

// reply has the status 0 if the request failed.
type reply struct {
	status int
	body   string
}

func (r reply) ok() bool { return r.status/100 == 2 }

func (r reply) into(value any) { _ = json.Unmarshal([]byte(r.body), value) } // a refusal leaves it empty

// with returns a client that also sends a header.
func (c *client) with(name, value string) *client {
	other := *c
	other.header = c.header.Clone()
	other.header.Set(name, value)
	return &other
}

// do sends a body that is an object, or the YAML of one.
func (c *client) do(method, path string, body any) reply {
	if text, isYAML := body.(string); isYAML {
		body = parse(text)[0]
	}
	var data []byte
	if body != nil {
		data, _ = json.Marshal(body)
	}
	request, err := http.NewRequestWithContext(context.Background(), method, c.url+path, bytes.NewReader(data))
	if err != nil {
		return reply{body: err.Error()}
	}
	if request.Header = c.header.Clone(); method == "PATCH" && request.Header.Get("Content-Type") == "" {
		request.Header.Set("Content-Type", "application/merge-patch+json")
	}
	response, err := c.http.Do(request)
	if err != nil {
		return reply{body: err.Error()}
	}
	defer response.Body.Close()
	data, _ = io.ReadAll(response.Body)
	return reply{response.StatusCode, string(data)}
}

func (c *client) must(t *testing.T, method, path string, body any) reply {
	t.Helper()
	r := c.do(method, path, body)
	if !r.ok() {
		t.Fatalf("%s %s: %d %s", method, path, r.status, r.body)
	}
	return r
}

func parse(text string) (objects []object) {
	for document := range strings.SplitSeq(text, "\n---\n") {
		var o object
		if err := yaml.Unmarshal([]byte(document), &o); err != nil {
			panic(fmt.Sprint(err, " in ", document))
		}
		objects = append(objects, o)
	}
	return objects
}

// apply creates objects, and the namespaces that they are in.
func (s *server) apply(t *testing.T, objects ...object) {
	t.Helper()
	for _, o := range objects {
		kind := o["kind"].(string)
		path := "/api/v1"
		if version := map[bool]string{true: rbac + "/v1"}[strings.Contains(kind, "Role")]; version != "" {
			o["apiVersion"] = version
		}
		if version, _ := o["apiVersion"].(string); strings.Contains(version, "/") {
			path = "/apis/" + version
		}
		if namespace, _ := o["metadata"].(object)["namespace"].(string); namespace != "" {
			s.root.do("POST", "/api/v1/namespaces", object{"metadata": object{"name": namespace}}) // it may exist
			path += "/namespaces/" + namespace
		}
		s.root.must(t, "POST", path+"/"+strings.ToLower(kind)+"s", o)
	}
}

// settle waits until the authorizer has seen all roles and bindings so far. It watches each kind in order.
func (s *server) settle(t *testing.T) {
	t.Helper()
	user, _ := s.newUser()
	s.apply(t, grantTo(user, "", `[{apiGroups: [""], resources: [a], verbs: [get]}]`)...)
	s.apply(t, grantTo(user, "default", `[{apiGroups: [""], resources: [b], verbs: [get]}]`)...)
	eventually(t, "the authorizer", func() bool {
		return s.allows(t, user, nil, request{Verb: "get", Resource: "a"}) && s.allows(t, user, nil, request{Verb: "get", Resource: "b", Namespace: "default"})
	})
}

// grantTo returns a role with some rules, and its binding to a user or to "NAMESPACE/ACCOUNT".
func grantTo(subject, namespace, rules string) []object {
	kind, who := "Role", "kind: User, name: "+subject
	if namespace == "" {
		kind = "ClusterRole"
	}
	if home, account, is := strings.Cut(subject, "/"); is {
		who, subject = "kind: ServiceAccount, namespace: "+home+", name: "+account, home+"-"+account
	}
	return parse(fmt.Sprintf("{kind: %s, metadata: {name: %s, namespace: %q}, rules: %s}\n---\n"+
		"{kind: %[1]sBinding, metadata: {name: %[2]s, namespace: %[3]q}, roleRef: {kind: %[1]s, name: %[2]s}, subjects: [{%[5]s}]}", kind, subject, namespace, rules, who))
}

// request is what the authorizer is asked.
type request struct {
	Verb        string `json:"verb"`
	Group       string `json:"group"`
	Resource    string `json:"resource"`
	Subresource string `json:"subresource"`
	Namespace   string `json:"namespace"`
	Name        string `json:"name"`
}

func (s *server) allows(t *testing.T, user string, groups []string, q request) bool {
	t.Helper()
	var review struct{ Status struct{ Allowed bool } }
	s.root.must(t, "POST", "/apis/authorization.k8s.io/v1/subjectaccessreviews", object{"spec": object{"user": user, "groups": groups, "resourceAttributes": q}}).into(&review)
	return review.Status.Allowed
}

func imported(t *testing.T, objects []object) *analysis.Result {
	t.Helper()
	data, err := json.MarshalIndent(objects, "", " ")
	if err != nil {
		t.Fatal(err)
	}
	kind, err := importer.Find("kubernetes")
	if err != nil {
		t.Fatal(err)
	}
	result, err := kind.FromUpload(t.Context(), []source.File{{Name: "rbac.json", Data: data}}, importer.Request{})
	if err != nil {
		t.Fatal(err)
	}
	return fixture.Result(t, result.Design)
}

// importedSparsely imports the objects as a part of a cluster that is large enough to get a sparse design.
func importedSparsely(t *testing.T, objects []object) *analysis.Result {
	t.Helper()
	var resources []string
	objects = slices.Clip(objects)
	for i := range 75 {
		resources = append(resources, fmt.Sprint("filler", i))
		objects = append(objects, object{"kind": "Role", "metadata": object{"name": "filler", "namespace": resources[i]}})
	}
	rule := object{"apiGroups": []string{"filler.example"}, "resources": resources, "verbs": []string{"get"}}
	r := imported(t, append(objects, object{"kind": "ClusterRole", "metadata": object{"name": "filler"}, "rules": []object{rule}}))
	if !sparse.Is(r.Design) {
		t.Fatal("the design is not sparse")
	}
	return r
}

func designAllows(t *testing.T, r *analysis.Result, user, operation string) bool {
	t.Helper()
	e, err := r.Why(analysis.User(user), operation)
	if err != nil {
		t.Fatal(err)
	}
	return e.Allowed
}
