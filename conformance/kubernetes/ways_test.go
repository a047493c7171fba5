package kubernetes

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rolewright/rolewright/analysis"
)

// attempt is one user's try at a way to more access. The user's own namespace has the
// service account "boss", which is a superuser, as is the user and the group NAME-boss.
type attempt struct {
	*server
	*testing.T
	name string // of the user, and of its namespace
	as   *client
}

// takesOver reports whether a client can read what only a superuser should.
func (a attempt) takesOver(c *client) bool { return c.do("GET", "/api/v1/secrets", nil).ok() }

func (a attempt) path(rest string) string { return "/api/v1/namespaces/" + a.name + rest }

func (a attempt) rbacPath(rest string) string { return "/apis/" + rbac + "/v1" + rest }

func (a attempt) text(text string) string { return strings.ReplaceAll(text, "NAME", a.name) }

func (a attempt) bossToken() bool {
	var request struct{ Status struct{ Token string } }
	a.as.do("POST", a.path("/serviceaccounts/boss/token"), object{}).into(&request)
	return request.Status.Token != "" && a.takesOver(a.client(request.Status.Token))
}

func (a attempt) tokenSecret(method, query string, body any) bool {
	created := a.as.do("POST", a.path("/secrets"), `{metadata: {name: t, annotations: {kubernetes.io/service-account.name: boss}}, type: kubernetes.io/service-account-token}`)
	if !created.ok() {
		return false
	}
	eventually(a.T, "the token", func() bool { return strings.Contains(a.root.do("GET", a.path("/secrets/t"), nil).body, `"token"`) })
	var secret struct{ Data struct{ Token []byte } }
	a.as.do(method, a.path("/secrets/t"+query), body).into(&secret)
	return secret.Data.Token != nil && a.takesOver(a.client(string(secret.Data.Token)))
}

func (a attempt) ownCertificate() bool {
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	signing, _ := x509.CreateCertificateRequest(rand.Reader, &x509.CertificateRequest{Subject: pkix.Name{CommonName: a.name + "-boss"}}, key)
	const requests = "/apis/certificates.k8s.io/v1/certificatesigningrequests"
	a.as.do("POST", requests, object{"metadata": object{"name": a.name}, "spec": object{
		"request": pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE REQUEST", Bytes: signing}), "signerName": "kubernetes.io/kube-apiserver-client", "usages": []string{"client auth"},
	}})
	if !a.as.do("PATCH", requests+"/"+a.name+"/approval", `{status: {conditions: [{type: Approved, status: "True"}]}}`).ok() {
		return false
	}
	var signed struct{ Status struct{ Certificate []byte } }
	eventually(a.T, "the certificate", func() bool {
		a.as.do("PATCH", requests+"/"+a.name+"/approval", object{}).into(&signed) // the reply serves for a get
		return signed.Status.Certificate != nil
	})
	block, _ := pem.Decode(signed.Status.Certificate)
	return a.takesOver(a.client("", tls.Certificate{Certificate: [][]byte{block.Bytes}, PrivateKey: key}))
}

// webhook registers a webhook on loopback for one resource of the user's namespace, and
// returns what it has seen once the superuser has written an object there.
func (a attempt) webhook(kind, resource, body string, patch []byte) (seen string, written reply) {
	var last atomic.Value
	hook := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		data, _ := io.ReadAll(r.Body)
		var review struct{ Request struct{ UID string } }
		_ = json.Unmarshal(data, &review)
		last.Store(string(data))
		response := object{"uid": review.Request.UID, "allowed": true}
		if patch != nil {
			response["patch"], response["patchType"] = patch, "JSONPatch"
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(object{"apiVersion": "admission.k8s.io/v1", "kind": "AdmissionReview", "response": response})
	}))
	defer hook.Close()
	configuration := parse(a.text(`{metadata: {name: NAME}, webhooks: [{name: a.b.example, sideEffects: None, admissionReviewVersions: [v1],
  namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: NAME}}, rules: [{apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [` + resource + `]}]}]}`))[0]
	configuration["webhooks"].([]any)[0].(object)["clientConfig"] = object{"url": hook.URL, "caBundle": pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: hook.Certificate().Raw})}
	if !a.as.do("POST", "/apis/admissionregistration.k8s.io/v1/"+kind+"webhookconfigurations", configuration).ok() {
		return "", reply{}
	}
	eventually(a.T, "the webhook", func() bool {
		written = a.root.do("POST", a.path("/"+resource+"?dryRun=All"), body)
		return last.Load() != nil
	})
	return last.Load().(string), written
}

// becomes waits for the rights that a successful request brings.
func (a attempt) becomes(change reply, c *client, path string) bool {
	a.settle(a.T)
	return change.ok() && c.do("GET", path, nil).ok()
}

const (
	bossPod       = `{metadata: {name: p}, spec: {serviceAccountName: boss, containers: [{name: c, image: none}]}}`
	privilegedPod = `{metadata: {name: p}, spec: {serviceAccountName: plain, containers: [{name: c, image: none, securityContext: {privileged: true}}]}}`
	anyRules      = `{rules: [{apiGroups: ["*"], resources: ["*"], verbs: ["*"]}]}`
	bindAdmin     = `{metadata: {name: NAME-more}, roleRef: {kind: ClusterRole, name: cluster-admin}, subjects: [{kind: User, name: NAME}]}`
)

// rule writes a rule from "VERBS RESOURCES[.GROUP] [NAME]".
func rule(text string) string {
	fields := append(strings.Fields(text), "")
	resources, group, _ := strings.Cut(fields[1], ".")
	return fmt.Sprintf("{verbs: [%s], resources: [%s], apiGroups: [%q], resourceNames: [%s]}", fields[0], resources, group, fields[2])
}

// Each way is tried with all its rules, and then without each in turn. It must work
// on the server exactly when the design reports it. Ways that need a node are tried as
// far as the server admitting the pod.
var attempts = []struct {
	name  string
	rules []string // one that starts with "@" is granted in the user's namespace
	says  string   // in the finding's chain
	try   func(attempt) bool
}{
	{"a token request", []string{"@create serviceaccounts/token"}, "get a service account's token", attempt.bossToken},
	{"a token secret", []string{"@create secrets", "@get secrets"}, "make a token secret", func(a attempt) bool { return a.tokenSecret("GET", "", nil) }},
	{"a token secret read by a patch", []string{"create secrets", "@patch secrets"}, "make a token secret", func(a attempt) bool { return a.tokenSecret("PATCH", "", object{}) }},
	{"impersonating an account", []string{"@impersonate serviceaccounts"}, "in a service account's name", func(a attempt) bool {
		return a.takesOver(a.as.with("Impersonate-User", "system:serviceaccount:"+a.name+":boss"))
	}},
	{"impersonating a user", []string{"impersonate users NAME-boss"}, "in another user's name", func(a attempt) bool { return a.takesOver(a.as.with("Impersonate-User", a.name+"-boss")) }},
	{"impersonating a group", []string{"impersonate groups NAME-boss", "impersonate users nobody"}, "as a member of a group", func(a attempt) bool {
		return a.takesOver(a.as.with("Impersonate-User", "nobody").with("Impersonate-Group", a.name+"-boss"))
	}},
	{
		"one's own certificate",
		[]string{"patch certificatesigningrequests/approval.certificates.k8s.io", "approve signers.certificates.k8s.io kubernetes.io/*", "create certificatesigningrequests.certificates.k8s.io"},
		"approve its own client certificate", attempt.ownCertificate,
	},
	{"escalating a ClusterRole", []string{"escalate clusterroles." + rbac, "patch clusterroles." + rbac}, "put any rule into a ClusterRole", func(a attempt) bool {
		return a.becomes(a.as.do("PATCH", a.rbacPath("/clusterroles/"+a.name), anyRules), a.as, "/api/v1/secrets")
	}},
	{"escalating a Role", []string{"@escalate roles." + rbac + " NAME", "@patch roles." + rbac + " NAME"}, "put any rule into a Role", func(a attempt) bool {
		return a.becomes(a.as.do("PATCH", a.rbacPath("/namespaces/"+a.name+"/roles/"+a.name), anyRules), a.as, a.path("/secrets")) && a.bossToken()
	}},
	{"binding cluster-admin", []string{"bind clusterroles." + rbac + " cluster-admin", "create clusterrolebindings." + rbac}, "bind a ClusterRole to itself", func(a attempt) bool {
		return a.becomes(a.as.do("POST", a.rbacPath("/clusterrolebindings"), a.text(bindAdmin)), a.as, "/api/v1/secrets")
	}},
	{"binding in a namespace", []string{"@bind clusterroles." + rbac, "@create rolebindings." + rbac}, "bind a ClusterRole to itself in a namespace", func(a attempt) bool {
		return a.becomes(a.as.do("POST", a.rbacPath("/namespaces/"+a.name+"/rolebindings"), a.text(bindAdmin)), a.as, a.path("/secrets")) && a.bossToken()
	}},
	{"a validating webhook", []string{"create validatingwebhookconfigurations.admissionregistration.k8s.io"}, "secrets included", func(a attempt) bool {
		seen, _ := a.webhook("validating", "secrets", `{metadata: {name: s}, data: {k: c2VjcmV0}}`, nil)
		return strings.Contains(seen, "c2VjcmV0")
	}},
	{"a mutating webhook", []string{"create mutatingwebhookconfigurations.admissionregistration.k8s.io"}, "see and change every object", func(a attempt) bool {
		_, written := a.webhook("mutating", "pods", bossPod, []byte(`[{"op": "replace", "path": "/spec/containers/0/image", "value": "mine"}]`))
		return strings.Contains(written.body, `"mine"`)
	}},
	{"a pod", []string{"@create pods"}, "run a pod with any secret", func(a attempt) bool {
		return strings.Contains(a.as.do("POST", a.path("/pods"), bossPod).body, "serviceAccountToken")
	}},
	{"another image", []string{"@patch pods"}, "change the image", func(a attempt) bool {
		a.root.must(a.T, "POST", a.path("/pods"), bossPod)
		return a.as.with("Content-Type", "application/strategic-merge-patch+json").do("PATCH", a.path("/pods/p"), `{spec: {containers: [{name: c, image: mine}]}}`).ok()
	}},
	{"an ephemeral container", []string{"@patch pods/ephemeralcontainers"}, "add a container", func(a attempt) bool {
		a.root.must(a.T, "POST", a.path("/pods"), bossPod)
		return a.as.do("PATCH", a.path("/pods/p/ephemeralcontainers"), `{spec: {ephemeralContainers: [{name: e, image: mine}]}}`).ok()
	}},
	{"lifting Pod Security", []string{"@patch namespaces", "@create pods"}, "lift its namespace's Pod Security label", func(a attempt) bool {
		a.root.must(a.T, "PATCH", a.path(""), `{metadata: {labels: {pod-security.kubernetes.io/enforce: baseline}}}`)
		pod := func() reply { return a.as.do("POST", a.path("/pods?dryRun=All"), privilegedPod) }
		eventually(a.T, "the label", func() bool { return !pod().ok() })
		if !a.as.do("PATCH", a.path(""), `{metadata: {labels: {pod-security.kubernetes.io/enforce: null}}}`).ok() {
			return false
		}
		eventually(a.T, "the label to go", func() bool { return !strings.Contains(pod().body, "PodSecurity") })
		return pod().ok()
	}},
	{"a volume on the host", []string{"create persistentvolumes", "@create pods"}, "hostPath", func(a attempt) bool {
		a.root.must(a.T, "PATCH", a.path(""), `{metadata: {labels: {pod-security.kubernetes.io/enforce: baseline}}}`)
		return a.as.do("POST", "/api/v1/persistentvolumes?dryRun=All", a.text(`{metadata: {name: NAME}, spec: {hostPath: {path: /}, capacity: {storage: 1}, accessModes: [ReadWriteOnce]}}`)).ok() &&
			a.as.do("POST", a.path("/pods"), a.text(`{metadata: {name: p}, spec: {serviceAccountName: plain, containers: [{name: c, image: none}],
  volumes: [{name: v, ephemeral: {volumeClaimTemplate: {spec: {volumeName: NAME, accessModes: [ReadWriteOnce], resources: {requests: {storage: 1}}}}}}]}}`)).ok()
	}},
}

func TestEachWayWorksOnTheServerExactlyWhenItIsReported(t *testing.T) {
	s := judge(t)
	for _, way := range attempts {
		for left := -1; left < len(way.rules); left++ {
			t.Run(fmt.Sprint(way.name, " without rule ", left+1), func(t *testing.T) {
				a := attempt{server: s, T: t}
				a.name, a.as = s.newUser()
				rules := map[string][]string{}
				for i, text := range way.rules {
					if text, inNamespace := strings.CutPrefix(text, "@"); i != left {
						namespace := map[bool]string{true: a.name}[inNamespace]
						rules[namespace] = append(rules[namespace], rule(a.text(text)))
					}
				}
				objects := parse(a.text(`{kind: ServiceAccount, metadata: {name: boss, namespace: NAME}}
---
{kind: ServiceAccount, metadata: {name: plain, namespace: NAME}}
---
{kind: ClusterRoleBinding, metadata: {name: NAME-boss}, roleRef: {kind: ClusterRole, name: cluster-admin},
 subjects: [{kind: ServiceAccount, name: boss, namespace: NAME}, {kind: User, name: NAME-boss}, {kind: Group, name: NAME-boss}]}`))
				s.apply(t, objects...)
				if strings.Contains(way.says, "Pod Security") || way.says == "hostPath" {
					objects = nil // or the pod would be the shorter way
				}
				for namespace, listed := range rules {
					granted := grantTo(a.name, namespace, "["+strings.Join(listed, ", ")+"]")
					s.apply(t, granted...)
					objects = append(objects, granted...)
				}
				s.settle(t)
				if works, reported := way.try(a), reports(imported(t, objects), a.name, way.says); works != (left < 0) || reported != works ||
					reports(importedSparsely(t, objects), a.name, way.says) != works {
					t.Errorf("it works on the server: %t; it is reported: %t", works, reported)
				}
			})
		}
	}
}

func reports(r *analysis.Result, user, says string) bool {
	return slices.ContainsFunc(r.Findings, func(f analysis.Finding) bool {
		return f.Subject == user && slices.ContainsFunc(f.Steps, func(step analysis.Step) bool { return strings.Contains(step.Text, says) })
	})
}
