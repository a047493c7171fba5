package dataflow

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// evaluateAll evaluates a list of expressions, or one that has the wanted number of values.
func (f *frame) evaluateAll(list []ast.Expr, wanted int) []*value {
	if len(list) == 0 {
		return nil
	}
	given := make([]*value, max(len(list), wanted))
	if call, ok := ast.Unparen(list[0]).(*ast.CallExpr); ok && len(list) == 1 && wanted > 1 {
		if f.checks[list[0]] {
			defer f.forget(f.mark())
		}
		copy(given, f.call(call))
		return given
	}
	for i, e := range list {
		given[i] = f.evaluate(e)
	}
	return given
}

// peek evaluates an expression again, for its value alone.
func (f *frame) peek(e ast.Expr) *value {
	defer f.forget(f.mark())
	return f.evaluate(e)
}

func (f *frame) evaluate(e ast.Expr) *value {
	if len(f.checks) > 0 && f.checks[e] {
		defer f.forget(f.mark())
	}
	switch e := e.(type) {
	case *ast.BasicLit:
		if e.Kind == token.STRING {
			return f.ofConstant(constant.MakeFromLiteral(e.Value, e.Kind, 0))
		}
	case *ast.Ident:
		return f.name(e)
	case *ast.ParenExpr:
		return f.evaluate(e.X)
	case *ast.StarExpr:
		return f.evaluate(e.X)
	case *ast.SliceExpr:
		return f.evaluate(e.X)
	case *ast.IndexListExpr:
		return f.evaluate(e.X)
	case *ast.IndexExpr:
		f.evaluate(e.Index)
		return f.elementOf(f.evaluate(e.X))
	case *ast.SelectorExpr:
		return f.selector(e)
	case *ast.CallExpr:
		if results := f.call(e); len(results) > 0 {
			return results[0]
		}
	case *ast.FuncLit:
		return f.closure(f.functions[e.Pos()])
	case *ast.CompositeLit:
		return f.literal(e)
	case *ast.TypeAssertExpr:
		return f.asFamily(f.narrow(f.evaluate(e.X), f.info.TypeOf(e.Type)), f.writtenFamily(f.info, e.Type))
	case *ast.UnaryExpr:
		if v := f.evaluate(e.X); e.Op == token.AND {
			return f.address(e.X, v)
		} else if e.Op != token.NOT {
			return f.join(nil, v)
		}
	case *ast.BinaryExpr:
		// A comparison tells too little of its operands to count as returning them.
		if x, y := f.evaluate(e.X), f.evaluate(e.Y); e.Op.Precedence() > token.EQL.Precedence() {
			return f.combine(x, y)
		}
	}
	return nil
}

func (f *frame) combine(x, y *value) *value {
	return f.intern(value{labels: f.union(x.get().labels, y.get().labels), texts: x.get().texts.plus(y.get().texts)})
}

func (f *frame) ofConstant(c constant.Value) *value {
	if c.Kind() != constant.String {
		return nil
	}
	return f.intern(value{texts: textsOf(constant.StringVal(c))})
}

func (f *frame) elementOf(container *value) *value {
	if container == nil || container.keys == "" && container.home == nil && container.known == uncertain {
		return container
	}
	item := *container
	item.keys, item.home, item.known = "", nil, uncertain
	return f.intern(item)
}

// argument evaluates what is passed to a function or put into a field. There, a constant
// stays as it is for long enough to decide conditions by.
func (f *frame) argument(e ast.Expr) *value {
	if id, ok := e.(*ast.Ident); ok {
		if used := f.info.Uses[id]; used != nil && used.Parent() == types.Universe && id.Name == "true" {
			return f.intern(value{known: isTrue})
		} else if used != nil && used.Parent() == types.Universe {
			return f.intern(value{known: isZero})
		}
	}
	return f.evaluate(e)
}

func (f *frame) name(id *ast.Ident) *value {
	switch object := f.info.ObjectOf(id).(type) {
	case *types.Const:
		return f.ofConstant(object.Val())
	case *types.Func:
		if fn := f.functions[object.Pos()]; fn != nil && f.own[object.Pkg()] {
			return f.ofRecord(record{function: fn})
		}
	case *types.Var:
		if object.Kind() == types.PackageVar {
			return f.global(object)
		}
		v := f.local(object)
		if v != nil && v.records != nil && v.records.function != nil && v.records.function.parent == f.function {
			v = f.withCurrentCaptures(v)
		}
		return f.asFamily(v, f.declared[object])
	}
	return nil
}

// asFamily gives a value the handle of the library that its type is of, unless it has one.
func (f *frame) asFamily(v *value, of family) *value {
	if of == noFamily || v != nil && v.handle != nil {
		return v
	}
	return f.withHandle(v, handle{family: of})
}

func (f *frame) global(v *types.Var) *value {
	if !f.own[v.Pkg()] || v.Type() == gotypes.Error {
		return nil
	}
	held := f.join(f.unknown(v.Type(), shared), f.constant(v)).get()
	if t := v.Type(); isCollection(t) || isSyncMap(t) || isScalar(t) {
		held.labels = f.only(label{Attribute: Attribute{Field: v}, inMemory: true})
		if f.reads = append(f.reads, held.labels); !isScalar(t) {
			held.home = held.labels
			f.noteHeld(v, t)
		}
	}
	return f.asFamily(f.intern(held), f.declared[v])
}

// constant returns what a long-lived variable or field was set up with, as far as that is
// text or a library's handle: a query, a bucket's name, a prepared statement.
func (f *frame) constant(v *types.Var) *value {
	found, known := f.constants[v]
	if known {
		return found
	}
	f.constants[v] = nil
	const mostSources = 4
	if len(f.sources[v]) > mostSources || !f.mayBeSetUp(v) {
		return nil
	}
	stack := f.stack
	f.stack = nil
	for _, s := range f.sources[v] {
		setup := &frame{tracer: f.tracer, function: &function{pkg: s.pkg, slots: map[types.Object]int{}}, info: s.pkg.Info, state: state{live: true}}
		given := setup.evaluate(s.Expr).get()
		found = f.join(found, f.intern(value{texts: given.texts, keys: given.keys, handle: given.handle}))
	}
	f.stack, f.constants[v] = stack, found
	return found
}

// mayBeSetUp reports whether a variable or a field is of a kind that [frame.constant] looks for.
func (f *frame) mayBeSetUp(v *types.Var) bool {
	t, name := innermost(v.Type()), strings.ToLower(v.Name())
	switch {
	case f.declared[v] != noFamily:
		return true
	case v.IsField():
		return isText(t) && (strings.Contains(name, "bucket") || strings.Contains(name, "table"))
	}
	return isText(t) || !gotypes.IsKnown(t) || f.familyOfNamed(t) != noFamily
}

// zero returns an empty struct of the type that t is or holds, or nil.
func (f *frame) zero(t types.Type) *value {
	if parameter, ok := innermost(t).(*types.TypeParam); ok {
		return f.local(parameter.Obj())
	}
	return f.unknown(f.instantiated(f.structIn(t)), created)
}

// instantiated replaces the function's type parameters among a type's arguments.
func (f *frame) instantiated(t types.Type) types.Type {
	named, _ := t.(*types.Named)
	if named == nil || named.TypeArgs().Len() == 0 {
		return t
	}
	arguments := slices.Collect(named.TypeArgs().Types())
	for i, argument := range arguments {
		if parameter, ok := argument.(*types.TypeParam); ok {
			for _, r := range f.local(parameter.Obj()).structs() {
				arguments[i] = r.typ
			}
		}
	}
	if instance, err := types.Instantiate(f.instances, named.Origin(), arguments, false); err == nil {
		return instance
	}
	return t
}

// address returns a pointer to a place. It has the place's type even if that is empty,
// since a library will load into it by that.
func (f *frame) address(place ast.Expr, v *value) *value {
	t := f.info.TypeOf(place)
	if v == nil || v.records == nil {
		return f.join(v, f.zero(t))
	}
	if id, ok := place.(*ast.Ident); ok && isStruct(t) && isLocal(f.info.Uses[id]) {
		return f.editRecords(v, func(r *record) bool { r.origin = min(r.origin, loaded); return true }) // it is a copy
	}
	return v
}

// narrow returns a value as it is once it is known to have a type.
func (f *frame) narrow(v *value, t types.Type) *value {
	if !gotypes.IsKnown(t) || types.IsInterface(innermost(t)) && !gotypes.IsParameter(innermost(t)) || is[*types.Signature](t) {
		return v
	}
	wanted := f.zero(t).structs()
	v = f.editRecords(v, func(r *record) bool {
		return len(wanted) > 0 && nameOf(r.typ) == nameOf(wanted[0].typ) && r.function == nil
	})
	if len(wanted) > 0 && v.get().records == nil {
		return f.join(v, f.unknown(wanted[0].typ, loaded))
	}
	return v
}
