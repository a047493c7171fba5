package team

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"html"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rolewright/rolewright/internal/auth/access"
	"github.com/rolewright/rolewright/internal/auth/password"
	"github.com/rolewright/rolewright/internal/store"
)

var fullCrowd = flag.Bool("full-crowd", false, "run TestACrowdStaysWithinTheMemoryBudget with company-sized input and 2 GB")

// crowd is twenty people, and what the server has told them.
type crowd struct {
	*testing.T
	crowdInputs

	mu           sync.Mutex
	acknowledged map[string]string // the address of a revision's file → a text in it
	answers      map[string]int    // by the work and its status
}

// member is one of a crowd, with a browser and a token.
type member struct {
	*crowd
	name         string
	browser, api *client
	design       string // the path of the large design
}

// errands are shared out, so that all kinds are under way at once.
var errands = []func(*member){
	func(m *member) { m.create("upload a wide design", m.wide) },
	func(m *member) { m.read("findings with fixes", m.api, "/api/v1"+m.design+"/findings?fixes=20") },
	func(m *member) { m.importFile("kubernetes", "cluster.yaml", m.cluster) },
	func(m *member) { m.read("diff", m.api, "/api/v1"+m.design+"/diff") },
	func(m *member) { m.read("report", m.browser, m.design+"/reports/download?file=capability.csv") },
	func(m *member) { m.read("export page", m.browser, m.design+"/export") },
	func(m *member) { m.importFile("matrix", "sheet.csv", m.sheet) },
	func(m *member) { m.read("history", m.browser, m.design+"/history/changes?to=1") },
	func(m *member) { m.read("export", m.api, "/api/v1"+m.design+"/export?target=go&force=true") },
	func(m *member) { m.read("who", m.browser, m.design+"/who?target="+m.operation) },
}

// The cap is held by the server's budget alone. The test fails if the process's peak of resident memory is above it.
func TestACrowdStaysWithinTheMemoryBudget(t *testing.T) {
	c := &crowd{T: t, crowdInputs: newCrowdInputs(t, *fullCrowd), acknowledged: map[string]string{}, answers: map[string]int{}}
	db := sqliteFile(t)
	admin := addAdmin(t, db)
	s := serve(t, db, "--memory", fmt.Sprint(c.limit))
	members := c.gather(s, open(t, db))
	var group sync.WaitGroup
	for i, m := range members[1:] {
		group.Go(func() {
			first, second := errands[i%len(errands)], errands[(i+3+i/len(errands))%len(errands)]
			if m.design = m.create("upload the large design", m.large); m.design != "" {
				m.push()
				first(m)
				second(m)
			}
		})
	}
	done := make(chan bool)
	go func() { group.Wait(); close(done) }()
	waits := members[0].useSmallPages(done)
	peak := peakMemory(t, s.Process.Pid)
	s.kill()

	t.Logf("peak of %d MB under a cap of %d MB; %d writes acknowledged; %d small requests, median %v, slowest %v\nanswers: %v",
		peak/1e6, c.limit/1e6, len(c.acknowledged), len(waits), waits[len(waits)/2], waits[len(waits)-1], c.answers)
	if peak > c.limit {
		t.Error("the server used more than its budget")
	}
	restarted := serve(t, db, "--memory", fmt.Sprint(c.limit)).client(admin)
	for address, text := range c.acknowledged {
		restarted.get(address).want(t, http.StatusOK, text)
	}
}

// gather signs in twenty members, and one more for the small pages.
func (c *crowd) gather(s *server, st *store.Store) (members []*member) {
	hash, err := password.Hash(c.Context(), testPassword)
	must(c.T, err)
	for i := range 21 {
		m := &member{crowd: c, name: fmt.Sprint("member", i), browser: s.client("")}
		must(c.T, st.AddAccount(c.Context(), store.Account{Name: m.name, Role: access.Designer, Password: hash}, "test"))
		token, err := st.AddToken(c.Context(), store.Token{Account: m.name, Name: "test", Scope: "write"}, 1, "test")
		must(c.T, err)
		m.api = s.client(token)
		m.api.Timeout, m.browser.Timeout = 3*patience, 3*patience
		m.browser.Jar, _ = cookiejar.New(nil)
		m.browser.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
		m.browser.post("/signin", url.Values{"name": {m.name}, "password": {testPassword}}).want(c.T, http.StatusSeeOther)
		members = append(members, m)
	}
	return members
}

// insist sends a request until the server has room for it, and reports whether the answer is the wanted one.
// Any other must be that the work can never fit.
func (m *member) insist(work string, want int, send func() reply) (reply, bool) {
	for {
		r := send()
		m.mu.Lock()
		m.answers[fmt.Sprint(work, " ", r.status)]++
		m.mu.Unlock()
		seconds, err := strconv.Atoi(r.header.Get("Retry-After"))
		switch {
		case r.err == nil && r.status == want:
			return r, true
		case r.status == http.StatusServiceUnavailable && err == nil && strings.Contains(r.body, "busy"):
			time.Sleep(time.Duration(seconds) * time.Second)
			continue
		case !*fullCrowd || r.status != http.StatusUnprocessableEntity || !strings.Contains(r.body, "--memory"):
			m.Errorf("%s, %s: %v", m.name, work, r)
		}
		return r, false
	}
}

func (m *member) acknowledge(design string, revision int, text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.acknowledged[fmt.Sprintf("/api/v1%s/source?revision=%d", design, revision)] = text
}

// create returns the path of the new design, or "".
func (m *member) create(work, text string) string {
	r, ok := m.insist(work, http.StatusCreated, func() reply { return m.api.create(strings.Replace(text, author, m.name+" created", 1)) })
	if !ok {
		return ""
	}
	var answer struct{ ID int }
	_ = json.Unmarshal([]byte(r.body), &answer) // 0 is no design's id
	design := fmt.Sprint("/designs/", answer.ID)
	m.acknowledge(design, 1, m.name+" created")
	return design
}

func (m *member) push() {
	if r, ok := m.insist("push", http.StatusOK, func() reply {
		return m.api.do("PUT", "/api/v1"+m.design+"/source?base=1", "application/yaml", strings.Replace(m.edited, author, m.name+" pushed", 1))
	}); ok {
		m.acknowledge(m.design, r.revision(), m.name+" pushed")
	}
}

// read leaves after 32 MB, since a whole report may run to gigabytes.
func (m *member) read(work string, c *client, path string) {
	m.insist(work, http.StatusOK, func() reply {
		request, _ := http.NewRequest("GET", c.url+path, nil)
		if c.token != "" {
			request.Header.Set("Authorization", "Bearer "+c.token)
		}
		response, err := c.Do(request)
		if err != nil {
			return reply{err: err}
		}
		defer response.Body.Close()
		body, err := io.ReadAll(io.LimitReader(response.Body, 32<<20))
		return reply{response.StatusCode, response.Header, string(body), err}
	})
}

var carriedDesign = regexp.MustCompile(`name="design" value="([^"]+)"`)

func (m *member) importFile(kind, name, text string) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	_ = form.WriteField("kind", kind) // writing to memory cannot fail
	file, _ := form.CreateFormFile("files", name)
	_, _ = io.WriteString(file, text)
	form.Close()
	r, ok := m.insist("preview "+name, http.StatusOK, func() reply { return m.browser.do("POST", "/import", form.FormDataContentType(), body.String()) })
	if !ok {
		return
	}
	fields := url.Values{"kind": {kind}, "name": {m.name + " imported"}, "once": {name}, "design": {html.UnescapeString(carriedDesign.FindStringSubmatch(r.body)[1])}}
	if r, ok = m.insist("save "+name, http.StatusSeeOther, func() reply { return m.browser.post("/import/save", fields) }); ok {
		m.acknowledge(r.header.Get("Location"), 1, m.name+" imported")
	}
}

// useSmallPages reads and saves a small design until done is closed, and returns how long each request took, sorted.
// None may be refused.
func (m *member) useSmallPages(done chan bool) (waits []time.Duration) {
	design := m.create("upload a small design", ward+"description: "+author)
	timed := func(send func() reply, want int) {
		start := time.Now()
		if r := send(); r.status != want {
			m.Error("a small request:", r)
		}
		waits = append(waits, time.Since(start))
	}
	for revision := 1; ; revision++ {
		for _, page := range []string{"/", "/healthz", design, design + "/roles", design + "/who?target=Chart.Read"} {
			timed(func() reply { return m.browser.get(page) }, http.StatusOK)
		}
		role := fmt.Sprint("Clerk", revision)
		timed(func() reply {
			return m.browser.post(design+"/roles/edit?name=Nurse", url.Values{"base": {fmt.Sprint(revision)}, "name": {"Nurse"}, "kind": {"role"}, "description": {role}})
		}, http.StatusSeeOther)
		m.acknowledge(design, revision+1, role)
		select {
		case <-done:
			slices.Sort(waits)
			return waits
		case <-time.After(time.Second):
		}
	}
}

var highWaterMark = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMemory fails if the process has ended.
func peakMemory(t *testing.T, pid int) int64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	must(t, err)
	match := highWaterMark.FindSubmatch(status)
	if match == nil {
		t.Fatal("the server has ended")
	}
	kilobytes, err := strconv.ParseInt(string(match[1]), 10, 64)
	must(t, err)
	return kilobytes << 10
}
