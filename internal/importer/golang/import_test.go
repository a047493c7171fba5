package golang

import (
	"context"
	"errors"
	"go/parser"
	"go/token"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/rolewright/rolewright/internal/importer/code/codetest"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

var importer = codetest.Importer(Import)

func files(text string) []txtar.File { return txtar.Parse([]byte(text)).Files }

func oneFile(text string) []txtar.File {
	return []txtar.File{{Name: "go.mod", Data: []byte("module m\n")}, {Name: "m.go", Data: []byte(text)}}
}

func contains(t *testing.T, outline string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(outline, want) {
			t.Errorf("%q is not in:\n%s", want, outline)
		}
	}
}

func TestCases(t *testing.T) { importer.RunCases(t) }

func TestFilesReadTheSameHoweverTheyAreSaved(t *testing.T) {
	importer.RunEncodings(t, codetest.Load(t, "testdata/cases/types.txtar").Files)
}

func TestALegacyCodePageIsReadWithANote(t *testing.T) {
	contains(t, codetest.Outline(importer.Upload(t, oneFile("package m\n\nfunc Gr\xfc\xdfe() {}\n")...)), "+ Grüße", "m.go:3: this is not UTF-8")
}

func TestALoneCarriageReturnHidesNoCall(t *testing.T) {
	text := "package m\nfunc A() { // note\r/*\n\tb()\n// */\n}\nfunc b() {}\n"
	contains(t, codetest.Outline(importer.Upload(t, oneFile(text)...)), "+ A | calls b")
}

func TestPositionsAreFromTheWorkingDirectory(t *testing.T) {
	dir := codetest.Unpack(t, files(`
-- app/go.mod --
module m
-- app/lib/lib.go --
package lib

func Each(f func()) { f() }
-- app/bank/bank.go --
package bank

import "m/lib"

// Account holds money. It is not safe for concurrent use.
type Account struct {
	balance int // in cents
}

func (a *Account) Pay(amount int, _ *Account) (err error) {
	_ = a.balance
	a.balance -= amount
	lib.Each(a.log)
	return nil
}

func (a *Account) log() {}
`)...)
	t.Chdir(dir)
	for _, folder := range []string{"app/bank", "./app/bank/...", filepath.Join(dir, "app", "bank")} {
		result, err := Import(t.Context(), source.Input{Folders: []string{folder}})
		if err != nil {
			t.Fatal(err)
		}
		text, _ := model.Marshal(result.Design)
		contains(t, strings.ReplaceAll(string(text), "'", ""),
			"description: Account holds money.\n", "source: app/bank/bank.go:6", "{type: int, description: in cents, source: app/bank/bank.go:7}",
			"params: {amount: int, arg2: bank.Account}", "source: app/bank/bank.go:10", "balance: app/bank/bank.go:12", "log: app/bank/bank.go:13")
		if len(result.Design.Types) != 1 || len(result.Notes) > 0 {
			t.Errorf("the rest of the module should be a library:\n%s", codetest.Outline(result, nil))
		}
	}
}

func TestACallThatSeveralFilesMakeIsPlacedInTheFirst(t *testing.T) {
	tree := oneFile("package m\nfunc f() {}\n")
	for _, name := range strings.Split("abcdefgh", "") {
		tree = append(tree, txtar.File{Name: name + ".go", Data: []byte("package m\nfunc init() { f() }\n")})
	}
	for range 20 { // the files are parsed in parallel
		result, err := importer.Upload(t, tree...)
		if err != nil {
			t.Fatal(err)
		}
		text, _ := model.Marshal(result.Design)
		contains(t, strings.ReplaceAll(string(text), "'", ""), "f: a.go:2")
	}
}

// The tree asks for everything that the go command can be made to run or fetch.
func TestNothingIsRunOrFetched(t *testing.T) {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		t.Errorf("%s was fetched", r.URL)
		http.NotFound(w, r)
	}))
	defer proxy.Close()
	outside := codetest.Unpack(t, files("-- go.mod --\nmodule example.test/outside\n-- o.go --\npackage outside\n")...)
	marker, program := filepath.Join(outside, "ran"), filepath.Join(outside, "program")
	if err := os.WriteFile(program, []byte("#!/bin/sh\ntouch "+marker+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, value := range map[string]string{
		"GOPROXY": proxy.URL, "GOSUMDB": "off", "GOTOOLCHAIN": "auto", "GOFLAGS": "-mod=mod -toolexec=" + program,
		"CGO_ENABLED": "1", "CC": program, "PKG_CONFIG": program, "GOPACKAGESDRIVER": program,
	} {
		t.Setenv(name, value)
	}
	for _, version := range []string{"go 1.21\ntoolchain go1.99.0", "go 1.99.0"} {
		goMod := "module m\n" + version + "\nrequire example.test/absent v1.0.0\nrequire example.test/outside v1.0.0\nreplace example.test/outside => " + outside + "\n"
		tree := files("-- go.mod --\n" + goMod + `-- m.go --
package m

//go:generate ` + program + `

// #cgo pkg-config: anything
// int one() { return 1; }
import "C"

import (
	"os"

	_ "example.test/absent"
	_ "example.test/outside"
	_ "-toolexec=x"
	_ "all"
)

func init() { os.Create("` + marker + `"); C.one(); after() }
func after() {}
`)
		uploaded := codetest.Outline(importer.Upload(t, tree...))
		contains(t, uploaded, "- init | calls after", "C code is not read", "example.test/absent is missing", "example.test/outside is missing", "all is missing")
		if strings.Contains(uploaded, os.TempDir()) {
			t.Errorf("a path of this machine is shown:\n%s", uploaded)
		}
		dir := codetest.Unpack(t, tree...)
		contains(t, codetest.Outline(Import(t.Context(), source.Input{Folders: []string{dir}})), "- init | calls after", "example.test/absent is missing")
		if after, _ := os.ReadFile(filepath.Join(dir, "go.mod")); string(after) != goMod {
			t.Errorf("go.mod was changed:\n%s", after)
		}
	}
	if _, err := os.Stat(marker); err == nil {
		t.Error("a program was run")
	}
}

func TestWithoutGoItSaysWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	contains(t, codetest.Outline(importer.Upload(t, oneFile("package m\n")...)), "refused: ", "install Go")
}

func TestBadPathsAreNamed(t *testing.T) {
	t.Chdir(codetest.Unpack(t, oneFile("package m\n")...))
	for path, want := range map[string]string{"m.go": "m.go: this is a file", "gone": "gone: cannot be read", "-": "standard input"} {
		contains(t, codetest.Outline(Import(t.Context(), source.Input{Folders: []string{path}})), want)
	}
}

func TestAnImportCanBeCancelledAtEachStep(t *testing.T) {
	dir := codetest.Unpack(t, oneFile("package m\nimport \"io\"\nfunc F(io.Reader) {}\n")...)
	for _, step := range []string{"Reading the code", "Loading the libraries", "Checking types", "Following calls"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Import(ctx, source.Input{Folders: []string{dir}, Progress: func(now string) {
			if now == step {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", step, err)
		}
	}
}

func FuzzImport(f *testing.F) {
	for _, name := range []string{"tangle", "cases/types", "cases/embedding", "cases/dispatch", "cases/missing"} {
		for _, file := range codetest.Load(f, "testdata/"+name+".txtar").Files {
			if strings.HasSuffix(file.Name, ".go") && !strings.Contains(string(file.Data), "net/http") {
				f.Add(string(file.Data))
			}
		}
	}
	f.Add("package m\ntype T[P any] struct{ Next *T[[]P] }\ntype S []S\ntype P *P\nfunc F(t T[int], s S, p P) { x.y(t, s, p) }\n")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := importer.Upload(t, oneFile(text)...); err != nil && !errors.As(err, new(model.Problems)) {
			t.Errorf("the error names no cause in the input: %v", err)
		}
	})
}

// Stripping the bodies keeps a file valid, with the same declarations.
func FuzzStripBodies(f *testing.F) {
	f.Add("package p\n// {\nvar s = map[string]struct{ a int `}` }{\"}\": {'}'}} /* \n */ func f(interface{ m() }) { _ = `\n}\n`; _ = '\\'' }\nconst c = 4 / 2\nvar mystruct = mystruct{1}")
	f.Fuzz(func(t *testing.T, text string) {
		short := appendStripped(nil, []byte(text))
		whole, err := parser.ParseFile(token.NewFileSet(), "", text, 0)
		if err != nil {
			return
		}
		stripped, err := parser.ParseFile(token.NewFileSet(), "", short, 0)
		if err != nil || len(stripped.Decls) != len(whole.Decls) {
			t.Errorf("%q became %q: %v", text, short, err)
		}
	})
}
