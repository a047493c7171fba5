package golang

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// walker goes through the body of one function.
type walker struct {
	*analysis
	*types.Info
	function *function
	label    string
}

func (w *walker) statements(root ast.Node) {
	ast.Inspect(root, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.TypeSpec:
		case *ast.ValueSpec:
			w.declare(n)
		case *ast.AssignStmt:
			w.assignment(n)
		case *ast.IncDecStmt:
			w.expression(n.X, reading|writing)
		case *ast.SendStmt:
			w.assign(w.elementOf(w.expression(n.Chan, reading|writing)), w.read(n.Value))
		case *ast.ReturnStmt:
			w.assignAll(w.function.results, w.readAll(n.Results))
		case *ast.RangeStmt:
			w.rangeLoop(n)
		case *ast.TypeSwitchStmt:
			w.typeSwitch(n)
		case ast.Expr:
			w.read(n)
		default:
			return true
		}
		return false
	})
}

func (w *walker) declare(spec *ast.ValueSpec) {
	targets := make([]value, len(spec.Names))
	for i := 0; i < len(targets) && len(spec.Values) > 0; i++ {
		targets[i] = w.expression(spec.Names[i], writing)
	}
	w.assignAll(targets, w.readAll(spec.Values))
}

func (w *walker) assignment(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		w.expression(s.Lhs[0], reading|writing)
		w.readAll(s.Rhs)
		return
	}
	targets := make([]value, len(s.Lhs))
	for i, e := range s.Lhs {
		targets[i] = w.target(e)
	}
	w.assignAll(targets, w.readAll(s.Rhs))
}

func (w *walker) assignAll(targets, values []value) {
	for i, to := range targets {
		if i < len(values) {
			w.assign(to, values[i])
		} else if len(values) == 1 && !gotypes.IsKnown(values[0].typ) {
			w.assign(to, values[0]) // a missing function has any number of results
		}
	}
}

// target evaluates the left side of an assignment, and returns the destination.
func (w *walker) target(e ast.Expr) value {
	if e == nil {
		return value{}
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		w.noteRebinding(e)
	case *ast.IndexExpr, *ast.StarExpr:
		v := w.expression(e, writing)
		return value{v.stores(), v.typ}
	case *ast.SelectorExpr:
		if field, known := w.Uses[e.Sel].(*types.Var); !known {
			return w.libraryField(w.expression(e, writing), nil, e.Sel.Pos())
		} else if !w.owns(field) {
			holder, on := w.holderOf(e, writing)
			w.recordFieldAccess(w.function, holder.typ, field, on, writing, e.Sel.Pos())
			return w.libraryField(holder, field, e.Sel.Pos())
		}
	}
	return w.expression(e, writing)
}

func (w *walker) noteRebinding(e ast.Expr) {
	if w.isReceiver(e) {
		w.function.outermost().rebinds = true
	}
}

// elementOf returns the destination for storing an element in a container.
func (w *walker) elementOf(container value) value {
	if t := element(container.typ); t != nil {
		return value{container.stores(), t}
	}
	return value{container.stores(), gotypes.Unknown}
}

func (w *walker) rangeLoop(s *ast.RangeStmt) {
	over, targets := w.read(s.X), []value{w.target(s.Key), w.target(s.Value)}
	if signature, ok := coreType(over.typ).(*types.Signature); ok && signature.Params().Len() == 1 {
		// The loop's body stays part of this function. The iterator gets an empty yield
		// function, which only passes its arguments to the loop's variables.
		yield := &function{}
		yield.signature, _ = coreType(signature.Params().At(0).Type()).(*types.Signature)
		w.assignAll(targets, w.addSignatureNodes(yield, false).params)
		call := w.newSite(s.X.Pos(), signature)
		call.arguments = []value{w.functionValue(yield, signature.Params().At(0).Type())}
		call.callValue(over)
	} else {
		key, elem := element(over.typ), element(over.typ)
		if m, isMap := coreType(over.typ).(*types.Map); isMap {
			key = m.Key()
		} else if _, isArray := coreType(gotypes.Pointee(over.typ)).(*types.Array); isArray {
			elem = element(gotypes.Pointee(over.typ))
		}
		w.assignAll(targets, []value{w.withType(over, key), w.withType(over, elem)})
	}
	w.statements(s.Body)
}

func (w *walker) typeSwitch(s *ast.TypeSwitchStmt) {
	if s.Init != nil {
		w.statements(s.Init)
	}
	var subject value
	ast.Inspect(s.Assign, func(n ast.Node) bool {
		assertion, ok := n.(*ast.TypeAssertExpr)
		if ok {
			subject = w.read(assertion.X)
		}
		return !ok
	})
	for _, clause := range s.Body.List {
		if v, ok := w.Implicits[clause].(*types.Var); ok {
			w.assign(w.variable(v), subject)
		}
		w.statements(clause)
	}
}
