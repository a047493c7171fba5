package analysis_test

import (
	"runtime"
	"testing"

	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
)

// BenchmarkWide analyses a small design whose types inherit four million operations.
// It reports the memory that the result holds, in all and for each operation.
func BenchmarkWide(b *testing.B) {
	d := designgen.Wide(2000, 2000, 1000)
	b.ReportAllocs()
	for b.Loop() {
		r := fixture.Result(b, d)
		b.StopTimer()
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		b.ReportMetric(float64(memory.HeapAlloc)/1e6, "MB-held")
		b.ReportMetric(float64(memory.HeapAlloc)/float64(len(r.Operations)), "B/operation")
		b.StartTimer()
	}
}
