// Package java imports Java code.
//
// A Java program in the folder "front" runs on the JDK's compiler API. It reports the code's
// declarations, calls and annotations as facts, and its bodies as syntax trees. The libraries
// are absent, so they are known by their names. From that report, this package works in steps:
//
//  1. A builder makes the design's types and methods (types.go).
//  2. An accessReader sorts the classes into applications (application.go), and finds the routes
//     of each (the files named *_routes.go).
//  3. It gives each route its declared guards: annotations (operation_guards.go), URL rules
//     (url_rules.go), and those of the beans that it calls (inner_guards.go). Whom a guard allows
//     is a disjunction (spel.go), whatever it was written in.
//  4. An assigner makes roles of the guards, and assigns the methods that serve no route (roles.go).
//  5. The guards that are written as statements, and the data of each route, come last (bodies.go).
//
// The subpackages do not import this one:
//
//   - syntax holds the trees, and says which methods a call may run.
//   - project reads build files, settings and XML.
//   - setup follows configuring code, and lists its calls to libraries.
//   - storage finds entities, repositories and SQL.
//   - checks finds the guards in statements, filters and aspects.
//   - flow finds what a handler reads, writes and returns.
package java

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Import reads the code in the input's folders, and never runs it.
func Import(ctx context.Context, in source.Input) (*source.Result, error) {
	result := source.NewResult("Java code")
	result.Conditions = in.Conditions
	in.Step("Reading the code")
	files, configuration, err := read(ctx, in, result)
	if err != nil {
		return nil, err
	}
	in.Step("Resolving calls with the JDK's compiler")
	found, err := runFrontEnd(ctx, files)
	if err != nil {
		return nil, err
	}
	in.Step("Building the design")
	b := &builder{facts: found, result: result, files: files, meanings: in.Guards}
	for _, note := range found.Notes {
		if at := b.at(note.File, note.Line); note.Gap {
			result.Gapf(at, "%s", note.Message)
		} else {
			result.Notef(at, "%s", note.Message)
		}
	}
	b.addTypes()
	b.addMethods()
	result.Count("files", len(files))
	if err := b.addAccess(ctx, configuration); err != nil {
		return nil, err
	}
	code.Finish(result)
	result.Count("calls into missing libraries", found.IntoMissing)
	result.Count("unresolved calls", found.Unresolved)
	askAboutSecrets(result)
	return result, nil
}

var secretName = regexp.MustCompile(`(?i)(password|secret|token|apikey)$`)

// askAboutSecrets suggests the first questions for an auditor: who can read the fields
// that look like credentials.
func askAboutSecrets(result *source.Result) {
	const most = 3
	for _, t := range result.Design.Types {
		for _, a := range t.Attributes {
			if len(result.Questions) < most && secretName.MatchString(a.Name) && a.Name != strings.ToUpper(a.Name) {
				field := model.Ref(t.Name, a.Name)
				result.Questions = append(result.Questions, source.Question{Label: "Who can read " + field + "?", Target: "read " + field})
			}
		}
	}
}

// read returns the Java files, and those that describe the build or configure a server.
func read(ctx context.Context, in source.Input, result *source.Result) (files, configuration []source.File, err error) {
	reader, err := code.NewReader(in, result)
	if err != nil {
		return nil, nil, err
	}
	for _, tree := range reader.Trees {
		err := reader.Walk(ctx, tree, isSourceFolder, func(path string) error {
			if name := strings.ToLower(filepath.Base(path)); !strings.HasSuffix(name, ".java") || name == "module-info.java" || name == "package-info.java" {
				if isAmong(filepath.Ext(name), ".kt .scala .groovy") {
					result.Gapf(tree.At(filepath.Dir(path)), "the %s files here are not Java, and were not read", filepath.Ext(name))
				}
				if f, ok := readConfiguration(reader, tree, path); ok {
					configuration = append(configuration, f)
				}
				return nil
			}
			f, err := reader.Read(tree, path)
			if err == nil {
				f.Data, _ = reader.Text(f) // an error is recorded in the result
				files = append(files, f)
			}
			return err
		})
		if err != nil {
			return nil, nil, err
		}
	}
	if len(files) == 0 {
		return nil, nil, source.Refuse(model.Position{}, "there is no Java code to import: name a folder with .java files other than tests")
	}
	return files, configuration, result.Err()
}

// readConfiguration passes over a file that cannot be read, since most are of no interest.
func readConfiguration(reader *code.Reader, tree code.Tree, path string) (source.File, bool) {
	if !project.Wanted(filepath.ToSlash(strings.TrimPrefix(path, tree.Dir+string(filepath.Separator)))) {
		return source.File{}, false
	}
	if info, err := os.Stat(path); err != nil || info.Size() > project.MaxFileSize {
		return source.File{}, false
	}
	f, err := reader.Read(tree, path)
	f.Data = project.Text(f.Data)
	return f, err == nil
}

// isSourceFolder leaves out tests and what a build writes, by the layout of Maven and Gradle.
func isSourceFolder(dir string) bool {
	parent, name := filepath.Split(dir)
	if filepath.Base(parent) == "src" && (name == "test" || name == "it" || name == "testFixtures" || strings.HasSuffix(name, "Test")) {
		return false
	}
	isProject := func(file string) bool {
		_, err := os.Stat(filepath.Join(parent, file))
		return err == nil
	}
	built := (name == "target" || name == "build") && slices.ContainsFunc([]string{"pom.xml", "build.gradle", "build.gradle.kts"}, isProject)
	return !built && name != "node_modules"
}
