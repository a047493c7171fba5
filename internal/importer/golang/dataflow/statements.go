package dataflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

func (f *frame) block(list []ast.Stmt) {
	for _, s := range list {
		if _, isLabelled := s.(*ast.LabeledStmt); isLabelled {
			f.live = true // a goto may lead here
		}
		f.statement(s)
	}
}

func (f *frame) statement(s ast.Stmt) {
	if s == nil || !f.live {
		return
	}
	if f.steps++; f.checks[s] {
		defer f.forget(f.mark())
	}
	switch s := s.(type) {
	case *ast.BlockStmt:
		f.block(s.List)
	case *ast.LabeledStmt:
		f.statement(s.Stmt)
	case *ast.ExprStmt:
		f.evaluate(s.X)
	case *ast.GoStmt:
		f.evaluate(s.Call)
	case *ast.DeferStmt:
		f.evaluate(s.Call)
	case *ast.DeclStmt:
		f.declaration(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		f.assignment(s)
	case *ast.IncDecStmt:
		f.assign(s.X, f.labelled(f.evaluate(s.X).get().labels))
	case *ast.SendStmt:
		f.change(s.Chan, f.join(f.evaluate(s.Chan), f.evaluate(s.Value)), true)
	case *ast.ReturnStmt:
		f.returnStatement(s)
	case *ast.BranchStmt:
		f.branch(s)
	case *ast.IfStmt:
		f.conditional(s)
	case *ast.ForStmt:
		f.statement(s.Init)
		f.evaluate(s.Cond)
		f.loop(s.Body)
		f.statement(s.Post)
	case *ast.RangeStmt:
		f.rangeLoop(s)
	case *ast.SwitchStmt:
		f.statement(s.Init)
		f.evaluate(s.Tag)
		f.cases(s.Body, nil)
	case *ast.TypeSwitchStmt:
		f.typeSwitch(s)
	case *ast.SelectStmt:
		f.cases(s.Body, nil)
	}
}

func (f *frame) declaration(decl *ast.GenDecl) {
	for i := 0; decl.Tok == token.VAR && i < len(decl.Specs); i++ {
		spec := decl.Specs[i].(*ast.ValueSpec)
		given := f.evaluateAll(spec.Values, len(spec.Names))
		for j, name := range spec.Names {
			if j < len(given) {
				f.assign(name, given[j])
			} else if v := f.info.Defs[name]; v != nil && element(v.Type()) == nil {
				f.setLocal(v, f.zero(v.Type()))
			}
		}
	}
}

func (f *frame) assignment(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		f.assign(s.Lhs[0], f.combine(f.evaluate(s.Lhs[0]), f.evaluate(s.Rhs[0])))
		return
	}
	given := f.evaluateAll(s.Rhs, len(s.Lhs))
	for i, target := range s.Lhs[:min(len(s.Lhs), len(given))] {
		if f.assign(target, given[i]); i < len(s.Rhs) {
			f.noteAliases(target, s.Rhs[i], given[i])
		}
	}
}

func (f *frame) returnStatement(s *ast.ReturnStmt) {
	results := f.evaluateAll(s.Results, f.signature.Results().Len())
	for i, e := range s.Results {
		if address, ok := e.(*ast.UnaryExpr); ok {
			e = address.X
		}
		if isPlainPlace(e) && i < len(s.Results)-1 {
			results[i] = f.peek(s.Results[i]) // a later result may have filled it, as in "return u, db.Get(u)"
		}
	}
	f.leave(results, f.onError > 0 && f.returnsError(s))
}

func (f *frame) returnsError(s *ast.ReturnStmt) bool {
	last := f.signature.Results().Len() - 1
	return last >= 0 && f.signature.Results().At(last).Type() == gotypes.Error && len(s.Results) > last && !f.info.Types[s.Results[last]].IsNil()
}

func (f *frame) branch(s *ast.BranchStmt) {
	to := f.breaks
	if s.Tok == token.CONTINUE || s.Label != nil {
		to = f.continues
	}
	if to != nil && (s.Tok == token.BREAK || s.Tok == token.CONTINUE) {
		f.include(to, f.state)
		f.live = false
	}
}

func (f *frame) conditional(s *ast.IfStmt) {
	f.statement(s.Init)
	f.evaluate(s.Cond)
	before, onError := f.clone(), f.onError
	if f.testsError(s.Cond) {
		f.onError++
	}
	f.assume(s.Cond, true)
	f.statement(s.Body)
	then := f.state
	f.state, f.onError = before, onError
	f.assume(s.Cond, false)
	f.statement(s.Else)
	f.include(&f.state, then)
}

// loop interprets a loop's body once, as if it surely ran. So a loop that blanks a field
// of each element leaves it blank in all.
func (f *frame) loop(body *ast.BlockStmt) {
	before, breaks, continues := f.clone(), f.breaks, f.continues
	var left state
	f.breaks, f.continues = &left, &left
	f.block(body.List)
	f.breaks, f.continues = breaks, continues
	if f.include(&f.state, left); !f.live {
		f.state = before
	}
}

func (f *frame) rangeLoop(s *ast.RangeStmt) {
	over := f.evaluate(s.X)
	item := f.elementOf(over)
	switch t := f.info.TypeOf(s.X); {
	case is[*types.Signature](t):
		item = f.yielded(over)
		f.assign(s.Key, item)
	case is[*types.Chan](t):
		f.assign(s.Key, item)
	case is[*types.Map](t):
		f.assign(s.Key, f.intern(value{texts: over.get().keys}))
	}
	if f.assign(s.Value, item); s.Value != nil && !isStruct(f.info.TypeOf(s.Value)) {
		f.setAlias(s.Value, alias{place: s.X})
	}
	f.loop(s.Body)
}

// cases interprets the clauses of a switch or a select. In each, enter is called first.
func (f *frame) cases(body *ast.BlockStmt, enter func(*ast.CaseClause)) {
	before, breaks, exhaustive := f.state, f.breaks, false
	var after state
	f.breaks = &after
	for _, clause := range body.List {
		f.state = before.clone()
		switch clause := clause.(type) {
		case *ast.CaseClause:
			if exhaustive = exhaustive || clause.List == nil; enter != nil {
				enter(clause)
			} else {
				f.evaluateAll(clause.List, len(clause.List))
			}
			f.block(clause.Body)
		case *ast.CommClause:
			f.statement(clause.Comm)
			f.block(clause.Body)
		}
		f.include(&after, f.state)
	}
	if !exhaustive {
		f.include(&after, before)
	}
	f.state, f.breaks = after, breaks
}

func (f *frame) typeSwitch(s *ast.TypeSwitchStmt) {
	f.statement(s.Init)
	var operand ast.Expr
	for n := range ast.Preorder(s.Assign) {
		if assertion, ok := n.(*ast.TypeAssertExpr); ok && assertion.Type == nil {
			operand = assertion.X
		}
	}
	subject := f.evaluate(operand)
	f.cases(s.Body, func(clause *ast.CaseClause) {
		v := f.info.Implicits[clause]
		if v == nil {
			return
		}
		wanted := f.structIn(v.Type())
		if known := subject.structs(); wanted != nil && len(known) > 0 && !slices.ContainsFunc(known, func(r *record) bool { return nameOf(r.typ) == nameOf(wanted) }) {
			f.live = false
		}
		f.setLocal(v, f.narrow(subject, v.Type()))
		if !isStruct(v.Type()) {
			f.addAlias(f.slot(v), alias{place: operand})
		}
	})
}
