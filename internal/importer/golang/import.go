// Package golang imports Go code.
//
// It reads the module's files itself, and asks go/packages only where the libraries are.
// Nothing is compiled, so code can be imported even if its libraries are absent. The
// usual call graph algorithms need SSA form, which needs complete types. This package
// works on syntax trees instead, with whatever types are known.
//
// An import has these stages:
//
//   - read.go, libraries.go and check.go parse and type-check the code. needed.go and
//     prune.go cut the libraries down to what it depends on.
//   - catalog.go lists its types and members, as the design will have them.
//   - statements.go, expressions.go, selectors.go and calls.go walk each body. They
//     record its calls and field accesses, and add its assignments to a flow graph.
//   - pointsto.go solves that graph, which resolves calls through interfaces and function
//     values.
//   - library_call.go, callbacks.go and reflection.go model what libraries do with their arguments.
//   - relay.go gives what a helper does with its arguments to its callers.
//   - Package routes finds the routes and their guards. Package dataflow traces the data of
//     each, and data.go puts that into the endpoints.
//   - emit.go writes the result into the design.
//
// "Own" code is the code being imported, as opposed to its libraries.
package golang

import (
	"context"
	"go/token"
	"go/types"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Import reads the code in the input's folders, and never runs it.
func Import(ctx context.Context, in source.Input) (*source.Result, error) {
	p := &program{result: source.NewResult("Go code"), fset: token.NewFileSet(), units: map[string]*unit{}, owned: map[*types.Package]*unit{}}
	p.result.Conditions = in.Conditions
	in.Step("Reading the code")
	if err := p.read(ctx, in); err != nil {
		return nil, err
	}
	in.Step("Loading the libraries")
	if err := p.findLibraries(ctx, in.Uploaded); err != nil {
		return nil, err
	}
	in.Step("Checking types")
	if err := p.check(ctx); err != nil {
		return nil, err
	}
	in.Step("Finding routes")
	c := newCatalog(p)
	found, err := c.findRoutes(ctx, in)
	if err != nil {
		return nil, err
	}
	in.Step("Following calls")
	a := newAnalysis(c)
	if err := a.run(ctx); err != nil {
		return nil, err
	}
	in.Step("Tracing data")
	if err := a.traceData(ctx, found); err != nil {
		return nil, err
	}
	a.emit(found)
	a.addEndpoints(found, in.Guards)
	p.result.Count("packages", len(p.own))
	code.Finish(p.result)
	p.result.Count("calls into code that is missing", a.unresolved)
	return p.result, nil
}

// program is the code to import, with its libraries.
type program struct {
	result *source.Result
	reader *code.Reader
	fset   *token.FileSet
	target target
	own    []*unit          // in the order of their folders
	units  map[string]*unit // own code and libraries, by import path
	owned  map[*types.Package]*unit
}

// at ignores //line directives, which could name any file.
func (p *program) at(pos token.Pos) model.Position {
	position := p.fset.PositionFor(pos, false)
	return model.Position{File: position.Filename, Line: position.Line}
}

func (p *program) place(pos token.Pos) string { return source.Place(p.at(pos)) }

func (p *program) owns(object types.Object) bool { return p.owned[object.Pkg()] != nil }
