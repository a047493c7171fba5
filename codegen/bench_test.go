package codegen_test

import (
	"path"
	"testing"
	"time"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// everyExport returns each target with each of its mechanisms and architectures, and the guards alone.
func everyExport() (all []codegen.Options) {
	for _, t := range codegen.Targets() {
		if !t.Language {
			all = append(all, codegen.Options{Target: t.Name, Force: true})
			continue
		}
		if t.Takes("guard-only") {
			all = append(all, codegen.Options{Target: t.Name, GuardOnly: true, Force: true})
		}
		for _, m := range codegen.Mechanisms() {
			for _, a := range codegen.Architectures() {
				if o := (codegen.Options{Target: t.Name, Mechanism: m.Name, Architecture: a.Name, Force: true}); codegen.Check(o) == nil {
					all = append(all, o)
				}
			}
		}
	}
	return all
}

func nameOf(o codegen.Options) string {
	if o.GuardOnly {
		return o.Target + "/guard"
	}
	return path.Join(o.Target, o.Mechanism, o.Architecture)
}

// BenchmarkExport takes turns reading and analysing a large design, exporting it, and making its
// export page. x-analysis and page-x-analysis are the ratios; refused is 1 if the export is.
func BenchmarkExport(b *testing.B) {
	for _, d := range []*model.Design{designgen.Large(1), designgen.Untidy(1)} {
		text := fixture.JSON(b, d)
		for _, o := range everyExport() {
			b.Run(d.Name+"/"+nameOf(o), func(b *testing.B) {
				var analysing, exporting, previewing time.Duration
				var refused float64
				timed := func(total *time.Duration, work func() error) {
					start := time.Now()
					if err := work(); codegen.Refused(err) {
						refused = 1
					} else if err != nil {
						b.Fatal(err)
					}
					*total += time.Since(start)
				}
				for b.Loop() {
					var r *analysis.Result
					timed(&analysing, func() error { r = fixture.Analyze(b, string(text)); return nil })
					timed(&exporting, func() error { _, err := codegen.Export(r, o); return err })
					timed(&previewing, func() error { _, _, err := codegen.Preview(b.Context(), r, o, ""); return err })
				}
				b.ReportMetric(float64(exporting)/float64(b.N), "ns/op")
				b.ReportMetric(float64(exporting)/float64(analysing), "x-analysis")
				b.ReportMetric(float64(previewing)/float64(analysing), "page-x-analysis")
				b.ReportMetric(refused, "refused")
			})
		}
	}
}
