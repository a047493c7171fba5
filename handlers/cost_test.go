package handlers

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/examples"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/model"
)

// numbered joins a format's text for each number below n.
func numbered(format string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func TestASmallDesignLoadsWhileLargeWorkFillsTheLeastBudget(t *testing.T) {
	a := newApp(t, quietly)
	design, err := examples.Load("healthcare")
	a.ok(err)
	id := a.addDesign(design)
	a.store.SetMemory(memory.New(memory.LeastLimit)) // which has nothing cached
	defer a.occupy(memory.MaxWaiting)()
	for _, page := range []string{"", "/roles", "/findings"} {
		a.get(designURL(id, page)).want(200)
	}
}

func TestWhatMultipliesIsRefusedBeforeItIsMade(t *testing.T) {
	a := newApp(t, within(32))
	long := a.add(strings.ReplaceAll(wideDesign(30), ": {}", strings.Repeat("x", 900)+": {}"))
	chain := a.addDesign(designgen.RoleChain(1000))
	for id, targets := range map[int64][]string{long: {"go", "bundle"}, chain: {"casbin", "opa", "cedar"}} {
		for _, target := range targets {
			a.get(apiPath+designURL(id, "/export?force=true&target="+target)).want(422, "needs at least")
			a.get(designURL(id, "/export?target="+target)).want(200, "needs at least")
		}
		a.do("POST", apiPath+designURL(id, "/publications"), "application/json", strings.NewReader(`{"revision": 1, "force": true}`)).want(422, "needs at least")
	}
	a.get(apiPath + designURL(chain, "/export?force=true&target=bundle")).want(200)

	rule := "apiVersion: rbac.authorization.k8s.io/v1\nkind: ClusterRole\nmetadata: {name: r}\nrules:\n" +
		"- {verbs: [get, list], apiGroups: [" + numbered("g%d,", 100) + "], resources: [" + numbered("r%d,", 200) + "]}\n"
	a.upload("/import", importField, []uploaded{{"role.yaml", []byte(rule)}}, "kind", "kubernetes").want(422, "needs at least", `type="file"`)
	a.upload("/import", importField, importFile("roles.zip", zipped("role.yaml", rule)), "kind", "kubernetes").want(422, "needs at least")

	text, err := model.Marshal(designgen.RoleChain(8000))
	a.ok(err)
	a.store.SetMemory(memory.New(56 << 20))
	a.do("POST", apiPath+"/designs", "application/yaml", strings.NewReader(string(text))).want(422, "needs at least")
}

func TestADesignThatCouldNotBeOpenedAgainIsNotStored(t *testing.T) {
	a := newApp(t, within(32))
	id := a.add(wardDesign)
	text := "rolewright: 1\nname: Aliases\nroles:\n  R: {description: &d " + strings.Repeat("x", 10_000) + "}\n" + numbered("  R%d: {description: *d}\n", 300)
	a.do("POST", apiPath+"/designs", "application/yaml", strings.NewReader(text)).want(422, "needs at least")
	a.do("PUT", apiPath+designURL(id, "/source?base=latest"), "application/yaml", strings.NewReader(text)).want(422, "needs at least")
	a.get(apiPath+"/designs").want(200, `"revision":1`).lacks("Aliases")
}

func TestAStreamThatIsStoppedBeforeItsFirstByteGetsItsStatus(t *testing.T) {
	a := newApp(t, quietly)
	for status, cause := range map[int]error{422: &memory.TooLargeError{Limit: memory.LeastLimit}, 503: memory.ErrBusy} {
		path := fmt.Sprint("/stopped/", status)
		a.server.router.Get(path, a.server.handler(get("", mayBrowse, func(c *call) error {
			ctx, stop := context.WithCancelCause(c.ctx)
			stop(cause)
			c.ctx = ctx
			return c.stream("text/plain", func(w io.Writer) error { _, err := io.WriteString(w, "a report"); return err })
		})))
		a.get(path).want(status).lacks("a report")
	}
}
