package routes

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// survey marks the functions that bear on routes and on guards, and returns the calls that
// look like registrations, with those in stand-ins for tests apart.
func (m *machine) survey() (sites, inDoubles []*ast.CallExpr) {
	byObject := map[token.Pos]*function{}
	for _, f := range m.functions {
		if f.decl != nil {
			byObject[f.decl.Name.Pos()] = f
		}
	}
	for _, f := range m.functions {
		ast.Inspect(f.body, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.Ident:
				m.link(f, n, byObject)
			case *ast.BasicLit:
				f.refusing = f.refusing || n.Value == "401" || n.Value == "403" || n.Kind == token.STRING && len(n.Value) < 100 && refusalWords.in(n.Value)
			case *ast.AssignStmt:
				for i := 0; n.Tok != token.DEFINE && i < len(n.Lhs); i++ {
					m.noteAssigned(f, n.Lhs[i])
				}
			case *ast.UnaryExpr:
				if n.Op == token.AND {
					m.noteAssigned(f, n.X)
				}
			case *ast.CompositeLit:
				t := m.resolve(n.Type, f.file)
				f.routing = f.routing || t.libraryPath() == "net/http" && t.name == "Server"
			case *ast.CallExpr:
				f.panics = f.panics || lastName(n.Fun) == "panic"
				if isSite := surveyCall(f, n); isSite && f.file.isDouble() {
					inDoubles = append(inDoubles, n)
				} else if isSite {
					sites = append(sites, n)
				}
			}
			return true
		})
		f.guarding = f.guarding || f.refusing
	}
	const nearGuard = 3 // calls
	m.spreadToCallers(func(f *function) *bool { return &f.routing }, len(m.functions))
	m.spreadToCallers(func(f *function) *bool { return &f.guarding }, nearGuard)
	return sites, inDoubles
}

func (m *machine) noteAssigned(in *function, target ast.Expr) {
	switch e := target.(type) {
	case *ast.SelectorExpr:
		declared := token.NoPos
		if used := in.file.pkg.Info.Uses[e.Sel]; used != nil {
			declared = used.Pos()
		}
		m.assigned[e.Sel.Name], m.assignedAt[e.Sel.Name] = true, append(m.assignedAt[e.Sel.Name], declared)
	case *ast.IndexExpr:
		m.noteAssigned(in, e.X)
	case *ast.Ident:
		if used := in.file.pkg.Info.Uses[e]; used != nil && used.Parent() == in.file.pkg.Types.Scope() {
			m.assigned[e.Name] = true
		}
	}
}

// isAssigned reports whether some statement may change a field of a type.
func (x *index) isAssigned(of *namedType, field string) bool {
	return slices.ContainsFunc(x.assignedAt[field], func(at token.Pos) bool { return at == token.NoPos || of.spec.Pos() <= at && at < of.spec.End() })
}

// link records that a function refers to another, or to a method of an interface.
func (m *machine) link(from *function, name *ast.Ident, byObject map[token.Pos]*function) {
	from.refusing = from.refusing || len(name.Name) > 5 && refusalWords.in(name.Name)
	used := from.file.pkg.Info.Uses[name]
	if used == nil || used.Pkg() == nil || m.byPath[used.Pkg().Path()] == nil {
		return
	}
	targets := m.methods[name.Name]
	if f := byObject[used.Pos()]; f != nil {
		targets = []*function{f}
	} else if _, isFunction := used.(*types.Func); !isFunction || len(targets) > 3 {
		return
	}
	for _, f := range targets {
		if n := len(f.callers); n == 0 || f.callers[n-1] != from {
			f.callers = append(f.callers, from)
		}
	}
}

// spreadToCallers gives a mark to the callers of the functions that have it, up to some calls away.
func (m *machine) spreadToCallers(mark func(*function) *bool, farthest int) {
	wave := slices.DeleteFunc(slices.Clone(m.functions), func(f *function) bool { return !*mark(f) })
	for distance := 0; len(wave) > 0 && distance < farthest; distance++ {
		var next []*function
		for _, f := range wave {
			for _, caller := range f.callers {
				if !*mark(caller) {
					*mark(caller), next = true, append(next, caller)
				}
			}
		}
		wave = next
	}
}

// surveyCall marks the function that a call is in, and reports whether the call is sure to
// look like a registration.
func surveyCall(in *function, call *ast.CallExpr) bool {
	selector, ok := call.Fun.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	name, args := selector.Sel.Name, call.Args
	if name == "Value" && len(args) == 1 && !notIdentityWords.in(lastName(args[0])) || name == "FromIncomingContext" || name == "WithValue" {
		in.guarding = true
	}
	importPath := ""
	if base, ok := selector.X.(*ast.Ident); ok {
		importPath = in.file.imports[base.Name]
	}
	kind := kindOfLibrary(importPath)
	switch {
	case kind != noRouter && (constructors[name] && (kind != standardRouter || name == "NewServeMux") || strings.Contains(name, "Serve") && kind == standardRouter && strings.HasPrefix(name, "Listen")),
		kind == beegoRouter && beegoRegistrations[name], kind == connectRouter && strings.HasSuffix(name, "Handler"):
		in.routing = !in.file.isGateway() || in.routing || kind == connectRouter
	case serviceRegistration.MatchString(name) && len(args) >= 2:
		in.routing = in.routing || !in.file.isGateway()
	case len(args) >= 2 && (verbOf(name) != "" || registrations[name]) && !in.file.isGateway():
		pattern, _ := args[0].(*ast.BasicLit)
		_, endsInLiteral := args[len(args)-1].(*ast.BasicLit)
		isPath := pattern != nil && (strings.HasPrefix(pattern.Value[1:], "/") || strings.Contains(pattern.Value, " /"))
		serves := in.file.routerKind() > standardRouter || strings.HasPrefix(name, "Handle") && in.file.routerKind() == standardRouter
		if !endsInLiteral && (importPath == "" || kind != noRouter) && (serves || isPath && in.namesFunction(args[len(args)-1])) {
			in.routing = in.routing || isPath || name != "Get" && name != "Delete" && name != "Add" && name != "Put" || !in.takesRequest()
			return isPath && (strings.HasPrefix(name, "Handle") || name == strings.ToUpper(name) || in.namesFunction(args[len(args)-1]))
		}
	}
	return false
}

func (f *function) namesFunction(e ast.Expr) bool {
	if _, isLiteral := e.(*ast.FuncLit); isLiteral {
		return true
	}
	name := lastName(e)
	if selector, ok := e.(*ast.SelectorExpr); ok {
		_, isFunction := f.file.pkg.Info.Uses[selector.Sel].(*types.Func)
		return isFunction
	}
	return f.file.pkg.functions[name] != nil
}

func (f *function) takesRequest() bool {
	return slices.ContainsFunc(f.params, func(p variable) bool { return partOfType(p.typ) > plainContext })
}

// isGateway reports whether a file is the gateway that protoc writes, which is read apart.
func (f *file) isGateway() bool { return f.routerKind() == gatewayRouter && f.generated }
