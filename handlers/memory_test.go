package handlers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// within gives the server a memory budget of so many MiB.
func within(limit int64) func(*Config) {
	return func(c *Config) { c.Store.SetMemory(memory.New(limit << 20)) }
}

// wideDesign is a small file whose types each inherit a hundred methods.
func wideDesign(types int) string {
	var text strings.Builder
	text.WriteString("rolewright: 1\nname: Wide\ntypes:\n  Base:\n    methods:\n")
	for i := range 100 {
		fmt.Fprintf(&text, "      m%d: {}\n", i)
	}
	for i := range types {
		fmt.Fprintf(&text, "  T%d: {extends: Base}\n", i)
	}
	return text.String()
}

func (a *app) waitUntil(what string, holds func(memory.Usage) bool) {
	a.t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(a.store.Memory().Usage()); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			a.t.Fatalf("waited in vain until %s: %+v", what, a.store.Memory().Usage())
		}
	}
}

// occupy takes all the memory for large work, and so many places in its queue, until the returned function is called.
func (a *app) occupy(places int) (vacate func()) {
	ctx, leave := context.WithCancel(a.t.Context())
	everything := memory.Cost{Guessed: 1 << 50}
	held, claim := a.store.Memory().Begin(ctx)
	a.ok(memory.Reserve(held, everything))
	var queue sync.WaitGroup
	for range places {
		queue.Go(func() {
			ctx, claim := a.store.Memory().Begin(ctx)
			defer claim.End()
			_ = memory.Reserve(ctx, everything) // it only waits
		})
	}
	a.waitUntil("the queue is filled", func(u memory.Usage) bool { return u.Waiting == places })
	return func() {
		leave()
		queue.Wait()
		claim.End()
	}
}

func TestABusyServerRefusesLargeWorkAndTakesItsRepeat(t *testing.T) {
	a := newApp(t, within(256), quietly)
	small := a.add(wardDesign)
	a.post(designURL(small, "/publish"), "revision", "1", "force", "on").want(200)
	send := func() *reply {
		return a.upload("/new/upload", "file", []uploaded{{"wide.yaml", []byte(wideDesign(200))}}, web.OnceField, "one-page")
	}
	vacate := a.occupy(memory.MaxWaiting)
	send().want(503, "busy", "Reloading this page sends what you entered again")
	if pushed := a.do("POST", apiPath+"/designs", "application/yaml", strings.NewReader(wideDesign(200))).want(503, "busy"); pushed.header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
	a.header.Set("Rolewright-Script", "on")
	send().want(503, "data-dialog", "Back to the form") // over the form, which keeps its file
	a.header.Del("Rolewright-Script")
	for _, page := range []string{"", "/roles", "/findings", "/export", "/published/bundle"} {
		a.get(designURL(small, page)).want(200)
	}
	a.post(designURL(small, "/roles/new"), "name", "Clerk").want(200, "Saved as revision 2")
	vacate()
	send().want(200, "Wide")
	send().want(200, "Wide")
	if designs, err := a.store.Designs(t.Context()); err != nil || len(designs) != 2 {
		t.Errorf("%d designs, want 2; %v", len(designs), err)
	}
}

func TestRequestsForOneRevisionWaitOnceAndShareItsAnalysis(t *testing.T) {
	a := newApp(t, within(256))
	id := a.add(wideDesign(200))
	vacate := a.occupy(0) // which empties the cache
	var group sync.WaitGroup
	var loaded [5]*store.Revision
	for i := range loaded {
		group.Go(func() {
			ctx, claim := a.store.Memory().Begin(t.Context())
			defer claim.End()
			loaded[i], _ = a.store.Current(ctx, id)
		})
	}
	a.waitUntil("one waits for memory", func(u memory.Usage) bool { return u.Waiting == 1 })
	vacate()
	group.Wait()
	for _, revision := range loaded {
		if revision == nil || revision != loaded[0] {
			t.Fatal("they got", loaded)
		}
	}
}

func TestADesignThatCanNeverFitIsRefusedAndOneThatIsStoredStaysWithinReach(t *testing.T) {
	a := newApp(t)
	text := wideDesign(700)
	id := a.add(text)
	a.store.SetMemory(memory.New(32 << 20))
	a.do("POST", apiPath+"/designs", "application/yaml", strings.NewReader(text)).want(422, "--memory", "32 MiB")
	a.upload("/new/upload", "file", []uploaded{{"wide.yaml", []byte(text)}}).want(422, "--memory")
	a.get(designURL(id, "/roles")).want(422, "--memory", designURL(id, "/download"), designURL(id, "/delete"))
	a.get("/").want(200, "Wide")
	a.get(apiPath+designURL(id, "/revisions")).want(200, "Create")
	for _, path := range []string{designURL(id, "/download"), designURL(id, "/history/download?revision=1"), apiPath + designURL(id, "/source")} {
		a.get(path).want(200, "T699")
	}
	a.store.SetMemory(memory.New(256 << 20))
	a.get(designURL(id, "/roles")).want(200)
	a.store.SetMemory(memory.New(32 << 20))
	a.get(designURL(id, "/delete")).want(200, "Delete the design Wide?")
	a.post(designURL(id, "/delete"), "confirm", "delete").want(200, "Deleted the design Wide.")
}

func (a *app) dial(request string) net.Conn {
	conn, err := net.Dial("tcp", strings.TrimPrefix(a.url, "http://"))
	a.ok(err)
	a.t.Cleanup(func() { conn.Close() })
	_, err = io.WriteString(conn, request)
	a.ok(err)
	return conn
}

func TestASlowSenderHoldsNoMemoryAndOneWhoLeavesNoPlace(t *testing.T) {
	a := newApp(t, within(256), quietly)
	defer a.occupy(0)()
	taken := a.store.Memory().Usage().Working
	// More than the connection holds, so the server has been reading when the write returns.
	start := "#" + strings.Repeat(" ", 12<<20)
	conn := a.dial(fmt.Sprintf("POST /api/v1/designs HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", len(start)+1, start))
	if u := a.store.Memory().Usage(); u.Waiting > 0 || u.Working != taken {
		t.Errorf("before the body has arrived: %+v", u)
	}
	fmt.Fprint(conn, "\n")
	a.waitUntil("it queues", func(u memory.Usage) bool { return u.Waiting == 1 })
	conn.Close()
	a.waitUntil("it has left", func(u memory.Usage) bool { return u.Waiting == 0 })
}

func TestAClientThatStopsReadingGivesUpItsMemory(t *testing.T) {
	log := make(lines, 10)
	a := newApp(t, func(c *Config) { c.Log = slog.New(slog.NewTextHandler(log, nil)) })
	a.server.stallTimeout = 100 * time.Millisecond
	a.add(wardDesign)
	a.server.router.Get("/designs/{id}/endless", a.server.handler(get("", mayView, func(c *call) error {
		return c.stream("text/plain", func(w io.Writer) (err error) {
			for err == nil {
				_, err = w.Write(make([]byte, 1<<20))
			}
			return err
		})
	}).loaded()))
	a.dial("GET /designs/1/endless HTTP/1.1\r\nHost: localhost\r\n\r\n")
	log.wantStopped(t)
	a.waitUntil("nothing is held", func(u memory.Usage) bool { return u.Working == 0 })
}

// Here the client leaves at the moment when its design is loaded, or its body read, and the work is to begin.
func TestWorkStopsWhenItsClientLeaves(t *testing.T) {
	a := newApp(t, quietly)
	design := designgen.WideTypes(5)
	id := a.addDesign(design)
	text, err := model.Marshal(design)
	a.ok(err)
	for name, work := range map[string]func(*call) error{
		"parsing":    func(c *call) error { _, err := store.Parse(c.ctx, "", text); return err },
		"diffing":    func(c *call) error { return c.sendDifference("", "json", c.rev.Result, c.rev.Result) },
		"previewing": func(c *call) error { _, err := web.NewPreview(c.ctx, c.rev.Result, c.rev.Result); return err },
		"importing":  previewImport,
		"exporting":  showExport,
		"reporting":  offerReports,
	} {
		ctx, leave := context.WithCancel(t.Context())
		var got error
		form := "kind=matrix&" + resend(importField, []uploaded{{"sheet.csv", []byte("user,permission\nann,Chart.read\n")}}).Encode()
		a.server.handler(get("", mayCreate, func(c *call) error {
			c.id, c.rev = id, a.current(id)
			leave()
			got = work(c)
			return nil
		}))(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "http://localhost/?"+form, nil))
		if leave(); !errors.Is(got, context.Canceled) {
			t.Errorf("%s ended with: %v", name, got)
		}
	}
}
