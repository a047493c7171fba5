package importer

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/tools/txtar"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

// importCase is a file testdata/KIND/NAME.txtar: the files to import, and last the
// file "want" with what [describe] says of them. UPDATE_SCRIPTS=1 rewrites that.
// A case whose name starts with "conditions" is imported with that option.
type importCase struct {
	path, kind string
	archive    *txtar.Archive
}

func casesOf(t testing.TB, kind string) (cases []importCase) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", kind, "*.txtar"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases of %s: %v", kind, err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		cases = append(cases, importCase{path, filepath.Base(filepath.Dir(path)), archive})
	}
	return cases
}

func (c importCase) want() *txtar.File { return &c.archive.Files[len(c.archive.Files)-1] }

func (c importCase) options() source.Options {
	return source.Options{Conditions: strings.HasPrefix(filepath.Base(c.path), "conditions")}
}

func (c importCase) files() (files []source.File) {
	for _, f := range c.archive.Files[:len(c.archive.Files)-1] {
		files = append(files, source.File{Name: f.Name, Data: f.Data})
	}
	return files
}

func kindOf(t testing.TB, name string) Kind {
	t.Helper()
	kind, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return kind
}

func file(name, text string) source.File { return source.File{Name: name, Data: []byte(text)} }

func mustUpload(t testing.TB, kind string, files ...source.File) *source.Result {
	t.Helper()
	result, err := kindOf(t, kind).FromUpload(t.Context(), files, Request{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// importShared imports a path under the shared data.
func importShared(t testing.TB, kind string, request Request, path ...string) *source.Result {
	t.Helper()
	result, err := kindOf(t, kind).FromPaths(t.Context(), []string{fixture.Shared(t, path...)}, nil, request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func allowed(t testing.TB, r *analysis.Result, s analysis.Subject) []string {
	t.Helper()
	sets, err := r.SetsOf(s)
	if err != nil {
		t.Fatal(err)
	}
	return r.Names(sets.Allowed)
}

func wantEqual[T any](t testing.TB, what string, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func wantCounts(t testing.TB, result *source.Result, want map[string]int) {
	t.Helper()
	for label, n := range want {
		if !slices.Contains(result.Counts, source.Count{Label: label, N: n}) {
			t.Errorf("the counts are %v, without %d %s", result.Counts, n, label)
		}
	}
}

// describe says why an import is refused or else gives its notes, and what each role and user is allowed.
func describe(t *testing.T, c importCase, files []source.File) string {
	t.Helper()
	options := c.options()
	result, err := kindOf(t, c.kind).FromUpload(t.Context(), files, Request{Options: options})
	if err != nil {
		return fmt.Sprintf("refused:\n%v\n", err)
	}
	var out strings.Builder
	list := func(label string, names []string) {
		if len(names) > 0 {
			fmt.Fprintf(&out, "  %s %s\n", label, strings.Join(names, ", "))
		}
	}
	for _, note := range result.Notes {
		fmt.Fprintln(&out, note)
	}
	if result.ConditionsWouldFit {
		fmt.Fprintln(&out, "conditions would fit")
	}
	r := checkImported(t, result.Design)
	for _, d := range slices.Concat(result.Design.Subject, result.Design.Context) {
		fmt.Fprintf(&out, "value %s: %s\n", d.Name, d.Type)
	}
	for _, n := range result.Design.Roles {
		fmt.Fprintln(&out, "role", n.Name)
		list("inherits", n.Parents)
		list("may", allowed(t, r, analysis.Role(n.Name)))
		list("is prohibited", n.Prohibited)
		for _, entry := range n.Conditional {
			switch {
			case entry.Prohibit != "":
				list("is prohibited", []string{entry.Prohibit + " if " + entry.If})
			case entry.If != "":
				list("may", []string{entry.Grant + " if " + entry.If})
			case options.Conditions:
				list("may perhaps", []string{entry.Grant + " when " + entry.When})
			default:
				list("may perhaps", []string{entry.Grant})
			}
		}
	}
	for _, u := range result.Design.Users {
		fmt.Fprintln(&out, "user", u.Name)
		list("holds", u.Roles)
		list("may", allowed(t, r, analysis.User(u.Name)))
	}
	return out.String()
}

// checkImported holds a design to what is true of every import: it survives its
// file, and importing the same again changes nothing.
func checkImported(t *testing.T, design *model.Design) *analysis.Result {
	t.Helper()
	text, err := Marshal(t.Context(), design)
	if err != nil {
		t.Fatal(err)
	}
	saved := fixture.Analyze(t, string(text))
	merged, notes, err := Merge(t.Context(), saved.Design, design)
	if err != nil || len(notes) > 0 || merged.Activation != model.Concurrent {
		t.Fatalf("importing again gives the notes %v and the error %v", notes, err)
	}
	again, err := Marshal(t.Context(), merged)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "the design after importing again", string(text), string(again))
	return saved
}

func TestCases(t *testing.T) {
	for _, c := range casesOf(t, "*") {
		t.Run(c.path, func(t *testing.T) {
			got := describe(t, c, c.files())
			if os.Getenv("UPDATE_SCRIPTS") != "" {
				c.want().Data = []byte(got)
				if err := os.WriteFile(c.path, txtar.Format(c.archive), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			wantEqual(t, "the import", string(c.want().Data), got)
		})
	}
}

func TestCasesReadTheSameHoweverSaved(t *testing.T) {
	utf16 := func(order unicode.Endianness) func(string) string {
		return func(text string) string {
			encoded, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text) // the cases are valid UTF-8
			return encoded
		}
	}
	for name, save := range map[string]func(string) string{
		"BOM":           func(text string) string { return "\ufeff" + text },
		"CRLF":          strings.NewReplacer("\n", "\r\n").Replace,
		"UTF-16 LE":     utf16(unicode.LittleEndian),
		"UTF-16 BE":     utf16(unicode.BigEndian),
		"no last break": func(text string) string { return strings.TrimSuffix(text, "\n") },
		"empty rows":    func(text string) string { return text + "\n\n" },
		"gzip":          gzipped,
	} {
		for _, c := range casesOf(t, "*") {
			files := c.files()
			for i, f := range files {
				files[i] = file(f.Name, save(string(f.Data)))
			}
			wantEqual(t, c.path+" with "+name, string(c.want().Data), describe(t, c, files))
		}
	}
}
