// Package routes finds the routes of Go servers, and the guards of each.
//
// It interprets own code from its syntax, and knows libraries by their import paths, so
// that it gives the same table whether or not they are present:
//
//   - survey.go and setup.go find and run the code that sets a server up. register.go,
//     beego.go and rpc.go model the routers that it calls.
//   - table.go lists the ways to each route, and outcome.go and serve.go run one request along each.
//   - A request runs all its paths at once. Conditions are formulas (logic.go) over facts
//     about the caller and the input (caller.go), and a value may depend on them (choice.go).
//   - answers.go records where the request fails. requirements.go and guards.go take the
//     condition of its success apart into guards.
package routes

import (
	"context"
	"go/ast"
	"go/token"
	"go/types"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Program is own code, parsed and checked with whatever types are known.
type Program struct {
	Fset     *token.FileSet
	Packages []*Package
	// TypeName returns the design's name for an own type, or "".
	TypeName func(*types.TypeName) string
	// Files returns the files beside the code that have one of some extensions, such as ".proto".
	Files    func(extensions ...string) []source.File
	Meanings []*model.GuardMeaning
	Result   *source.Result // takes the gaps
}

// Package is a package of own code.
type Package struct {
	Types *types.Package
	Info  *types.Info
	Files []*ast.File
}

// Func is a function of own code: a declared one or a literal.
type Func struct {
	Object  *types.Func
	Literal *ast.FuncLit
}

// Route is an endpoint, with the code behind it.
type Route struct {
	// Endpoint lacks its Handler and its data.
	Endpoint *model.Endpoint
	// Handler is the innermost function, after wrappers. It is zero if a library serves the route.
	Handler Func
	// Checks are the conditions and calls, in Handler or in what it calls, that only serve a
	// guard. What they touch is not the endpoint's data.
	Checks []ast.Node
}

// Find returns the routes that the code registers.
func Find(ctx context.Context, program Program) ([]*Route, error) {
	m := &machine{
		Program: program, index: newIndex(program.Packages), ctx: ctx, visited: map[ast.Node]bool{}, heavy: map[any]bool{},
		instances: map[*namedType]*object{}, defaults: map[routerKind]*router{}, adopted: map[any]*router{},
		lazy: lazy{digests: map[*function]string{}},
	}
	m.setUp()
	for _, include := range m.included {
		m.attempt(maxSetUpSteps, include)
	}
	return m.table(), ctx.Err()
}
