package java

import (
	"os"
	"os/exec"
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

// compareArchives imports each archive of a folder, and compares the result as it is written with the archive's last file.
// Setting UPDATE_SCRIPTS rewrites that.
func compareArchives(t *testing.T, dir string, write func(*source.Result) string) {
	t.Helper()
	paths, _ := filepath.Glob(dir + "/*.txtar")
	if len(paths) == 0 {
		t.Fatal("there are no cases")
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			archive := codetest.Load(t, path)
			result, err := importer.Upload(t, archive.Files...)
			if err != nil {
				t.Fatal(err)
			}
			codetest.Compare(t, path, archive, write(result))
		})
	}
}

func TestCases(t *testing.T) { importer.RunCases(t) }

func TestFilesReadTheSameHoweverTheyAreSaved(t *testing.T) {
	importer.RunEncodings(t, codetest.Load(t, "testdata/cases/calls.txtar").Files[:2])
}

func TestPositionsAreOfTheDeclarationTheCallAndTheAnnotation(t *testing.T) {
	result, err := importer.Upload(t, files(`
-- src/Till.java --
/** Takes {@code cash}. And cards.
 * @author nobody */
@Service
class Till {
  private int total;

  @RolesAllowed("clerk")
  public
  void ring(int cents, Till other) {
    other
      .add(cents);
  }

  private void add(int cents) { total += cents; }
}
`)...)
	if err != nil {
		t.Fatal(err)
	}
	text, _ := model.Marshal(result.Design)
	for _, want := range []string{
		"description: Takes cash.\n", "source: src/Till.java:4", "{type: int, source: src/Till.java:5}", "params: {cents: int, other: Till}",
		"source: src/Till.java:9", "Till.add: src/Till.java:11", "total: src/Till.java:14", "Till.ring: src/Till.java:7",
	} {
		if !strings.Contains(strings.ReplaceAll(string(text), "'", ""), want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

// JDK 17's compiler fails an assertion on this switch. A newer one resolves the same calls.
func TestACrashOfTheCompilerCostsOnlyItsClass(t *testing.T) {
	result, err := importer.Upload(t, files(`
-- A.java --
class A {
  Missing pick(Missing m, int n) { return switch (n) { case 1 -> pick(m, 0); default -> m; }; }
}
-- B.java --
class B {
  String password;
  boolean check() { return java.util.List.of(this).get(0).password.isEmpty(); }
}
`)...)
	if got := codetest.Outline(result, err); !strings.Contains(got, "+ check | reads B.password") || strings.Contains(got, "note B.java") {
		t.Fatalf("got %s", got)
	}
	if len(result.Questions) != 1 || result.Questions[0].Target != "read B.password" {
		t.Errorf("the questions are %v", result.Questions)
	}
}

func TestItSaysWhatToInstall(t *testing.T) {
	for want, javac := range map[string]string{"needs the JDK's compiler": "", "is version 8": "echo javac 1.8.0_292 >&2", "does not work": "echo no runtime"} {
		bin := t.TempDir()
		for i := 0; i < 2 && javac != ""; i++ {
			if err := os.WriteFile(filepath.Join(bin, [...]string{"javac", "java"}[i]), []byte("#!/bin/sh\n"+javac+"\nexit 1\n"), 0o700); err != nil {
				t.Fatal(err)
			}
		}
		t.Setenv("PATH", bin)
		t.Setenv("JAVA_HOME", "")
		if got := codetest.Outline(importer.Upload(t, files("-- A.java --\nclass A {}")...)); !strings.Contains(got, want) || !strings.Contains(got, "install a JDK, 17 or later") {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// The tree has a compiled annotation processor, where javac would find it by itself.
func TestNothingIsRun(t *testing.T) {
	marker := filepath.Join(t.TempDir(), "ran")
	dir := codetest.Unpack(t, files(`
-- Main.java --
public class Main extends javax.annotation.processing.AbstractProcessor {
  static { new java.io.File("`+marker+`").mkdir(); }
  public static void main(String[] args) {}
  public boolean process(java.util.Set<? extends javax.lang.model.element.TypeElement> a, javax.annotation.processing.RoundEnvironment e) { return false; }
}
-- META-INF/services/javax.annotation.processing.Processor --
Main
`)...)
	t.Chdir(dir)
	t.Setenv("CLASSPATH", dir)
	if out, err := exec.CommandContext(t.Context(), "javac", "-proc:none", "Main.java").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	compiled.Clear()
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	if got := codetest.Outline(Import(t.Context(), source.Input{Folders: []string{"."}})); !strings.Contains(got, "+ process") {
		t.Errorf("got %s", got)
	}
	if _, err := os.Stat(marker); err == nil {
		t.Error("the code was run")
	}
}
