package project

import (
	"maps"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/importer/source"
)

func TestOnlyFilesThatBearOnAccessHaveFaults(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"resources/application.yml", "a: 1\n---\nb: [1\n", "line"},
		{"resources/application.yml", "a: &a [*a]\n", "too many values"},
		{"resources/application.yml", "a: &a {<<: *a}\n", "too many values"},
		{"resources/application.yml", "version: @project.version@\n", ""},
		{"resources/chart.yml", "a: {{ .Values.a }\n", ""},
		{"WEB-INF/web.xml", "<web-app><a <security-constraint/></web-app>", "syntax error on line 1"},
		{"WEB-INF/web.xml", "<web-app><security-constraint/></web-app>", ""},
		{"resources/mail.xml", "<a <b", ""},
	} {
		err := Fault(source.File{Name: c.name, Data: []byte(c.text)})
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %q: got %v, want %q", c.name, c.text, err, c.want)
		}
	}
}

func TestAliasesAndMergesAreFollowed(t *testing.T) {
	const text = "base: &base {open: &open [/a, /b], role: USER}\nown: {<<: *base, open: [/c]}\nsame: *open\n"
	got := map[string]string{}
	for _, e := range Documents(source.File{Name: "application.yml", Data: []byte(text)})[0] {
		got[e.Key] = e.Value
	}
	want := map[string]string{
		"base.open[0]": "/a", "base.open[1]": "/b", "base.role": "USER",
		"own.open[0]": "/c", "own.role": "USER", "same[0]": "/a", "same[1]": "/b",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
