package endpoints

import (
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"

	"github.com/rolewright/rolewright/codegen/internal/bundle"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/enforce"
	"github.com/rolewright/rolewright/enforce/middleware"
	"github.com/rolewright/rolewright/internal/route"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// A difference of two designs rests on route.Table, so that must agree with the enforcer.
func TestTheRouteTableFindsTheRoutesThatTheRouterAsks(t *testing.T) {
	several := 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		pick := func(texts ...string) string { return texts[r.IntN(len(texts))] }
		path := func(inner, last []string) (text string) {
			for range r.IntN(3) {
				text += "/" + pick(inner...)
			}
			return text + "/" + pick(last...)
		}
		d := model.New("Routes")
		var routes []model.Route
		for range 8 {
			name := pick("GET ", "GET ", "ANY ", "HEAD ") + path([]string{"a", "A", "b", "*", "**"}, []string{"a", "b", "", "{x}", "*", "**", "{x}.j", "{x:[0-9]+}"}) + pick("", "", "", " [v=1]")
			if model.Find(d.Endpoints, name) == nil {
				e := &model.Endpoint{Name: name, Public: true, Guards: []*model.Guard{{Admits: model.AdmitsNobody, When: "asked"}}}
				d.Endpoints, routes = append(d.Endpoints, e), append(routes, e.Route())
			}
		}
		p, table := policy.Of(fixture.Result(t, d)), route.NewTable(routes)
		var asked []string
		router := middleware.Router{Guard: middleware.Guard{Enforcer: enforce.New(enforce.Trust{})}, Applies: func(_ *http.Request, q middleware.Question) bool {
			asked = append(asked, q.Endpoint)
			return false
		}}
		if err := router.Enforcer.Load(bundle.Encode(p, 1, nil)); err != nil {
			t.Fatal(err)
		}
		for _, row := range Table(p) {
			router.Endpoints = append(router.Endpoints, row.Endpoint)
		}
		handler, err := router.Protect(http.NotFoundHandler())
		if err != nil {
			t.Fatal(err)
		}
		for range 100 {
			q := route.Request{Method: pick("GET", "HEAD", "PUT"), Path: path([]string{"a", "A", "b", "1"}, []string{"a", "B", "", "1", "1.j"})}
			asked = nil
			handler.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), q.Method, q.Path, nil))
			var got []string
			for _, i := range table.Serving(q) {
				got = append(got, d.Endpoints[i].Name)
			}
			if !slices.Equal(got, asked) {
				t.Fatalf("seed %d, %s: got %q, and the router asks %q", seed, q, got, asked)
			} else if len(got) > 1 {
				several++
			}
		}
	}
	if several < 100 {
		t.Errorf("only %d requests must pass several routes", several)
	}
}
