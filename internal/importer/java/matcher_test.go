package java

import "testing"

func TestAPatternCoversAllSomeOrNoneOfARoute(t *testing.T) {
	for _, c := range []struct {
		pattern, path string
		want          truth
	}{
		{"/a/**", "/a", yes}, {"/a/**", "/a/{id}/b", yes}, {"/a/**", "/ab", no}, {"/**", "/", yes},
		{"/a/*", "/a/{id}", yes}, {"/a/*", "/a/b/c", no}, {"/a/{name}", `/a/{id:\d{1,3}}`, yes},
		{"/a/me", "/a/{id}", maybe}, {"/a/*", "/a/**", maybe}, {"/a/b/**", "/a/{*rest}", maybe},
		{"/**/*.js", "/x/y/app.js", yes}, {"/**/*.js", "/x/{name}", maybe}, {"/*.js", "/app.json", no},
		{"/icon**", "/icon.png", yes}, {"/a/**/z", "/a/z", yes}, {"/a?", "/ab", yes}, {"/a.b", "/axb", no},
		{`/a/{id:\d{1,3}}`, "/a/12", yes}, {`/a/{id:\d+}`, "/a/all", no}, {`/a/{id:\d+}`, "/a/{id}", yes}, {"/{x:[^/]+}/b", "/a/b", yes},
	} {
		if got := antMatcher(c.pattern).covers("GET", c.path); got != c.want {
			t.Errorf("%s covers %s: got %d, want %d", c.pattern, c.path, got, c.want)
		}
	}
}

// Whatever the pattern, it covers itself as a route, and /** covers that too.
func FuzzPattern(f *testing.F) {
	f.Add("/a/**/{id}/*.js")
	f.Add("/**/**/{x:.+}/\xff*")
	f.Fuzz(func(t *testing.T, pattern string) {
		if antMatcher(pattern).covers("GET", pattern) != yes || everything.covers("GET", pattern) != yes {
			t.Errorf("%q is not covered", pattern)
		}
	})
}
