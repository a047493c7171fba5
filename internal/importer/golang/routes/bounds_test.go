package routes_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// program returns a module whose main function has a body, and which has a handler "page".
func program(declarations, body string) []txtar.File {
	return []txtar.File{{Name: "go.mod", Data: []byte("module example.com/shop\ngo 1.22\n")}, {Name: "a.go", Data: []byte(`package main
		import ("net/http"; "example.org/lib"; "github.com/go-chi/chi/v5")
		func page(w http.ResponseWriter, r *http.Request) { w.Write([]byte("page")) }
		` + declarations + `
		func main() { ` + body + ` }
	`)}}
}

// repeated returns a text for each number from 1 to n, which it has as %[1]d, with the one before as %[2]d.
func repeated(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format+"%.0[3]s", i+1, i, "")
	}
	return b.String()
}

func TestOddCodeEndsAndLosesNothingSilently(t *testing.T) {
	for name, test := range map[string]struct{ declarations, body, want string }{
		"a pointer to itself": {
			body: `var h any; h = &h; http.Handle("GET /a", h)`,
			want: "GET /a : unknown",
		},
		"a value that is made from itself": {
			body: `h := lib.New(); *h = *h.New(); http.Handle("GET /a", h)`,
			want: "GET /a",
		},
		"lists that double": {
			body: `all := []any{page}; for i := 0; i < 60; i++ { all = []any{all, all} }; http.Handle("GET /a", lib.Wrap(all))`,
			want: "GET /a",
		},
		"routers that double": {
			body: "r0 := chi.NewRouter()\n" + repeated(40, `r%[1]d := chi.NewRouter(); r%[1]d.Mount("/a", r%[2]d); r%[1]d.Mount("/b", r%[2]d);`) + `http.ListenAndServe("", r40)`,
			want: "the rest are not in the design",
		},
		"a loop that registers too long": {
			body: `r := chi.NewRouter(); for i := 0; i < 3000; i++ { r.Get("/a", nil) }`,
			want: "this loop registers routes",
		},
		"a long table of routes": {
			body: `for _, path := range []string{` + strings.Repeat(`"", `, 2100) + `"GET /last"} { if path != "" { http.HandleFunc(path, page) } }`,
			want: "GET /last main.page",
		},
		"a long list of closed paths": {
			declarations: `var closed = []string{` + repeated(60, `"/%[1]d", `) + `}
				func door(w http.ResponseWriter, r *http.Request) {
					for i := 0; i < len(closed); i++ {
						if r.URL.Path == closed[i] && r.Header.Get("Authorization") == "" { w.WriteHeader(401); return }
					}
					w.Write([]byte("page"))
				}`,
			body: `http.HandleFunc("GET /60", door)`,
			want: "GET /60 main.door: signed-in",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if got := table(t, program(test.declarations, test.body)); !strings.Contains(got, test.want) {
				t.Errorf("%q is not in:\n%s", test.want, got)
			}
		})
	}
}
