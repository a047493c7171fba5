package analysis_test

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// BenchmarkAllAnalyses validates and resolves a design from nothing, and runs
// every rule with its evidence. It takes turns with encoding/json decoding the
// same design into any, and reports the ratio as x-decode.
func BenchmarkAllAnalyses(b *testing.B) {
	for _, d := range []*model.Design{designgen.Large(1), designgen.LargeWithConditions(1), designgen.Tangled(1)} {
		b.Run(d.Name, func(b *testing.B) {
			text := fixture.JSON(b, d)
			var decoding, analysing time.Duration
			var findings int
			for b.Loop() {
				start := time.Now()
				if err := json.Unmarshal(text, new(any)); err != nil {
					b.Fatal(err)
				}
				decoded := time.Now()
				findings = len(fixture.Result(b, d).Findings)
				decoding, analysing = decoding+decoded.Sub(start), analysing+time.Since(decoded)
			}
			b.ReportMetric(float64(analysing)/float64(b.N), "ns/op")
			b.ReportMetric(float64(analysing)/float64(decoding), "x-decode")
			b.ReportMetric(float64(findings), "findings")
		})
	}
}

// BenchmarkWho is for profiling. The module conformance compares it with engines.
func BenchmarkWho(b *testing.B) {
	r := fixture.Result(b, designgen.Large(1))
	for i := 0; b.Loop(); i++ {
		must(r.Who(r.Design.Roles[i*61%len(r.Nodes)].Assigned[1]))
	}
}

// BenchmarkFixes tries the fixes of 100 errors. It is for profiling; the command's benchmark has the ratio.
func BenchmarkFixes(b *testing.B) {
	for name, design := range map[string]func(int) *model.Design{"plain": designgen.Untidy, "conditions": designgen.UntidyWithConditions} {
		b.Run(name, func(b *testing.B) {
			r := fixture.Result(b, design(1))
			failing := slices.DeleteFunc(slices.Clone(r.Findings), func(f analysis.Finding) bool { return !f.Fails() })
			b.ReportAllocs()
			for b.Loop() {
				for _, f := range failing[:100] {
					must(r.BriefFixes(b.Context(), f))
				}
			}
		})
	}
}
