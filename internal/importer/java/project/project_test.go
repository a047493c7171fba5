package project

import (
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/importer/source"
)

func settingsOf(name, text string) *Settings {
	return ReadSettings(New([]source.File{{Name: name, Data: []byte(text)}}).Modules, nil)
}

func TestPlaceholders(t *testing.T) {
	s := settingsOf("application.properties", "a.base-path=/x\nlong=one,\\\n  two\nloop=${back}\nback=${loop}\nself=${self:own}\n")
	for text, want := range map[string]string{
		"${a.basePath}/y": "/x/y", "${A.BASE_PATH}": "/x", "${none:${a.base-path}}/{id}": "/x/{id}", "${none:}": "", "${long}": "one,two",
		"${none}/${a.base-path}": "${none}//x (open)", "${a": "${a (open)", "${loop}": "${loop} (open)",
	} {
		got, complete := s.Resolve(text)
		if !complete {
			got += " (open)"
		}
		if got != want {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}

func TestPropertiesAreReadAsJavaReadsThem(t *testing.T) {
	s := settingsOf("application.properties", string(Text([]byte("latin=g\xe9rant\n"+`
spaced /shop
escaped=g\u00e9rant \ud83d\ude00
url = http\://host/a\=b
a\:b\ c : d
folder=C\:\\new\\
next=\\u0041\tx
# a comment does not go on \
after=1
`))))
	for key, want := range map[string]string{
		"latin": "gérant", "spaced": "/shop", "escaped": "gérant 😀", "url": "http://host/a=b", "a:b c": "d",
		"folder": `C:\new\`, "next": `\u0041` + "\tx", "after": "1",
	} {
		if got := s.Text(key); got != want {
			t.Errorf("%s is %q, want %q", key, got, want)
		}
	}
}

func TestXMLIsReadInTheEncodingThatItDeclares(t *testing.T) {
	for encoding, role := range map[string][2]string{"ISO-8859-1": {"g\xe9rant", "gérant"}, "GBK": {"\xb9\xdc\xc0\xed", "管理"}} {
		data := Text([]byte(`<?xml version="1.0" encoding="` + encoding + `"?><role-name>` + role[0] + `</role-name>`))
		if got := ParseXML(source.File{Name: "web.xml", Data: data}).Value("role-name"); got != role[1] {
			t.Errorf("%s: got %q, want %q", encoding, got, role[1])
		}
	}
}

func TestProfilesThatTheBuildFillsInAreOpen(t *testing.T) {
	s := settingsOf("application.yml", "spring:\n  profiles:\n    active: @build.profile@\nopen: [/a, /b]\n")
	if !s.ProfilesOpen || !slices.Equal(s.List("open"), []string{"/a", "/b"}) {
		t.Errorf("open is %v, and the list is %q", s.ProfilesOpen, s.List("open"))
	}
	s = settingsOf("application.yml", "spring.profiles:\n  active: live\n  group.live: [db]\n")
	for expression, want := range map[string]bool{"db": true, "!live": false, "live & !dev": true, "dev | db": true, "default": false, "!(dev | db)": false, "dev & (test | db)": false, "(live & (db | dev))": true} {
		if s.Accepts(expression) != want {
			t.Errorf("%q is accepted: want %v", expression, want)
		}
	}
}

func TestWhichValuePrevails(t *testing.T) {
	const profile = "---\nspring.config.activate.on-profile: "
	for _, c := range []struct{ name, file, text, want string }{
		{"a profile's whole list", "application.yml", "spring.profiles.active: live\nopen: [/a, /b]\n" + profile + "live\nopen: [/c]", "/c"},
		{"a profile's empty list", "application.yml", "spring.profiles.active: live\nopen: [/a]\n" + profile + "live\nopen: []", ""},
		{"the last profile", "application.yml", "spring.profiles.active: y,z,x\n" + profile + "y\nopen: /y\n" + profile + "x\nopen: /x\n" + profile + "z\nopen: /z", "/x"},
		{"the last document", "application.yml", "open: /a\n---\nopen: /b", "/b"},
		{"the last line", "application.properties", "open=/a\nopen=/b", "/b"},
		{"Quarkus's prod", "application.properties", "open=/a\n%prod.open=/b\nopen=/c", "/b"},
	} {
		if got := strings.Join(settingsOf(c.file, c.text).List("open"), " "); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestModulesNeedOneAnother(t *testing.T) {
	p := New([]source.File{
		{Name: "app/build.gradle.kts", Data: []byte("implementation(projects.libs.coreApi)\ntestImplementation(project(\":fakes\"))\napi(project(\":gone\"))")},
		{Name: "libs/core-api/build.gradle"}, {Name: "fakes/build.gradle"},
	})
	app := p.ModuleOf("app/src/A.java")
	if needs := app.Closure(); len(needs) != 2 || needs[1].Name != "core-api" || !app.LacksSiblings {
		t.Errorf("app needs %d modules, and lacks siblings: %v", len(needs), app.LacksSiblings)
	}
}

// Whatever a file holds, it is read without a panic, and nothing is placed outside it.
func FuzzFiles(f *testing.F) {
	for _, seed := range []string{
		"a=${b:${a}}\\\n[urls]\n/** = authc", "a: &x [1, *x]\n---\nb: @c@", "<project><a b='c'>d</a></b></project>",
		"openapi: 3\npaths:\n  /a: {$ref: 'api.yml#/paths/~1a', get: {operationId: x}}",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var files []source.File
		for _, name := range []string{"pom.xml", "x/build.gradle", "resources/application.yml", "resources/application.properties", "api.yml"} {
			files = append(files, source.File{Name: name, Data: []byte(text)})
		}
		p := New(files)
		p.Operations()
		s := ReadSettings(p.Modules, nil)
		s.Resolve(text)
		s.Accepts(text)
		for _, e := range Documents(files[3])[0] {
			if e.At.Line < 1 || e.At.Line > strings.Count(text, "\n")+1 {
				t.Errorf("%q is at line %d", e.Key, e.At.Line)
			}
		}
	})
}
