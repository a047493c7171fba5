package golang

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
	"github.com/rolewright/rolewright/model"
)

// access says what is done with the place that an expression names.
type access int

const (
	reading access = 1 << iota
	writing
)

func (w *walker) read(e ast.Expr) value { return w.expression(e, reading) }

// readAll reads a list of expressions, or the results of one call.
func (w *walker) readAll(list []ast.Expr) []value {
	if len(list) == 1 {
		if call, ok := ast.Unparen(list[0]).(*ast.CallExpr); ok {
			return w.call(call)
		}
	}
	values := make([]value, len(list))
	for i, e := range list {
		values[i] = w.read(e)
	}
	return values
}

// typeOf returns the type of an expression, without the "ok" that some come with.
func (w *walker) typeOf(e ast.Expr) types.Type {
	switch t := w.TypeOf(e).(type) {
	case nil:
		return gotypes.Unknown
	case *types.Tuple:
		if t.Len() == 0 {
			return gotypes.Unknown
		}
		return t.At(0).Type()
	default:
		return t
	}
}

func (w *walker) expression(e ast.Expr, how access) value {
	switch e := e.(type) {
	case *ast.Ident:
		return w.name(e, how)
	case *ast.ParenExpr:
		return w.expression(e.X, how)
	case *ast.SelectorExpr:
		return w.selector(e, how)
	case *ast.CallExpr:
		if results := w.call(e); len(results) > 0 {
			return results[0]
		}
	case *ast.FuncLit:
		return w.closure(e)
	case *ast.CompositeLit:
		return w.literal(e)
	case *ast.IndexExpr:
		container, key := w.expression(e.X, how), w.read(e.Index)
		if m, ok := coreType(container.typ).(*types.Map); ok && how&writing != 0 {
			w.assign(value{container.stores(), m.Key()}, key)
		}
		return w.withType(container, w.typeOf(e))
	case *ast.IndexListExpr:
		return w.withType(w.read(e.X), w.typeOf(e))
	case *ast.SliceExpr:
		w.readAll([]ast.Expr{e.Low, e.High, e.Max})
		if _, isArray := coreType(w.typeOf(e.X)).(*types.Array); isArray {
			how = reading | writing // this takes its address
		}
		return w.withType(w.expression(e.X, how), w.typeOf(e))
	case *ast.StarExpr:
		if how&writing != 0 && w.recordStructAccess(w.function, w.typeOf(e), writing, e.Pos()) {
			how = reading
		}
		return w.withType(w.expression(e.X, how), w.typeOf(e))
	case *ast.TypeAssertExpr:
		return w.assertion(e)
	case *ast.UnaryExpr:
		if how = reading; e.Op == token.AND {
			w.noteRebinding(e.X)
			how = reading | writing
		}
		return w.withType(w.expression(e.X, how), w.typeOf(e))
	case *ast.BinaryExpr:
		w.read(e.X)
		w.read(e.Y)
	case nil:
		return value{}
	}
	return value{0, w.typeOf(e)}
}

func (w *walker) name(id *ast.Ident, how access) value {
	switch named := w.ObjectOf(id).(type) {
	case *types.Var:
		if !w.owns(named) {
			return w.libraryVariable(named)
		}
		if k := w.owners[named]; k != nil && !named.IsField() {
			recordAccess(w.function, effect{owner: k.Class, field: named.Name()}, how, id.Pos())
		}
		return w.variable(named)
	case *types.Func:
		if f := w.functions[named.Origin()]; f != nil {
			f.used = true
			return w.useAsValue(f, w.typeOf(id), id.Pos())
		}
		thunk := w.newThunk(w.typeOf(id), id.Pos())
		w.forwardingCall(thunk).callFunction(named, value{}, objectInfo{})
		return w.useAsValue(thunk, w.typeOf(id), id.Pos())
	}
	return value{0, w.typeOf(id)}
}

// libraryVariable gives a node to such a variable as http.DefaultServeMux.
func (w *walker) libraryVariable(v *types.Var) value {
	if v.Type() == gotypes.Error {
		return value{0, gotypes.Error}
	}
	return w.variable(v)
}

// useAsValue returns a function as a value, and records a call of it by the current
// function. That stays sound even if the value then flows somewhere that is not tracked.
func (w *walker) useAsValue(f *function, t types.Type, pos token.Pos) value {
	w.function.record(effect{callee: f, objectInfo: objectInfo{self: f.parent != nil}}, pos)
	return w.functionValue(f, t)
}

// newThunk returns a function with no body and no class, with the signature of type t.
func (w *walker) newThunk(t types.Type, pos token.Pos) *function {
	f := &function{pos: pos}
	f.signature, _ = coreType(t).(*types.Signature)
	return w.addSignatureNodes(f, false)
}

func (w *walker) closure(e *ast.FuncLit) value {
	f := &function{class: w.function.class, parent: w.function, label: w.label, pos: e.Pos(), bodies: []ast.Node{e.Body}, runsAtOnce: w.runAtOnce[e]}
	if w.TypeOf(e) == nil { // the checker gave up on what surrounds it
		w.recheck(e)
	}
	f.signature, _ = w.TypeOf(e).(*types.Signature)
	w.closures = append(w.closures, w.addSignatureNodes(f, true))
	w.literals[e] = f
	w.addRelays(f)
	inner := *w
	inner.function = f
	inner.statements(e.Body)
	return w.useAsValue(f, w.typeOf(e), e.Pos())
}

// recheck gives types to an expression that the checker passed over, as far as it can.
func (w *walker) recheck(e ast.Expr) {
	_ = types.CheckExpr(w.fset, w.function.class.unit.types, e.Pos(), e, w.Info) // what fails stays unknown
}

func (w *walker) assertion(e *ast.TypeAssertExpr) value {
	subject := w.read(e.X)
	if gotypes.IsKnown(w.typeOf(e)) || e.Type == nil {
		return w.withType(subject, w.typeOf(e))
	}
	w.recheck(e.Type)
	result := w.newValue(gotypes.Unknown)
	w.assign(result, value{subject.node, w.typeOf(e.Type)})
	return result
}

func (w *walker) literal(e *ast.CompositeLit) value {
	result := w.newValue(w.typeOf(e))
	t := gotypes.Pointee(result.typ)
	for i, item := range e.Elts {
		var key ast.Expr
		if pair, ok := item.(*ast.KeyValueExpr); ok {
			key, item = pair.Key, pair.Value
		}
		to := value{result.node, element(t)}
		switch under := coreType(t).(type) {
		case *types.Struct:
			to = w.literalField(result, fieldOf(under, i, key), item.Pos())
		case *types.Map:
			w.assign(value{result.node, under.Key()}, w.read(key))
		case *types.Basic:
			to = w.libraryField(result, nil, item.Pos())
		}
		w.assign(to, w.read(item))
	}
	return result
}

func fieldOf(s *types.Struct, position int, key ast.Expr) *types.Var {
	name, _ := key.(*ast.Ident)
	for i := range s.NumFields() {
		if key == nil && i == position || name != nil && s.Field(i).Name() == name.Name {
			return s.Field(i)
		}
	}
	return nil
}

// literalField records a write to a field in a struct literal, and returns the destination.
func (w *walker) literalField(holder value, field *types.Var, pos token.Pos) value {
	if field == nil || !w.owns(field) {
		return w.libraryField(holder, field, pos)
	}
	w.recordFieldAccess(w.function, holder.typ, field, objectInfo{}, writing, pos)
	return w.variable(field)
}

func recordAccess(f *function, e effect, how access, pos token.Pos) {
	if e.mode = model.Read; how&reading != 0 {
		f.record(e, pos)
	}
	if e.mode = model.Write; how&writing != 0 {
		f.record(e, pos)
	}
}

// recordFieldAccess records the use of a field of a struct, if the design has it.
func (a *analysis) recordFieldAccess(f *function, holder types.Type, field *types.Var, on objectInfo, how access, pos token.Pos) {
	k := a.classOf(holder)
	if k == nil || !k.Declares(fieldNamed(field.Name())) {
		k = a.owners[field.Origin()]
	}
	if k != nil {
		recordAccess(f, effect{owner: k.Class, field: field.Name(), objectInfo: on}, how, pos)
	}
}

// recordStructAccess records an access to every field of a struct. It reports false, and
// records nothing, unless t is an own struct type.
func (a *analysis) recordStructAccess(f *function, t types.Type, how access, pos token.Pos) bool {
	k := a.classOf(t)
	if _, isStruct := coreType(t).(*types.Struct); k == nil || !isStruct {
		return false
	}
	for _, owner := range k.Ancestry() {
		for _, field := range owner.Attributes {
			recordAccess(f, effect{owner: owner, field: field.Name, objectInfo: objectInfo{static: k}}, how, pos)
		}
	}
	return true
}
