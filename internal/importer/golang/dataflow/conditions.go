package dataflow

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// testsError reports whether a condition holds when there is an error.
func (f *frame) testsError(e ast.Expr) bool {
	test, _ := ast.Unparen(e).(*ast.BinaryExpr)
	if test == nil {
		return false
	} else if test.Op == token.LAND {
		return f.testsError(test.X) || f.testsError(test.Y)
	}
	id, _ := test.X.(*ast.Ident)
	return test.Op == token.NEQ && (f.info.TypeOf(test.X) == gotypes.Error || id != nil && id.Name == "err")
}

// assume goes on as if a condition had an outcome. A place that is then empty holds nothing
// stored, which is how `if u.Pass != "" { u.Pass = "***" }` hides the field on both branches.
func (f *frame) assume(e ast.Expr, outcome bool) {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			f.assume(e.X, !outcome)
		}
	case *ast.Ident, *ast.SelectorExpr:
		if known := f.peek(e).get().known; known != uncertain && (known == isTrue) != outcome {
			f.live = false
		}
	case *ast.BinaryExpr:
		switch {
		case e.Op == token.LAND && outcome, e.Op == token.LOR && !outcome:
			f.assume(e.X, outcome)
			f.assume(e.Y, outcome)
		case e.Op == token.LAND, e.Op == token.LOR:
			other := f.clone()
			f.assume(e.X, outcome)
			f.state, other = other, f.state
			f.assume(e.Y, outcome)
			f.include(&f.state, other)
		case (e.Op == token.EQL || e.Op == token.NEQ || e.Op == token.GTR) && isEmptyConstant(e.Y):
			f.assumeEmpty(e.X, outcome == (e.Op == token.EQL), e.Op != token.GTR)
		}
	}
}

func isEmptyConstant(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name == "nil"
	case *ast.BasicLit:
		return e.Value == `""` || e.Value == "0"
	}
	return false
}

// assumeEmpty goes on as if a place were empty, or were not. Unless the test is exact, it may be negative.
func (f *frame) assumeEmpty(e ast.Expr, empty, exact bool) {
	if call, ok := e.(*ast.CallExpr); ok && len(call.Args) == 1 {
		if builtin, ok := f.info.Uses[lastName(call.Fun)].(*types.Builtin); ok && builtin.Name() == "len" {
			e, exact = call.Args[0], true
		}
	}
	if !isPlainPlace(e) {
		return
	}
	switch v := f.peek(e); {
	case v == nil:
	case !empty && v.known == isZero:
		f.live = false
	case empty && exact && (v.labels != nil || len(v.structs()) > 0) && !f.isLongLived(e):
		f.change(e, f.intern(value{handle: v.handle}), false)
	}
}

// isPlainPlace reports whether an expression is a variable, or a field of one at any depth.
func isPlainPlace(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.SelectorExpr:
		return isPlainPlace(e.X)
	case *ast.Ident:
		return true
	}
	return false
}

func (f *frame) isLongLived(e ast.Expr) bool {
	if selector, ok := e.(*ast.SelectorExpr); ok {
		e = selector.X
	}
	v := f.peek(e).get()
	return v.home != nil || v.records != nil && v.records.origin == shared
}
