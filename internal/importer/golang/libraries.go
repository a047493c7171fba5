package golang

import (
	"cmp"
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	modules "golang.org/x/mod/module"
	"golang.org/x/tools/go/packages"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// offline keeps the go command from fetching, switching toolchains, running cgo
// and handing the work to another program.
var offline = []string{
	"GOPROXY=off", "GONOPROXY=none", "GOSUMDB=off", "GOVCS=*:off", "GOTOOLCHAIN=local",
	"CGO_ENABLED=0", "GOPACKAGESDRIVER=off", "GOFLAGS=-buildvcs=false",
}

// findLibraries finds the files of every package that the code imports. The go command
// never runs on an upload, which can use only the standard library and its vendor
// folder.
func (p *program) findLibraries(ctx context.Context, uploaded bool) error {
	if _, err := exec.LookPath("go"); err != nil {
		return source.Refuse(model.Position{}, "importing Go code needs the go command, for its standard library: install Go from go.dev/dl and put it on the PATH")
	}
	wanted := map[*module]map[string]bool{}
	var order []*module
	for _, u := range p.own {
		if wanted[u.module] == nil {
			wanted[u.module], order = map[string]bool{}, append(order, u.module)
		}
		if err := p.collectImports(u.module, u.files, wanted[u.module]); err != nil {
			return err
		}
	}
	standard := map[string]bool{}
	for _, m := range order {
		paths := slices.Sorted(maps.Keys(wanted[m]))
		if !uploaded && !m.guessed && slices.ContainsFunc(paths, func(path string) bool { return !importpath.IsStandard(path) || within(path, m.path) }) {
			if err := p.listInModule(ctx, m, paths); err != nil {
				p.result.Notef(m.tree.At(filepath.Join(m.dir, "go.mod")), "the go command cannot find this module's libraries: %s", strings.Join(strings.Fields(err.Error()), " "))
			}
		}
		for _, path := range paths {
			if p.units[path] == nil && importpath.IsStandard(path) && !within(path, m.path) {
				standard[path] = true
			}
		}
	}
	return p.listStandard(ctx, slices.Sorted(maps.Keys(standard)))
}

func within(path, top string) bool { return path == top || strings.HasPrefix(path, top+"/") }

func importPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
	return path
}

// namesOnePackage keeps an import path from being taken for a pattern, a flag or a file.
func namesOnePackage(path string) bool {
	special := []string{"C", "unsafe", "all", "cmd", "main", "std", "tool", "work"}
	return modules.CheckImportPath(path) == nil && !strings.Contains(path, "...") && !strings.HasSuffix(path, ".go") && !slices.Contains(special, path)
}

// collectImports adds the imports of some files that are neither own code nor vendored.
func (p *program) collectImports(m *module, files []*ast.File, wanted map[string]bool) error {
	for _, file := range files {
		for _, spec := range file.Imports {
			path := importPath(spec)
			if p.units[path] != nil || wanted[path] || !namesOnePackage(path) {
				continue
			}
			headers, err := p.readVendored(m, path)
			if err != nil {
				return err
			}
			if p.units[path] == nil {
				wanted[path] = true
			} else if err := p.collectImports(m, headers, wanted); err != nil {
				return err
			}
		}
	}
	return nil
}

// readVendored adds a package of the vendor folder, and returns its files as far as their imports.
func (p *program) readVendored(m *module, path string) (headers []*ast.File, err error) {
	dir := filepath.Join(m.dir, "vendor", path)
	entries, _ := os.ReadDir(dir) // most packages are not vendored
	u := &unit{path: path}
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !isSource(entry.Name()) {
			continue
		}
		f, err := p.reader.Read(m.tree, filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		}
		if header, err := parser.ParseFile(p.fset, f.Name, f.Data, parser.ImportsOnly); err == nil && p.target.builds(f) {
			u.name, u.texts, headers = header.Name.Name, append(u.texts, f), append(headers, header)
			p.units[path] = u
		}
	}
	return headers, nil
}

func (p *program) listInModule(ctx context.Context, m *module, paths []string) error {
	config := &packages.Config{Dir: m.dir, Env: []string{"GO111MODULE=on"}}
	if m.text != nil {
		config.Overlay = map[string][]byte{filepath.Join(m.dir, "go.mod"): m.text}
	}
	return p.list(ctx, config, paths)
}

func (p *program) listStandard(ctx context.Context, paths []string) error {
	if len(paths) == 0 {
		return nil
	}
	empty, err := os.MkdirTemp("", "rolewright-go-")
	if err != nil {
		return fmt.Errorf("make a folder for the go command: %w", err)
	}
	defer os.RemoveAll(empty)
	env := []string{"GO111MODULE=off", "GOWORK=off", "GOPATH=" + empty, "GOCACHE=" + empty}
	if err := p.list(ctx, &packages.Config{Dir: empty, Env: env}, paths); err != nil {
		return fmt.Errorf("find Go's standard library: %w", err)
	}
	return nil
}

// list asks for names and files only, so the go command builds nothing.
func (p *program) list(ctx context.Context, config *packages.Config, paths []string) error {
	config.Context, config.Mode = ctx, packages.NeedName|packages.NeedFiles|packages.NeedImports|packages.NeedDeps
	config.Env = slices.Concat(os.Environ(), offline, config.Env, []string{"GOOS=" + p.target.GOOS, "GOARCH=" + p.target.GOARCH})
	config.BuildFlags = []string{"-tags=" + strings.Join(p.target.BuildTags, ",")}
	found, err := packages.Load(config, paths...)
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	for pkg := range packages.Postorder(found) {
		if p.units[pkg.PkgPath] != nil || len(pkg.GoFiles) == 0 {
			continue
		}
		u := &unit{path: pkg.PkgPath, name: pkg.Name, renamed: map[string]string{}}
		for _, file := range pkg.GoFiles {
			u.texts = append(u.texts, source.File{Name: file})
		}
		for written, imported := range pkg.Imports {
			if written != imported.PkgPath {
				u.renamed[written] = imported.PkgPath
			}
		}
		p.units[u.path] = u
	}
	return nil
}
