// Package codetest helps to test the importers of code.
package codetest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/tools/txtar"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Importer is the function that an importer offers.
type Importer func(context.Context, source.Input) (*source.Result, error)

// Load reads an archive of files.
func Load(t testing.TB, path string) *txtar.Archive {
	t.Helper()
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return archive
}

// Unpack writes files into a new folder.
func Unpack(t testing.TB, files ...txtar.File) string {
	t.Helper()
	dir := t.TempDir()
	tree, err := txtar.FS(&txtar.Archive{Files: files})
	if err == nil {
		err = os.CopyFS(dir, tree)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// Upload imports files as if they came in a zip, and checks that the design is well-formed.
func (importer Importer) Upload(t testing.TB, files ...txtar.File) (*source.Result, error) {
	t.Helper()
	result, err := importer(t.Context(), source.Input{Folders: []string{Unpack(t, files...)}, Uploaded: true})
	if err == nil {
		if _, err := model.Resolve(result.Design); err != nil {
			t.Fatalf("the design is malformed:\n%v", err)
		}
	}
	return result, err
}

// RunCases imports each archive in testdata/cases, and compares the outcome with
// its last file, "want". Setting UPDATE_SCRIPTS rewrites that file.
func (importer Importer) RunCases(t *testing.T) {
	RunArchives(t, "testdata/cases", func(t *testing.T, files []txtar.File) string { return Outline(importer.Upload(t, files...)) })
}

// RunArchives runs a subtest for each archive in a folder, which holds what describe makes of
// its files to the last of them, as [Compare] does.
func RunArchives(t *testing.T, dir string, describe func(*testing.T, []txtar.File) string) {
	paths, _ := filepath.Glob(dir + "/*.txtar") // the pattern is well-formed
	if len(paths) == 0 {
		t.Fatal("there are no cases")
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			archive := Load(t, path)
			Compare(t, path, archive, describe(t, archive.Files))
		})
	}
}

// Compare holds a text to the last file of the archive at a path. With UPDATE_SCRIPTS
// set, it rewrites that file first.
func Compare(t *testing.T, path string, archive *txtar.Archive, got string) {
	t.Helper()
	want := &archive.Files[len(archive.Files)-1]
	if os.Getenv("UPDATE_SCRIPTS") != "" {
		want.Data = []byte(got)
		if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(string(want.Data), got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

// Outline writes an import's error, or its types, roles and notes, a line for each.
func Outline(result *source.Result, err error) string {
	if err != nil {
		return "refused: " + err.Error() + "\n"
	}
	var b strings.Builder
	line := func(start string, lists ...any) {
		b.WriteString(start)
		for pair := range slices.Chunk(lists, 2) {
			if items := pair[1].([]string); len(items) > 0 {
				fmt.Fprintf(&b, " | %s %s", pair[0], strings.Join(items, ", "))
			}
		}
		b.WriteString("\n")
	}
	for _, t := range result.Design.Types {
		line(t.Name, "extends", t.Extends, "has", slices.Collect(model.Names(t.Attributes)))
		for _, m := range t.Methods {
			line(map[bool]string{false: "  + ", true: "  - "}[m.Private]+m.Name, "calls", m.Calls, "reads", m.Reads, "writes", m.Writes)
		}
	}
	for _, n := range result.Design.Roles {
		line("role "+n.Name, "parents", n.Parents, "assigned", n.Assigned)
		for _, c := range n.Conditional {
			line("  " + c.Grant + " when " + c.When)
		}
	}
	result.SortNotes()
	for _, note := range result.Notes {
		line(map[bool]string{false: "note ", true: "gap "}[note.Gap] + note.String())
	}
	return b.String()
}

// RunEncodings checks that files give the same design, to the byte, in every encoding and
// with every kind of line end.
func (importer Importer) RunEncodings(t *testing.T, files []txtar.File) {
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(text string) string {
			text, _ = unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n")) // it is valid text
			return text
		}
	}
	design := func(t *testing.T, save func(string) string) string {
		saved := slices.Clone(files)
		for i := range saved {
			saved[i].Data = []byte(save(string(saved[i].Data)))
		}
		result, err := importer.Upload(t, saved...)
		if err != nil {
			t.Fatal(err)
		}
		text, err := model.Marshal(result.Design)
		if err != nil {
			t.Fatal(err)
		}
		return string(text) + fmt.Sprint(result.Notes)
	}
	clean := design(t, strings.Clone)
	for name, save := range map[string]func(string) string{
		"BOM":              func(text string) string { return "\ufeff" + text },
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"CR":               strings.NewReplacer("\n", "\r").Replace,
		"no last line end": func(text string) string { return strings.TrimSuffix(text, "\n") },
		"end-of-file mark": func(text string) string { return text + "\x1a" },
		"UTF-16LE":         wide(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE, no BOM": wide(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(clean, design(t, save)); diff != "" {
				t.Errorf("-clean +saved:\n%s", diff)
			}
		})
	}
}
