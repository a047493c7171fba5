package dataflow

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// callSite is a call, with its operands evaluated.
type callSite struct {
	*frame
	syntax    *ast.CallExpr
	name      string
	path      string   // of a library's package, if the call names it
	on        ast.Expr // the receiver, or nil
	receiver  *value
	arguments []*value
}

// target is an own method, with its receiver.
type target struct {
	function *function
	receiver *value
	embedded []int // the path to the receiver, within the value that the code names
}

func (f *frame) call(e *ast.CallExpr) []*value {
	if f.info.Types[e.Fun].IsType() {
		return []*value{f.conversion(e)}
	}
	c := &callSite{frame: f, syntax: e}
	var named types.Object
	if id := lastName(e.Fun); id != nil {
		c.name, named = id.Name, f.info.Uses[id]
	}
	switch named := named.(type) {
	case *types.Builtin:
		return []*value{f.builtin(named.Name(), e)}
	case *types.TypeName:
		if f.own[named.Pkg()] || named.Pkg() == nil {
			return []*value{f.conversion(e)}
		}
	}
	selector, _ := withoutTypeArguments(e.Fun).(*ast.SelectorExpr)
	if selector != nil {
		if pkg := packageNamed(f.info, selector.X); pkg == nil {
			c.on, c.receiver = selector.X, f.structsOf(f.evaluate(selector.X), selector.X)
		} else if !f.own[pkg] {
			c.path = pkg.Path()
		}
	}
	c.evaluateArguments()
	switch _, isFunction := named.(*types.Func); {
	case c.path != "":
		return c.callLibrary()
	case c.on != nil && (isFunction || named == nil):
		return c.callMethod(selector)
	case isFunction:
		if fn := f.functions[named.Pos()]; fn != nil && f.own[named.Pkg()] {
			return c.callOwn(target{function: fn})
		}
		return c.callLibrary()
	}
	return c.callValue()
}

func (c *callSite) evaluateArguments() {
	if len(c.syntax.Args) == 1 {
		if tuple, ok := c.info.TypeOf(c.syntax.Args[0]).(*types.Tuple); ok {
			c.arguments = c.evaluateAll(c.syntax.Args, tuple.Len())
			return
		}
	}
	c.arguments = make([]*value, len(c.syntax.Args))
	for i, e := range c.syntax.Args {
		c.arguments[i] = c.argument(e)
	}
}

// changeArgument records that the call has changed what an argument points to.
func (c *callSite) changeArgument(i int, v *value) {
	if len(c.arguments) == len(c.syntax.Args) && v != c.arguments[i] && v != nil {
		c.change(c.syntax.Args[i], v, true)
	}
}

func (c *callSite) callMethod(selector *ast.SelectorExpr) []*value {
	if results, isEnt := c.callEnt(); isEnt {
		return results
	}
	if h := c.receiver.get().handle; h != nil && h.family == response && len(c.receiver.structs()) == 0 {
		return c.callLibrary()
	}
	if c.receiver.get().records == nil {
		defer c.steerCallees(c.receiver, c.outward)
	}
	results, isOwn := c.callMethods(selector)
	// An own interface may stand for a library's type too, as one that both a database and a transaction satisfy.
	if isOwn && (!types.IsInterface(c.staticType(c.on)) || !c.runsSQL()) {
		return results
	}
	for _, r := range c.receiver.structs() {
		if m := c.lookUp(r.typ, c.pkg.Types, c.name); len(m.path) > 0 {
			if _, isField := m.object.(*types.Var); isField {
				return c.callValue()
			}
			c.receiver, c.on = c.follow(r, m.path), nil
			break
		}
	}
	return c.joinResults(results, c.callLibrary())
}

func (f *frame) staticType(e ast.Expr) types.Type {
	if e != nil {
		if t := f.info.TypeOf(e); t != nil {
			return t
		}
	}
	return gotypes.Unknown
}

func (f *frame) joinResults(a, b []*value) []*value {
	if a == nil {
		return b
	}
	both := make([]*value, max(len(a), len(b)))
	copy(both, a)
	for i, v := range b {
		both[i] = f.join(both[i], v)
	}
	return both
}

// callOwn calls a declared function.
func (c *callSite) callOwn(t target) []*value {
	fn := t.function
	inputs := make([]*value, len(fn.inputs()))
	var typeArguments *types.TypeList
	if fn.signature.Recv() != nil {
		inputs[0] = t.receiver
		for _, r := range t.receiver.structs() {
			if named, ok := r.typ.(*types.Named); ok {
				typeArguments = named.TypeArgs()
			}
		}
	} else if len(inputs) > fn.parameters {
		typeArguments = c.info.Instances[lastName(c.syntax.Fun)].TypeArgs
	}
	for i := 0; i < typeArguments.Len() && fn.parameters+i < len(inputs); i++ {
		inputs[fn.parameters+i] = c.zero(typeArguments.At(i))
	}
	s := c.run(fn, inputs)
	if receiver := fn.signature.Recv(); receiver != nil && !isStruct(receiver.Type()) && s.inputs[0] != t.receiver && s.inputs[0] != nil {
		c.changeReceiver(t, s.inputs[0])
	}
	return c.resultsOf(fn, s)
}

func (c *callSite) changeReceiver(t target, now *value) {
	switch known := c.receiver.structs(); {
	case len(known) > 1 || len(known) == 0 && len(now.structs()) > 0 && types.IsInterface(c.staticType(c.on)):
	case len(t.embedded) == 0:
		c.change(c.on, now, true)
	default:
		c.change(c.on, c.editRecords(c.receiver, func(r *record) bool {
			if r.function == nil {
				c.setField(r, member{t.function.object, t.embedded}, now, true)
			}
			return true
		}), true)
	}
}

// run passes the arguments to a function whose other inputs are set, and takes back what it changes.
func (c *callSite) run(fn *function, inputs []*value) *summary {
	parameters := fn.signature.Params()
	first, last := fn.parameters-parameters.Len(), parameters.Len()-1
	for i, v := range c.arguments {
		if i > last && last >= 0 {
			inputs[first+last] = c.join(inputs[first+last], v)
		} else if last >= 0 {
			inputs[first+i] = v
		}
	}
	for i := range parameters.Len() {
		if parameters.At(i).Type() == gotypes.Error {
			inputs[first+i] = nil
		} else if i == last && fn.signature.Variadic() && !c.syntax.Ellipsis.IsValid() {
			inputs[first+i] = c.join(nil, inputs[first+i])
		}
	}
	s := c.invoke(fn, inputs)
	for i := 0; i < len(c.arguments) && i <= last && (i < last || len(c.arguments) == last+1); i++ {
		if t := parameters.At(i).Type(); s.inputs[first+i] != inputs[first+i] && !isScalar(t) && !isStruct(t) {
			c.changeArgument(i, s.inputs[first+i])
			if s.writes == nil && s.reads != nil && isLoaded(s.inputs[first+i]) && !isLoaded(inputs[first+i]) {
				c.loads[c.syntax.Lparen] = true
			}
		} else if !isStruct(t) && c.savesAll(s, c.arguments[i]) {
			c.changeArgument(i, c.saved(c.arguments[i]))
		}
	}
	return s
}

// savesAll reports whether a call stores a new record whole, as one does that puts its encoding into a key-value store.
func (c *callSite) savesAll(s *summary, v *value) bool {
	r := v.get().records
	if s.writes == nil || !r.isStruct() || r.origin >= loaded || c.schema.entities[nameOf(r.typ)] != keyValue {
		return false
	}
	return slices.Contains(s.writes.ids, c.only(label{Attribute: Attribute{Type: nameOf(r.typ)}}).ids[0])
}

func isLoaded(v *value) bool { return v != nil && v.records != nil && v.records.origin == loaded }

func (c *callSite) resultsOf(fn *function, s *summary) []*value {
	results := append([]*value{}, s.results...)
	if len(results) == 0 {
		return results
	}
	results[0] = c.asFamily(results[0], fn.gives)
	// A function that takes a query and returns a string rewrites its placeholders or the like.
	if len(c.arguments) > 0 && isScalar(fn.signature.Results().At(0).Type()) && looksLikeSQL(c.arguments[0].get().texts) && !looksLikeSQL(results[0].get().texts) {
		results[0] = c.arguments[0]
	}
	return results
}

// callValue calls a function value. If that is not known, the call graph says what it may be.
func (c *callSite) callValue() (results []*value) {
	callee := c.evaluate(c.syntax.Fun)
	if r := callee.get().records; r != nil && r.function != nil {
		results, after := c.callFunctions(callee, c.run)
		if after != callee {
			c.change(ast.Unparen(c.syntax.Fun), after, true)
		}
		return results
	}
	defer c.steerCallees(callee, c.outward)
	candidates := c.calleesOf(c.syntax)
	// All the closures that a wrapper makes share its variables, so those say little of any one.
	if id, ok := c.syntax.Fun.(*ast.Ident); ok && len(candidates) > 1 && isLocal(c.info.Uses[id]) && c.slot(c.info.Uses[id]) < len(c.variables) {
		defer c.doubt(c.mark())
	}
	for _, fn := range candidates {
		inputs := c.unknownInputs(fn)
		clear(inputs[fn.parameters-fn.signature.Params().Len() : fn.parameters])
		results = c.joinResults(results, c.resultsOf(fn, c.run(fn, inputs)))
	}
	return results
}

// callFunctions calls each function in a value, and returns the value with what they have captured afterwards.
func (f *frame) callFunctions(callee *value, run func(*function, []*value) *summary) (results []*value, after *value) {
	after = f.editRecords(callee, func(r *record) bool {
		if r.function == nil {
			return true
		}
		inputs := make([]*value, len(r.function.inputs()))
		for bound := r.fields; bound != nil; bound = bound.next {
			inputs[bound.index] = bound.value
		}
		s := run(r.function, inputs)
		results = f.joinResults(results, s.results)
		for bound := r.fields; bound != nil && r.function.object == nil; bound = bound.next {
			if now := s.inputs[bound.index]; now != bound.value && now != nil {
				r.fields = f.put(r.fields, field{index: bound.index, value: f.shallow(now), changed: true})
			}
		}
		return true
	})
	return results, after
}

// callBack calls the functions in a value as a library does, with one value for all their parameters.
func (f *frame) callBack(callee, with *value) (results []*value, after *value) {
	return f.callFunctions(callee, func(fn *function, inputs []*value) *summary {
		for i := fn.parameters - fn.signature.Params().Len(); i < fn.parameters; i++ {
			if t := fn.variables[i].Type(); isScalar(t) {
				inputs[i] = f.intern(value{labels: with.get().labels, texts: with.get().texts})
			} else if t != gotypes.Error {
				inputs[i] = f.narrow(with, t)
			}
		}
		return f.invoke(fn, inputs)
	})
}

// yielded returns what a loop over an iterator gets. It takes that to be anything of the loop's types.
func (f *frame) yielded(iterator *value) *value {
	f.callBack(iterator, nil)
	return f.editRecords(iterator, func(r *record) bool { return r.function == nil })
}
