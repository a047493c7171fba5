package route

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/model"
)

func compileAll(t testing.TB, names ...string) []*Route {
	var routes []model.Route
	for _, name := range names {
		if strings.HasPrefix(name, "/") {
			name = "GET " + name
		}
		r, err := model.ParseRoute(name)
		if err != nil {
			t.Skip(err)
		}
		routes = append(routes, r)
	}
	return Compile(routes)
}

func whole(pattern string) *regexp.Regexp { return regexp.MustCompile("(?s)^(?:" + pattern + ")$") }

// readings counts the readings of a route that a path matches. It fails unless each holds the one before.
func readings(t testing.TB, r *Route, path string) (count int) {
	for _, pattern := range []string{r.Certain, r.Pattern, r.Possible} {
		if whole(pattern).MatchString(path) {
			count++
		} else if count > 0 {
			t.Errorf("%s: %q matches a narrower reading, and not %s", r.Path, path, pattern)
		}
	}
	return count
}

// For each route: the paths that no router gives to it, then the possible, the usual and the certain ones.
var notations = map[string][4]string{
	"/a.b":                    {"/axb /a.b/ /a.b/c", "", "", "/a.b"},
	"/caf\u00e9/a+b":          {"/cafe/a+b", "", "", "/caf\u00e9/a+b"},
	"/a/":                     {"/a /b/", "/a/b /a/b/c", "", "/a/"},
	"/a/{$}":                  {"/a /a/b", "", "", "/a/"},
	"/a/{id}":                 {"/a/ /a/1/2", "", "", "/a/1 /a/x.y"},
	"/a/:id/b":                {"/a//b /a/1", "", "", "/a/1/b"},
	"/a/*/b":                  {"/a/1/2/b", "", "", "/a/1/b"},
	"/a/*":                    {"/a /ab", "", "", "/a/ /a/1/2"},
	"/a/*rest":                {"/a", "", "", "/a/ /a/1/2"},
	"/a/{rest...}":            {"/a", "", "", "/a/ /a/1/2"},
	"/a/**":                   {"/ab", "", "", "/a /a/ /a/1/2"},
	"/a/{*rest}":              {"/ab", "", "", "/a /a/ /a/1/2"},
	"/a/**/b":                 {"/ab /a/1", "", "/a/b /a/1/2/b", ""},
	"/a*":                     {"/b", "", "/a/1", "/a /ab"},
	"/*.do":                   {"/a.doc", "/a/b.do", "", "/a.do"},
	"/a?c":                    {"/ac /a/c", "", "/abc", ""},
	`/a/{id:\d{2,3}}`:         {"/a/1 /a/1234 /a/xx", "", "", "/a/12 /a/123"},
	"/a/{id : ^(x|(?i)yz)$}":  {"/a/X /a/xyz", "", "", "/a/x /a/Yz"},
	"/a/{path:.+}":            {"/a/", "", "/a/1/2", "/a/1"},
	"/a/{id:[^/]+}/b":         {"/a/1/2/b", "", "", "/a/1/b"},
	"/a/{id:(?!new).*}":       {"/b/1", "/a/1 /a/new", "", ""},
	"/a/:id([0-9]+)":          {"/a/x", "", "", "/a/1"},
	"/a/:id:int":              {"/a/x", "", "", "/a/1"},
	"/a/:id.json":             {"/a/", "", "/a/1 /a/1.json", ""},
	"/a/{name}.json":          {"/a/.json /a/x.xml", "", "/a/x.y.json", "/a/x.json"},
	"/a/v{major}-{minor}":     {"/a/v1", "", "/a/v-1-2", "/a/v1-2"},
	"/v1/users:search":        {"/v1/users", "", "", "/v1/users:search"},
	"/v1/{name=users/*}":      {"/v1/users /v1/users/1/2", "", "", "/v1/users/1"},
	"/v1/{a.b=users/*}:stop":  {"/v1/users/1", "", "/v1/users/1:x:stop", "/v1/users/1:stop"},
	"/v1/{name=files/**}":     {"/v1/other/1", "", "", "/v1/files/1/2"},
	"/v1/{name=files/**}:get": {"/v1/files/1", "", "/v1/files/1/2:get", ""},
	"/a/{open":                {"/a/x", "", "", "/a/{open"},
}

func TestNotations(t *testing.T) {
	for route, paths := range notations {
		r := compileAll(t, route)[0]
		for want, list := range paths {
			for path := range strings.FieldsSeq(list) {
				if got := readings(t, r, path); got != want {
					t.Errorf("%s: %s matches %d readings, want %d: %+v", route, path, got, want, r)
				}
			}
		}
	}
}

func TestParameters(t *testing.T) {
	r := compileAll(t, "/{a:(x|y)+}/:b/{c=users/*}/v{d}/{*e}")[0]
	got := whole(r.Pattern).FindStringSubmatch("/xy/2/users/3/v4/5/6")
	if strings.Join(r.Parameters, " ") != "a b c d e" || strings.Join(got[1:], " ") != "xy 2 users/3 4 5/6" {
		t.Errorf("%q are %q", r.Parameters, got)
	}
}

func TestPrecedence(t *testing.T) {
	for _, c := range []string{
		"/a/me > /a/{id}", "/a/{id} > /a/*", "/a/* > /*", "/a > /a/**", "/a/1 > /a/{id:[0-9]+}", "/a/{id:[0-9]+} > /a/{name}",
		"/a/{n}.json > /a/{n}", "/a/{id} > /a/", "/a/{$} > /a/", "/a/ > /a/*", "GET /a > ANY /a", "HEAD /a > GET /a", "ANY /a/me > GET /a/{id}",
		"GET /a/ > ANY /a/", "/a/{id}/b > /a/{path:.+}", "/a/{path:.+} > /*", "/{n=a/*}:stop > /{n=a/*}", "GET /a/me [x] > GET /a/{id} [x]",

		"/a/{id} = /{kind}/me", "/a/{id} = /a/:name", "/a/** = /{x}/{y}", "/{a:[0-9]+} = /{b:[0-7]+}", "/{a}-{b} = /{c}", "/*.png = /{name}",
		"GET /a/me [x] = GET /a/{id}", "GET /a/me = GET /a/{id} [x]", "GET /a/me = PUT /a/{id}", "/a/* = /a/**", "/{x}/{y}/{z} = /{p:.*}/admin",
	} {
		first, second, want := strings.Cut(c, " > ")
		if !want {
			first, second, _ = strings.Cut(c, " = ")
		}
		if r := compileAll(t, first, second); r[0].Precedes(r[1]) != want || r[1].Precedes(r[0]) {
			t.Errorf("want %s; got %t and %t", c, r[0].Precedes(r[1]), r[1].Precedes(r[0]))
		}
	}
}

func FuzzCompile(f *testing.F) {
	for route, paths := range notations {
		f.Add(route, "/a/{id}", strings.Fields(paths[0])[0])
	}
	f.Fuzz(func(t *testing.T, first, second, path string) {
		routes := compileAll(t, first, second)
		for _, r := range routes {
			if readings(t, r, path); whole(r.Pattern).NumSubexp() != len(r.Parameters) || r.Precedes(r) {
				t.Errorf("%+v has the wrong groups, or precedes itself", r)
			}
		}
		if routes[0].Precedes(routes[1]) && routes[1].Precedes(routes[0]) {
			t.Errorf("%s and %s precede each other", first, second)
		}
		tables := [2]Table{NewTable([]model.Route{routes[0].Route}), NewTable([]model.Route{routes[0].Route, routes[1].Route})}
		for trial := range (&Comparison{Tables: tables}).Trials(1, 1) {
			if whole := tables[0].Serving(trial.Request); !slices.Equal(whole, trial.Serving[0]) {
				t.Errorf("%s goes to %v, but to %v among the routes near %s", trial.Request, whole, trial.Serving[0], second)
			}
		}
	})
}
