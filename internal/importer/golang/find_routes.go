package golang

import (
	"context"
	"go/types"
	"path/filepath"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/golang/routes"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// findRoutes returns the routes that the code registers, with their guards.
func (c *catalog) findRoutes(ctx context.Context, in source.Input) ([]*routes.Route, error) {
	program := routes.Program{Fset: c.fset, Packages: c.ownPackages(), Meanings: in.Guards, Result: c.result}
	program.TypeName = func(name *types.TypeName) string {
		if k := c.byName[name]; k != nil {
			return k.Name
		}
		return ""
	}
	program.Files = func(extensions ...string) []source.File { return otherFiles(ctx, in, extensions) }
	return routes.Find(ctx, program)
}

func (p *program) ownPackages() (packages []*routes.Package) {
	for _, u := range p.own {
		packages = append(packages, &routes.Package{Types: u.types, Info: u.info, Files: u.files})
	}
	return packages
}

// otherFiles reads files beside the code, as UTF-8. It leaves out what it cannot read: reading the
// code has reported that already.
func otherFiles(ctx context.Context, in source.Input, extensions []string) (files []source.File) {
	reader, err := code.NewReader(in, source.NewResult(""))
	if err != nil {
		return nil
	}
	enter := func(dir string) bool {
		return !slices.Contains([]string{"vendor", "testdata", "node_modules"}, filepath.Base(dir))
	}
	for _, tree := range reader.Trees {
		_ = reader.Walk(ctx, tree, enter, func(path string) error {
			if slices.Contains(extensions, filepath.Ext(path)) {
				if f, err := reader.Read(tree, path); err == nil {
					f.Data, _ = reader.Text(f) // what is no text holds nothing to find
					files = append(files, f)
				}
			}
			return nil
		})
	}
	return files
}
