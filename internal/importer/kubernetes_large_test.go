package importer

import (
	"fmt"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/clustergen"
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
	text, err := Marshal(d)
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
