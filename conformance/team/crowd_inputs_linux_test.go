package team

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/sheetgen"
	"github.com/rolewright/rolewright/model"
)

// crowdInputs are what the crowd sends, and the memory that its server may use.
type crowdInputs struct {
	limit                int64
	large, edited        string
	operation            string // of the large design
	wide, cluster, sheet string
}

// author stands in each design for the name of the client that sends it.
const author = "AUTHOR"

func newCrowdInputs(t *testing.T, full bool) crowdInputs {
	text := func(d *model.Design) string {
		d.Description = author
		data, err := model.Marshal(d)
		must(t, err)
		return string(data)
	}
	in := crowdInputs{limit: 256 << 20, wide: text(designgen.Wide(200, 1000, 50)), cluster: cluster(5, 20), sheet: sheetgen.Company(400)}
	large := designgen.WideTypes(200)
	if full {
		in = crowdInputs{limit: 2e9, wide: text(designgen.Wide(2000, 2000, 1000)), cluster: cluster(2000, 500), sheet: sheetgen.Company(30_000)}
		large = designgen.Untidy(1)
	}
	in.large, in.operation = text(large), large.Types[0].Name+"."+large.Types[0].Methods[0].Name
	role := large.Roles[len(large.Roles)/10]
	role.Assigned = append(role.Assigned, in.operation)
	in.edited = text(large)
	return in
}

// cluster returns the manifests of namespaces that each bind three roles, which cover some custom resources.
func cluster(namespaces, resources int) string {
	var out strings.Builder
	const start = "---\napiVersion: rbac.authorization.k8s.io/v1\n"
	roles := [][2]string{{"view", "get, list, watch"}, {"edit", "get, list, watch, create, update, patch, delete"}, {"admin", `"*"`}}
	for _, role := range roles {
		fmt.Fprintf(&out, start+"kind: ClusterRole\nmetadata: {name: %s}\nrules:\n- {apiGroups: [\"\"], resources: [pods, secrets, services], verbs: [%s]}\n", role[0], role[1])
		for i := range resources {
			fmt.Fprintf(&out, "- {apiGroups: [op%d.example.io], resources: [kind%ds], verbs: [%s]}\n", i/10, i%10, role[1])
		}
		for n := range namespaces {
			fmt.Fprintf(&out, start+"kind: RoleBinding\nmetadata: {name: %[1]s, namespace: ns%[2]d}\nroleRef: {kind: ClusterRole, name: %[1]s}\nsubjects: [{kind: Group, name: %[1]s%[2]d}]\n", role[0], n)
		}
	}
	return out.String()
}
