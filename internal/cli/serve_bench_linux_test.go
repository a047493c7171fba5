package cli

import (
	"bufio"
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rolewright/rolewright/internal/testutil/designgen"
)

// usageOf returns the processor time that a running process has taken, and its peak of memory in KiB.
func usageOf(b *testing.B, pid int) cost {
	number := func(file, after string, place int) float64 {
		text, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, file))
		if err != nil {
			b.Fatal(err)
		}
		_, rest, _ := strings.Cut(string(text), after)
		n, _ := strconv.ParseFloat(strings.Fields(rest)[place], 64)
		return n
	}
	const user, system, tick = 11, 12, float64(10 * time.Millisecond)
	return cost{time: (number("stat", ")", user) + number("stat", ")", system)) * tick, bytes: number("status", "VmHWM:", 0)}
}

// BenchmarkPushAgainstOneAnalysis sends the untidy design to a new server, and then an edit of it. It reports the
// processor time of each request, and the server's peak of memory after it, as ratios to "check --fixes 0".
func BenchmarkPushAgainstOneAnalysis(b *testing.B) {
	d := designgen.Untidy(1)
	first := writeDesign(b, d)
	d.Roles[100].Assigned = append(d.Roles[100].Assigned, "Type3.method0")
	requests := []struct {
		name, method, path, file string
		cost
	}{{name: "create", method: "POST", file: first}, {name: "push", method: "PUT", path: "/1/source?base=1", file: writeDesign(b, d)}}
	var one cost
	for b.Loop() {
		one.addProcess(b, "check", first, "--fixes", "0")
		server := exec.CommandContext(b.Context(), "rolewright", "serve", "--addr", "127.0.0.1:0", "--db", filepath.Join(b.TempDir(), "test.db"))
		output, _ := server.StdoutPipe()
		if err := server.Start(); err != nil {
			b.Fatal(err)
		}
		line, _ := bufio.NewReader(output).ReadString('\n')
		address := strings.TrimSpace(strings.TrimPrefix(line, "Rolewright is at "))
		for i, r := range requests {
			text, _ := os.ReadFile(r.file)
			request, _ := http.NewRequestWithContext(b.Context(), r.method, address+"/api/v1/designs"+r.path, bytes.NewReader(text))
			before := usageOf(b, server.Process.Pid)
			response, err := http.DefaultClient.Do(request)
			if err != nil || response.StatusCode > http.StatusCreated {
				b.Fatal(response, err)
			}
			response.Body.Close()
			after := usageOf(b, server.Process.Pid)
			requests[i].cost = cost{time: r.time + after.time - before.time, bytes: r.bytes + after.bytes}
		}
		_ = server.Process.Kill()
		_ = server.Wait() // it was killed
	}
	for _, r := range requests {
		b.ReportMetric(r.time/one.time, r.name+"-x-cpu")
		b.ReportMetric(r.bytes/one.bytes, r.name+"-x-memory")
	}
}
