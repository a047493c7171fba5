package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"syscall"
	"testing"

	"github.com/rolewright/rolewright/internal/testutil/clustergen"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/model"
)

// addProcess runs the command in a process of its own, and adds its processor time and its peak of memory.
func (c *cost) addProcess(b *testing.B, args ...string) {
	// A process starts with its parent's peak, so that is brought down first.
	debug.FreeOSMemory()
	if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0o600); err != nil {
		b.Fatal(err)
	}
	cmd := exec.CommandContext(b.Context(), "rolewright", args...)
	cmd.Stderr = b.Output()
	if err := cmd.Run(); cmd.ProcessState == nil || cmd.ProcessState.ExitCode() == exitBadInput {
		b.Fatal(args, err)
	}
	c.time += float64(cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime())
	peak := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if own := usageOf(b, os.Getpid()).bytes; peak <= own {
		b.Fatalf("the benchmark's own %.0f KiB hide the peak of %v", own, args)
	}
	c.bytes += peak
}

func writeDesign(b *testing.B, d *model.Design) string {
	text, err := model.Marshal(d)
	if err != nil {
		b.Fatal(err)
	}
	path := filepath.Join(b.TempDir(), "design.yaml")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

// BenchmarkAgainstOneAnalysis reports the processor time and the peak memory of commands on
// untidy designs, as ratios to "check --fixes 0". The edit assigns one more method to a role with children.
func BenchmarkAgainstOneAnalysis(b *testing.B) {
	for _, c := range []struct {
		name   string
		design func(scale int) *model.Design
		scale  int
	}{{"plain", designgen.Untidy, 1}, {"ten-times", designgen.Untidy, 10}, {"secrets", designgen.UntidyWithSecrets, 1}, {"conditions", designgen.UntidyWithConditions, 1}} {
		b.Run(c.name, func(b *testing.B) {
			d := c.design(c.scale)
			older := writeDesign(b, d)
			edited := d.Roles[100*c.scale]
			edited.Assigned = append(edited.Assigned, "Type3.method0")
			commands := map[string][]string{"check": {"check", older}, "diff": {"diff", older, writeDesign(b, d)}}
			var one cost
			costs := map[string]*cost{"check": {}, "diff": {}}
			for b.Loop() {
				one.addProcess(b, "check", older, "--fixes", "0")
				for command, args := range commands {
					costs[command].addProcess(b, args...)
				}
			}
			for command, c := range costs {
				b.ReportMetric(c.time/one.time, command+"-x-cpu")
				b.ReportMetric(c.bytes/one.bytes, command+"-x-memory")
			}
		})
	}
}

// BenchmarkAgainstOneAnalysisOfAMeshedCluster is the same for check, on a cluster whose users can nearly all act as each other.
func BenchmarkAgainstOneAnalysisOfAMeshedCluster(b *testing.B) {
	const superuser = "---\n{kind: ClusterRoleBinding, metadata: {name: root}, roleRef: {kind: ClusterRole, name: cluster-admin}, subjects: [{kind: ServiceAccount, name: ci, namespace: ns0}]}\n"
	for _, c := range []struct{ name, more string }{{"plain", ""}, {"superuser", superuser}} {
		b.Run(c.name, func(b *testing.B) {
			manifests, design := filepath.Join(b.TempDir(), "rbac.yaml"), filepath.Join(b.TempDir(), "design.yaml")
			if err := os.WriteFile(manifests, append(clustergen.Meshed(600), c.more...), 0o600); err != nil {
				b.Fatal(err)
			}
			if out, err := exec.CommandContext(b.Context(), "rolewright", "import", "kubernetes", manifests, "-o", design).CombinedOutput(); err != nil {
				b.Fatalf("%v: %s", err, out)
			}
			var one, check cost
			for b.Loop() {
				one.addProcess(b, "check", design, "--fixes", "0")
				check.addProcess(b, "check", design)
			}
			b.ReportMetric(check.time/one.time, "check-x-cpu")
			b.ReportMetric(check.bytes/one.bytes, "check-x-memory")
		})
	}
}
