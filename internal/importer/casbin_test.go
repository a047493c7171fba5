package importer

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

func importCasbinCase(t *testing.T, folder string, names ...string) *source.Result {
	t.Helper()
	for i := range names {
		names[i] = filepath.Join("casbin", "testdata", folder, names[i])
	}
	result, err := kindOf(t, "casbin").FromPaths(t.Context(), names, nil, Request{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// wantDecisions takes lines such as "ann may projects.get" and "ann cannot projects.get".
func wantDecisions(t *testing.T, result *source.Result, decisions ...string) {
	t.Helper()
	r := checkImported(t, result.Design)
	for _, decision := range decisions {
		user, operation, may := strings.Cut(decision, " may ")
		if !may {
			user, operation, _ = strings.Cut(decision, " cannot ")
		}
		ref := model.ParseReference(operation)
		if _, known := r.Type(ref.Type); !known || slices.Contains(allowed(t, r, analysis.User(user)), model.Ref(ref.Type, ref.Member)) != may {
			t.Errorf("it is not so that %s", decision)
		}
	}
}

func TestAProhibitionCitesItsOwnLine(t *testing.T) {
	design := importCasbinCase(t, "deny-line", "model.conf", "policy.csv").Design
	const file = "casbin/testdata/deny-line/policy.csv"
	wantEqual(t, "the role's lines", map[string]string{"data.read": file + ":1", "other.read": file + ":2"}, model.Find(design.Roles, "clerk").Sources)
	wantEqual(t, "the user's lines", map[string]string{"clerk": file + ":4"}, model.Find(design.Users, "ann").Sources)
}

func TestArgoCDTriesTheDefaultRoleFirst(t *testing.T) {
	for _, files := range [][]string{
		{"model.conf", "argocd-rbac-cm.yaml"}, {"model.conf", "as-kubectl-prints.yaml"}, {"argocd-rbac-cm.yaml"},
		{"model.conf", "argocd-rbac-cm.yaml", "as-kubectl-prints.yaml"},
	} {
		result := importCasbinCase(t, "argo-configmap", files...)
		wantDecisions(t, result, "ann may projects#live.get", "(anyone else) may projects.get", "ann cannot projects.delete", "admin may projects.delete")
		if gaps, _ := source.SplitGaps(result.Notes); len(gaps) > 0 {
			t.Errorf("%s have the gaps %v", files, gaps)
		}
	}
	role := model.Find(importCasbinCase(t, "argo-configmap", "argocd-rbac-cm.yaml").Design.Roles, "role:tester")
	wantEqual(t, "the rule's line", "casbin/testdata/argo-configmap/argocd-rbac-cm.yaml:8", role.Sources["projects.get"])
}

func TestArgoCDsPolicyIsReadWhereItIsKept(t *testing.T) {
	for name, c := range map[string]struct {
		text      string
		decisions []string
	}{
		"Helm values": {`
configs:
  cm: {admin.enabled: false}
  rbac:
    policy.default: role:none
    policy.csv: |
      p, role:none, *, *, *, deny
      g, ann, role:admin
    policy.team.csv: "p, bob, logs, get, */*, allow"
    extra.csv: "p, bob, clusters, get, *, allow"`,
			[]string{"ann may clusters.delete", "bob may logs#*/*.get", "bob cannot clusters.get", "(anyone else) cannot clusters.get"}},
		"the operator's resource": {`
apiVersion: argoproj.io/v1beta1
kind: ArgoCD
spec:
  rbac:
    defaultPolicy: role:readonly
    policy: |
      g, ann, role:admin
      p, ann, clusters, *, *, deny`,
			[]string{"ann may clusters.get", "ann cannot clusters.delete", "ann may projects.delete"}},
		"a project": {`
apiVersion: argoproj.io/v1alpha1
kind: AppProject
metadata: {name: shop}
spec:
  roles:
    - name: ci
      groups: [team]
      policies: ["p, proj:shop:ci, applications, sync, */*, allow", "p, proj:shop:ci, applications, delete, bank/*, allow"]`,
			[]string{"team may applications#shop/*.sync", "team may projects#shop.get", "team cannot applications#*/*.sync", "team cannot applications#shop/*.delete"}},
		"regular expressions": {`
kind: ConfigMap
data:
  policy.matchMode: regex
  policy.csv: p, ann, ^projects$, ^(get|update)$, .*, allow`,
			[]string{"ann may projects.update", "ann cannot projects.delete"}},
	} {
		t.Run(name, func(t *testing.T) {
			wantDecisions(t, mustUpload(t, "casbin", file("values.yaml", c.text)), c.decisions...)
		})
	}
}

func TestArgoCDsDefaultRoleIsPublicOnlyWithAnonymousAccess(t *testing.T) {
	rbac := file("rbac.yaml", "kind: ConfigMap\ndata: {policy.default: 'role:readonly'}")
	for _, enabled := range []string{"true", "false"} {
		design := mustUpload(t, "casbin", rbac, file("cm.yaml", "kind: ConfigMap\ndata: {users.anonymous.enabled: '"+enabled+"'}")).Design
		wantEqual(t, "the mark with anonymous access "+enabled, enabled == "true", model.Find(design.Roles, "role:readonly").Public)
	}
}

func TestActionsReadAndWriteTheirObjects(t *testing.T) {
	design := mustUpload(t, "casbin", file("policy.csv", "p, ann, secrets, GET\np, ann, news, ^(put|x.+)$"), file("model.conf", `[request_definition]
r = sub, obj, act
[policy_definition]
p = sub, obj, act
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = r.sub == p.sub && r.obj == p.obj && regexMatch(r.act, p.act)`)).Design
	methods := design.Types[0].Methods
	wantEqual(t, "the effects", [][]string{{"content"}, nil, nil, {"content"}}, [][]string{methods[0].Reads, methods[0].Writes, methods[1].Reads, methods[1].Writes})
	if !model.Find(design.Types, "secrets").Attributes[0].Sensitive || model.Find(design.Types, "news").Attributes != nil || design.Types[0].Attributes[0].Sensitive {
		t.Error("not just the secrets are sensitive")
	}
}

// To follow a repetition after a wildcard costs the square of its length.
func TestALongRepetitionAfterAWildcardIsRefusedAndOtherLongPatternsAreRead(t *testing.T) {
	rules := func(pattern string) source.File {
		return file("policy.csv", "p, ann, applications, get, */*, allow\np, ann, applications, get, "+pattern+", deny\n")
	}
	long := strings.Repeat("x", 3000)
	_, err := kindOf(t, "casbin").FromUpload(t.Context(), []source.File{file("policy.default", ""), rules("shop/*" + long)}, Request{})
	if err == nil || !strings.Contains(err.Error(), "policy.csv:2") || !strings.Contains(err.Error(), "too intricate") {
		t.Errorf("got %.200v", err)
	}
	for _, pattern := range []string{"shop/*" + long[:1000], "shop/" + long + "*"} {
		wantDecisions(t, mustUpload(t, "casbin", file("policy.default", ""), rules(pattern)), "ann may applications#*/*.get")
	}
}

func FuzzArgoCD(f *testing.F) {
	f.Add("role:a", "p, role:a, projects, get, *, allow\np, role:a, *, *, x/*, deny\np, ann, projects, *, live, deny\ng, ann, role:admin")
	f.Fuzz(func(t *testing.T, defaultRole, rules string) {
		tryImport(t, "casbin", Request{}, file("policy.default", defaultRole), file("policy.csv", rules))
	})
}
