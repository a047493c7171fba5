package golang

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

func (w *walker) isPackage(e ast.Expr) bool {
	id, _ := e.(*ast.Ident)
	_, is := w.Uses[id].(*types.PkgName)
	return is
}

func (w *walker) selector(e *ast.SelectorExpr, how access) value {
	selection := w.Selections[e]
	switch {
	case w.isPackage(e.X):
		return w.name(e.Sel, how)
	case selection == nil:
		return w.unknownMember(e, how)
	case selection.Kind() != types.FieldVal:
		return w.methodValue(e, selection)
	}
	holder, on := w.holderOf(e, how)
	field := selection.Obj().(*types.Var)
	w.recordFieldAccess(w.function, holder.typ, field, on, how, e.Sel.Pos())
	if field.Embedded() && how == writing {
		w.recordStructAccess(w.function, field.Type(), writing, e.Sel.Pos())
	}
	return w.field(holder, field)
}

// field returns what a field of a value holds.
func (a *analysis) field(holder value, field *types.Var) value {
	if a.owns(field) {
		return a.variable(field)
	}
	if holder.node == 0 {
		return value{0, field.Type()}
	}
	result := a.newValue(field.Type())
	if result.node != 0 {
		a.link(result.stores(), holder.stores())
		a.watch(holder.node, func(av *abstractValue) { a.unwrapInto(av, result, true) })
	}
	return result
}

// holderOf evaluates the value that directly contains the selected member: the operand,
// or something that it embeds.
//
// Writing a member also counts as writing the variable that holds that value. The
// exception is an own struct that is embedded or behind a pointer, for which the design
// has the write to the attribute itself.
func (w *walker) holderOf(e *ast.SelectorExpr, how access) (value, objectInfo) {
	if w.isPackage(e.X) {
		return w.name(e.Sel, how), objectInfo{}
	}
	t := w.typeOf(e.X)
	on := objectInfo{static: w.classOf(t), self: w.isSelf(e.X)}
	if on.self {
		on.static = w.function.class
	}
	outer := how
	if _, isStruct := coreType(gotypes.Pointee(t)).(*types.Struct); isStruct && w.classOf(t) != nil {
		if outer = reading; element(t) == nil && how&writing != 0 && !w.isEmbedded(e.X) {
			outer = how
		}
	}
	holder := w.expression(e.X, outer)
	if selection := w.Selections[e]; selection != nil {
		holder = w.followEmbedded(w.function, holder, selection.Index(), on, how, e.Sel.Pos())
	}
	return holder, on
}

// followEmbedded follows all but the last step of a selection through embedded fields.
func (a *analysis) followEmbedded(f *function, holder value, path []int, on objectInfo, how access, pos token.Pos) value {
	for _, i := range path[:len(path)-1] {
		s, ok := coreType(gotypes.Pointee(holder.typ)).(*types.Struct)
		if !ok || i >= s.NumFields() {
			break
		}
		a.recordFieldAccess(f, holder.typ, s.Field(i), on, how, pos)
		holder = a.field(holder, s.Field(i))
	}
	return holder
}

func (w *walker) isReceiver(e ast.Expr) bool {
	id, _ := ast.Unparen(e).(*ast.Ident)
	signature := w.function.outermost().signature
	return id != nil && signature != nil && signature.Recv() != nil && w.Uses[id] == signature.Recv()
}

// isEmbedded reports whether an expression selects a value that the design has as a supertype.
func (w *walker) isEmbedded(e ast.Expr) bool {
	selector, _ := ast.Unparen(e).(*ast.SelectorExpr)
	if selector == nil {
		return false
	}
	field, _ := w.Uses[selector.Sel].(*types.Var)
	return field != nil && field.Embedded() && w.owners[field.Origin()] == nil && w.classOf(field.Type()) != nil
}

// isSelf reports whether an expression is the receiver, or a value embedded in it.
func (w *walker) isSelf(e ast.Expr) bool {
	return w.isReceiver(e) || w.isEmbedded(e) && w.isSelf(ast.Unparen(e).(*ast.SelectorExpr).X)
}

// receiverOf evaluates the receiver of a method. A library's method that takes the
// address of a field may change it.
func (w *walker) receiverOf(e *ast.SelectorExpr, method *types.Func) (value, objectInfo) {
	how, t := reading, w.typeOf(e.X)
	if receiver := method.Signature().Recv(); receiver != nil {
		_, byAddress := types.Unalias(receiver.Type()).(*types.Pointer)
		_, isPointer := coreType(t).(*types.Pointer)
		_, isStruct := coreType(gotypes.Pointee(receiver.Type())).(*types.Struct)
		if byAddress && !isPointer && (!isStruct || !w.owns(method)) {
			how |= writing
		}
	}
	return w.holderOf(e, how)
}

func (w *walker) methodValue(e *ast.SelectorExpr, selection *types.Selection) value {
	method, thunk := selection.Obj().(*types.Func), w.newThunk(w.typeOf(e), e.Sel.Pos())
	call := w.forwardingCall(thunk)
	if selection.Kind() == types.MethodVal {
		receiver, on := w.receiverOf(e, method)
		call.callMethod(receiver, method, objectInfo{static: on.static})
	} else if len(call.arguments) > 0 {
		receiver, on := call.arguments[0], objectInfo{static: w.classOf(selection.Recv())}
		call.arguments, call.signature = call.arguments[1:], method.Signature()
		call.callMethod(w.followEmbedded(thunk, receiver, selection.Index(), on, reading, e.Pos()), method, on)
	}
	return w.useAsValue(thunk, w.typeOf(e), e.Sel.Pos())
}

// unknownMember handles a selection on a value whose type is missing. It records the
// access for each own type that the value may have.
func (w *walker) unknownMember(e *ast.SelectorExpr, how access) value {
	holder, result, f := w.unknownHolder(e, how), w.newValue(gotypes.Unknown), w.function
	w.link(result.stores(), holder.stores())
	w.watch(holder.node, func(av *abstractValue) {
		if av.typ == nil {
			w.unwrapInto(av, result, true)
			return
		}
		switch found, _, _ := types.LookupFieldOrMethod(av.typ, true, f.class.unit.types, e.Sel.Name); found := found.(type) {
		case *types.Var:
			w.recordFieldAccess(f, av.typ, found, objectInfo{}, how, e.Sel.Pos())
			w.assign(result, w.variable(found))
		case *types.Func:
			if method := w.functions[found.Origin()]; method != nil {
				f.record(effect{callee: method}, e.Sel.Pos())
				w.add(result.node, w.intern(abstractValue{function: method}))
			}
		}
	})
	return result
}

// unknownHolder evaluates the operand of a selection that the type checker could not
// resolve. An unexported member can only belong to a type of this package.
func (w *walker) unknownHolder(e *ast.SelectorExpr, how access) value {
	operand, _ := w.holderOf(e, how)
	holder := w.newValue(gotypes.Unknown)
	w.assign(holder, operand)
	if pkg := w.function.class.unit.types; !e.Sel.IsExported() && !gotypes.IsKnown(operand.typ) {
		for _, name := range pkg.Scope().Names() {
			t, _ := pkg.Scope().Lookup(name).(*types.TypeName)
			if k := w.byName[t]; k != nil && (k.methods[e.Sel.Name] != nil || k.Declares(fieldNamed(e.Sel.Name))) {
				w.add(holder.node, w.box(t.Type()))
			}
		}
	}
	return holder
}
