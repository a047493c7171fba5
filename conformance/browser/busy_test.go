package browser

import (
	"context"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/rolewright/rolewright/handlers"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
)

// The server runs in this process, so that the test can take its memory and fill its queue.
func TestABusyServerLosesNoUpload(t *testing.T) {
	st, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "test.db"))
	must(t, err)
	defer st.Close()
	budget := memory.New(memory.LeastLimit)
	st.SetMemory(budget)
	app, err := handlers.New(t.Context(), handlers.Config{Store: st, Log: slog.New(slog.DiscardHandler)})
	must(t, err)
	listener := httptest.NewServer(app)
	defer listener.Close()
	file := filepath.Join(t.TempDir(), "long.yaml")
	must(t, os.WriteFile(file, fmt.Append(nil, "rolewright: 1\nname: Patient upload\n", strings.Repeat("# a remark\n", 50_000)), 0o600))
	b := (&server{t, listener.URL, listener.Close}).tab()
	b.open("/new")
	b.upload("Design file", file)

	crowded, disperse := context.WithCancel(t.Context())
	defer disperse()
	var crowd sync.WaitGroup
	for range memory.MaxWaiting + 1 {
		crowd.Go(func() {
			ctx, claim := budget.Begin(crowded)
			defer claim.End()
			_ = memory.Reserve(ctx, memory.Cost{Guessed: memory.LeastLimit}) // one gets it, and the others wait
			<-ctx.Done()
		})
	}
	b.waitUntil("the queue is full", func() bool { return budget.Usage().Waiting == memory.MaxWaiting })
	b.click("Upload")
	b.await("#answer", "The server is busy")
	b.inspect("busy")
	disperse()
	crowd.Wait()
	b.click("Back to the form")
	b.follow("Upload")
	b.want("Patient upload")
}
