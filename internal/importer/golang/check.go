package golang

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"path"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
)

// check type-checks the packages, in parallel. Of a library it reads only the
// declarations that own code depends on.
func (p *program) check(ctx context.Context) error {
	semaphore := make(chan struct{}, runtime.GOMAXPROCS(0))
	p.linkImports(ctx)
	var group errgroup.Group
	for _, u := range p.order() {
		group.Go(func() (err error) {
			defer close(u.checked)
			for _, imported := range u.imports {
				<-imported.checked
			}
			semaphore <- struct{}{}
			defer func() { <-semaphore }()
			return cmp.Or(ctx.Err(), p.checkUnit(ctx, u))
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	missing := map[string]bool{}
	for _, u := range p.own {
		p.owned[u.types] = u
		p.noteTypeErrors(u, missing)
	}
	return nil
}

// order returns the packages that are needed, and cuts the imports that close a cycle.
func (p *program) order() (units []*unit) {
	open := map[*unit]bool{}
	var visit func(u *unit)
	visit = func(u *unit) {
		if u.checked != nil {
			return
		}
		u.checked, open[u] = make(chan struct{}), true
		for _, path := range slices.Sorted(maps.Keys(u.imports)) {
			if open[u.imports[path]] {
				delete(u.imports, path)
			} else {
				visit(u.imports[path])
			}
		}
		open[u], units = false, append(units, u)
	}
	for _, u := range p.own {
		visit(u)
	}
	if io := p.units["io"]; io != nil {
		visit(io)
	}
	return units
}

var errMissing = errors.New("missing")

// Import gives the type checker the packages that a unit imports.
func (u *unit) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if imported := u.imports[path]; imported != nil && imported.types != nil {
		return imported.types, nil
	}
	return types.NewPackage(path, guessName(path)), errMissing // the checker uses the package, and knows that it is empty
}

// guessName returns the name that a missing package has by convention. The first version of an API is named for that.
func guessName(importPath string) string {
	if strings.Contains(importPath, "/api/") && path.Base(importPath) == "v1" {
		return "v1"
	}
	return importpath.Name(importPath)
}

func (p *program) checkUnit(ctx context.Context, u *unit) (err error) {
	if ctx.Err() != nil {
		return nil
	}
	// The type checker may panic on malformed input, and a server cannot recover on this goroutine.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("check the types of %s: %v", u.path, cause)
		}
	}()
	config := types.Config{
		Importer: u, FakeImportC: true, IgnoreFuncBodies: u.module == nil, DisableUnusedImportCheck: true,
		Sizes: types.SizesFor("gc", p.target.GOARCH), Error: func(error) {},
	}
	if u.module != nil {
		u.info = newInfo()
		config.Error = func(err error) {
			if typeError, ok := errors.AsType[types.Error](err); ok && !typeError.Soft {
				u.typeErrors = append(u.typeErrors, typeError)
			}
		}
	}
	u.types, _ = config.Check(u.path, p.fset, u.files, u.info) // the errors went to config.Error
	if u.module == nil {
		u.files = nil
	}
	return nil
}

func newInfo() *types.Info {
	return &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		Instances: map[*ast.Ident]types.Instance{},
	}
}

// noteTypeErrors names each missing package once. Type errors are noted where a
// missing package does not explain them.
func (p *program) noteTypeErrors(u *unit, missing map[string]bool) {
	complete := true
	for _, file := range u.files {
		for _, spec := range file.Imports {
			path := importPath(spec)
			switch {
			case path == "unsafe" || u.imports[path] != nil:
			case path == "C":
				p.result.Notef(p.at(spec.Pos()), "C code is not read: what it calls is not in the design")
			case p.units[path] != nil:
				p.result.Notef(p.at(spec.Pos()), "importing %s closes a cycle, so calls into it are followed less exactly", path)
			case !missing[path]:
				missing[path] = true
				p.result.Notef(p.at(spec.Pos()), "the package %s is missing, so calls through it are followed less exactly; run \"go mod download\", or \"go mod vendor\" for an upload", path)
			}
			complete = complete && (path == "unsafe" || u.imports[path] != nil)
		}
	}
	for _, typeError := range u.typeErrors {
		if complete && !strings.HasPrefix(typeError.Msg, "\t") && !strings.Contains(typeError.Msg, "invalid type") {
			message, _, _ := strings.Cut(typeError.Msg, "\n")
			p.result.Notef(p.at(typeError.Pos), "this does not compile, so a call here may be missed: %s", message)
		}
	}
}
