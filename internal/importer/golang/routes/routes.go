// Package routes finds the routes of Go servers, and the guards of each.
//
// It interprets own code from its syntax, and knows libraries by their import paths, so
// that it gives the same table whether or not they are present:
//
//   - index.go and types.go resolve names from the syntax. machine.go holds the interpreter's
//     state and bounds; statements.go, expressions.go and calls.go run code on the values of
//     value.go, and follow.go picks the calls that are worth it.
//   - survey.go and setup.go find and run the code that sets a server up. register.go,
//     beego.go, routegroup.go and rpc.go model the routers that it calls.
//   - table.go lists the ways to each route, and outcome.go, serve.go and middleware.go run one
//     request along each.
//   - A request runs all its paths at once. Conditions are formulas (logic.go) over facts
//     about the caller and the input (caller.go), and a value may depend on them (choice.go).
//   - sources.go and trace.go say which values derive from the caller. compare.go, presence.go
//     and predicates.go turn a test of one into a fact, by the words of vocabulary.go.
//   - answers.go records where the request fails. requirements.go and guards.go take the
//     condition of its success apart into guards.
//
// Some words have a meaning of their own here:
//
//   - An atom is one fact in a formula. It is noise if nothing more can be said of it, and luck
//     if it is the success of a lookup.
//   - The powerful caller is signed in, has every role and owns every object. What refuses
//     even that caller is no guard, but a check of input or a failure.
//   - A stage is one piece of middleware, or the handler.
//   - A hunch is a test of the caller that has no name of a right. It becomes a guard only if
//     a refusal hangs on it.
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
