package importer

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/clustergen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

var largeClusters = []struct {
	name  string
	write func(namespaces, customResources int) []byte
}{{"tidy", clustergen.Tidy}, {"untidy", clustergen.Untidy}}

func importLarge(tb testing.TB, manifests []byte, escalation bool) *model.Design {
	tb.Helper()
	kind, _ := Find("kubernetes")
	result, err := kind.FromUpload(tb.Context(), []source.File{{Name: "rbac.yaml", Data: manifests}}, Request{Options: source.Options{Escalation: escalation}})
	if err != nil {
		tb.Fatal(err)
	}
	return result.Design
}

func fileOf(tb testing.TB, d *model.Design) []byte {
	tb.Helper()
	text, err := Marshal(tb.Context(), d)
	if err != nil {
		tb.Fatal(err)
	}
	return text
}

func TestTheDesignOfAClusterGrowsAsItsInputDoes(t *testing.T) {
	for _, c := range largeClusters {
		small, large := fileOf(t, importLarge(t, c.write(40, 100), true)), fileOf(t, importLarge(t, c.write(120, 300), true))
		if len(large) > 3*len(small) {
			t.Errorf("%s: three times the input makes %d bytes of %d", c.name, len(large), len(small))
		}
	}
}

// BenchmarkCluster imports a cluster, writes its design, reads that and checks it.
func BenchmarkCluster(b *testing.B) {
	for _, c := range largeClusters {
		for _, times := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/x%d", c.name, times), func(b *testing.B) {
				manifests := c.write(200*times, 50*times)
				for b.Loop() {
					text := fileOf(b, importLarge(b, manifests, false))
					ix, err := model.Load("cluster.yaml", text)
					if err != nil {
						b.Fatal(err)
					}
					if _, err := analysis.Run(b.Context(), ix); err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(float64(len(text)), "design-bytes")
				}
			})
		}
	}
}

func analysed(t *testing.T, d *model.Design) *analysis.Result {
	t.Helper()
	r, err := analysis.Of(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTwoImportsOfALargeClusterDifferByTheChangeAlone(t *testing.T) {
	manifests := clustergen.Tidy(70, 20)
	before := analysed(t, importLarge(t, manifests, false))
	for _, c := range []struct {
		more         string
		roles, users int
		user, gained string
	}{
		{"{kind: RoleBinding, metadata: {name: b, namespace: ns3}, roleRef: {kind: ClusterRole, name: edit}, subjects: [{kind: Group, name: team3}]}", 0, 1, "group:team3", "kind7s.op1.example.io@ns3.patch"},
		{
			`{kind: ClusterRole, metadata: {name: new, labels: {rbac.authorization.k8s.io/aggregate-to-admin: "true"}}, rules: [{apiGroups: [new.io], resources: [things], verbs: [get]}]}`,
			2 + 70, 70, "group:leads0", "things.new.io@ns0.get",
		},
	} {
		diff := analysis.Diff(before, analysed(t, importLarge(t, slices.Concat(manifests, []byte("---\n"+c.more)), false)))
		if len(diff.Roles) != c.roles || len(diff.Users) != c.users || diff.Users[0].Name != c.user || !slices.Contains(diff.Users[0].Gained.Sorted(), c.gained) {
			t.Errorf("%d roles and %d users differ, want %d and %d, and that %s gains %s", len(diff.Roles), len(diff.Users), c.roles, c.users, c.user, c.gained)
		}
	}
}

func TestWhatPeopleAddedHoldsWhenAClusterGrowsLarge(t *testing.T) {
	const custom = "kind3s.op1.example.io"
	small := importLarge(t, clustergen.Tidy(2, 20), false).Clone()
	model.Find(small.Roles, "edit@ns1").Prohibited = []string{custom + "@ns1.delete"}
	small.Types = append(small.Types, &model.Type{Name: custom + "@ns50", Extends: []string{custom}})
	small.Exclusions = []*model.Exclusion{{Name: "apart", Methods: []string{"kind4s.op1.example.io.create", "kind5s.op0.example.io.delete"}}}
	small.Expect = []*model.Expectation{{User: "group:team0", Cannot: []string{"kind9s.op0.example.io.list"}}}
	large := importLarge(t, clustergen.Tidy(70, 20), false)
	dropped := slices.DeleteFunc(slices.Collect(model.Names(small.Types)), func(name string) bool {
		return !strings.HasSuffix(name, ".example.io@ns0") || model.Find(large.Types, name) != nil
	})
	merged, _, err := Merge(t.Context(), small, large)
	if err != nil {
		t.Fatal(err)
	}
	if len(dropped) == 0 || slices.ContainsFunc(dropped, func(name string) bool { return model.Find(merged.Types, name) != nil }) {
		t.Errorf("some of the dense design's types stay, of %q", dropped)
	}
	merged.Roles = append(merged.Roles, &model.Node{Name: "by hand", Assigned: []string{custom + "@ns60.get"}})
	r := analysed(t, merged)
	for _, c := range []struct {
		subject   analysis.Subject
		operation string
		want      bool
	}{
		{analysis.Role("edit@ns1"), custom + "@ns1.delete", false},
		{analysis.Role("edit@ns1"), custom + "@ns1.create", true},
		{analysis.User("group:team50"), custom + "@ns50.get", true},
		{analysis.User("group:team50"), custom + "@ns51.get", false},
		{analysis.Role("by hand"), custom + "@ns60#one.get", true},
	} {
		if e, err := r.Why(c.subject, c.operation); err != nil || e.Allowed != c.want {
			t.Errorf("may %s use %s: %+v, %v", c.subject.Name, c.operation, e, err)
		}
	}
	for _, subject := range []string{"group:team0", "edit@ns69"} {
		if !slices.ContainsFunc(r.Findings, func(f analysis.Finding) bool { return f.Subject == subject && f.Severity != analysis.Note }) {
			t.Errorf("no finding on %s", subject)
		}
	}
}

func TestAClusterPastTheLimitsOnAddedTypesSaysSo(t *testing.T) {
	const namespaces, customResources = 150, 1000
	manifests := clustergen.Tidy(namespaces, customResources)
	older := fixture.Result(t, importLarge(t, manifests, false))
	if notes := codegen.Notes(older, codegen.Options{Target: "opa"}); len(notes) != 1 || !strings.Contains(notes[0], "denies the others") {
		t.Errorf("the export's notes are %q", notes)
	}

	const binding = "\n---\n{kind: RoleBinding, metadata: {name: sre, namespace: ns%d}, roleRef: {kind: ClusterRole, name: view}, subjects: [{kind: Group, name: sre}]}"
	for i := range namespaces {
		manifests = fmt.Appendf(manifests, binding, i)
	}
	diff := analysis.Diff(older, fixture.Result(t, importLarge(t, manifests, false)))
	if !diff.Abridged || len(diff.Roles) > 0 || len(diff.Users) != 1 || diff.Users[0].Name != "group:sre" || !diff.Users[0].Gains() {
		t.Errorf("abridged: %v; %d roles and %d users differ, want only a gain for group:sre", diff.Abridged, len(diff.Roles), len(diff.Users))
	}
}
