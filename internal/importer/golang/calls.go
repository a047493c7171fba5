package golang

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// callSite is one call in the code.
type callSite struct {
	*analysis
	caller             *function
	pos                token.Pos
	signature          *types.Signature // nil if it is unknown
	arguments, results []value
	hasEllipsis        bool          // the last argument is the whole of a variadic parameter
	seen               map[any]bool  // the callees and other work already handled here
	missing            libraryMember // what the code says of a callee whose library is missing
	guessed            bool          // its calls are guesses
	relayed            bool          // its calls count as made by the callers of its function; see [relay]
}

func (w *walker) newSite(pos token.Pos, signature *types.Signature) *callSite {
	s := &callSite{analysis: w.analysis, caller: w.function, pos: pos, signature: signature}
	if signature == nil {
		s.results = []value{w.newValue(gotypes.Unknown)}
		return s
	}
	for result := range signature.Results().Variables() {
		s.results = append(s.results, w.newValue(result.Type()))
	}
	return s
}

// forwardingCall returns a call site in f that passes on f's parameters and returns its results.
func (a *analysis) forwardingCall(f *function) *callSite {
	return &callSite{analysis: a, caller: f, pos: f.pos, signature: f.signature, arguments: f.params, results: f.results, hasEllipsis: true}
}

// firstTime marks a key as seen at this site, and reports whether it was new.
func (s *callSite) firstTime(key any) bool {
	if s.seen == nil {
		s.seen = map[any]bool{}
	}
	again := s.seen[key]
	s.seen[key] = true
	return !again
}

func (w *walker) call(e *ast.CallExpr) []value {
	fun := ast.Unparen(e.Fun)
	if w.Types[fun].IsType() {
		return []value{w.conversion(e)}
	}
	callee := typeutil.Callee(w.Info, e)
	if builtin, ok := callee.(*types.Builtin); ok {
		return []value{w.builtin(builtin.Name(), e)}
	}
	signature, _ := coreType(w.typeOf(fun)).(*types.Signature)
	s := w.newSite(e.Lparen, signature)
	w.markRunAtOnce(e)
	if signature == nil {
		s.missing = w.missingMember(fun)
	}
	s.arguments, s.hasEllipsis = w.readArguments(e), e.Ellipsis.IsValid()
	if !gotypes.IsKnown(w.typeOf(e)) && signature != nil && signature.Results().Len() == 1 {
		s.results[0] = w.newValue(gotypes.Unknown)
	}
	selector, _ := fun.(*ast.SelectorExpr)
	selection := w.Selections[selector]
	switch named, _ := callee.(*types.Func); {
	case selection != nil && selection.Kind() == types.MethodVal:
		method := selection.Obj().(*types.Func)
		receiver, on := w.receiverOf(selector, method)
		s.callMethod(receiver, method, on)
	case named != nil && named.Signature().Recv() == nil:
		s.callFunction(named, value{}, objectInfo{})
	default:
		if signature == nil {
			w.unresolved++
		}
		s.callValue(w.read(fun))
	}
	return s.results
}

func calleeName(fun ast.Expr) string {
	switch fun := ast.Unparen(fun).(type) {
	case *ast.Ident:
		return fun.Name
	case *ast.SelectorExpr:
		return fun.Sel.Name
	}
	return ""
}

// markRunAtOnce notes the function literals that a call runs and does not keep.
func (w *walker) markRunAtOnce(e *ast.CallExpr) {
	for i, operand := range append([]ast.Expr{e.Fun}, e.Args...) {
		if _, isLiteral := operand.(*ast.FuncLit); isLiteral && (i == 0 || w.runsCallbacksAtOnce(calleeName(e.Fun))) {
			w.runAtOnce[operand] = true
		}
	}
}

// missingMember returns the name of a callee whose type is unknown, and its package if the code names that.
func (w *walker) missingMember(fun ast.Expr) libraryMember {
	member := libraryMember{missing: true, name: calleeName(fun)}
	if selector, ok := fun.(*ast.SelectorExpr); ok && w.isPackage(selector.X) {
		member.path = w.Uses[selector.X.(*ast.Ident)].(*types.PkgName).Imported().Path()
	}
	return member
}

// readArguments is readAll, except that the addresses that a row is scanned into count as read.
// That loads stored data, and does not change it.
func (w *walker) readArguments(e *ast.CallExpr) []value {
	if calleeName(e.Fun) != "Scan" {
		return w.readAll(e.Args)
	}
	values := make([]value, len(e.Args))
	for i, argument := range e.Args {
		if address, ok := argument.(*ast.UnaryExpr); ok && address.Op == token.AND {
			values[i] = w.withType(w.read(address.X), w.typeOf(address))
		} else {
			values[i] = w.read(argument)
		}
	}
	return values
}

func (w *walker) conversion(e *ast.CallExpr) value {
	result := w.newValue(w.typeOf(e))
	for _, operand := range w.readAll(e.Args) {
		w.assign(result, operand)
		if to, from := gotypes.Pointee(result.typ), gotypes.Pointee(operand.typ); !types.IsInterface(to) && w.classOf(to) != w.classOf(from) {
			how := reading
			if element(result.typ) != nil {
				how |= writing
			}
			w.recordStructAccess(w.function, from, how, e.Lparen)
			w.recordStructAccess(w.function, to, writing, e.Lparen)
		}
	}
	return result
}

func (w *walker) builtin(name string, e *ast.CallExpr) value {
	result := w.newValue(w.typeOf(e))
	if name == "recover" {
		return w.panics
	}
	var changed value
	for i, argument := range e.Args {
		if i == 0 && (name == "copy" || name == "delete" || name == "clear" || name == "close") {
			changed = w.expression(argument, writing)
			continue
		}
		switch v := w.read(argument); {
		case name == "panic":
			w.assign(w.panics, v)
		case name == "copy":
			w.assign(value{changed.stores(), changed.typ}, v)
		case name == "new" || name == "append" && i > 0 && !e.Ellipsis.IsValid():
			w.assign(value{result.node, element(result.typ)}, v)
		case name != "make":
			w.assign(result, v)
		}
	}
	return result
}

// parameter returns the index and type of the parameter that takes an argument.
func (s *callSite) parameter(signature *types.Signature, argument int) (int, types.Type) {
	if signature == nil || signature.Params().Len() == 0 {
		return -1, gotypes.Unknown
	}
	last := signature.Params().Len() - 1
	t := signature.Params().At(min(argument, last)).Type()
	if argument >= last && signature.Variadic() && !s.hasEllipsis && element(t) != nil {
		t = element(t)
	}
	return min(argument, last), t
}

// bind records a call of an own function, and connects the arguments and results.
func (s *callSite) bind(f *function, receiver value, on objectInfo) {
	if !s.relayed {
		s.caller.record(effect{callee: f, objectInfo: on, guessed: s.guessed}, s.pos)
	}
	s.assign(f.receiver, receiver)
	for i, argument := range s.arguments {
		if at, t := s.parameter(f.signature, i); at >= 0 {
			s.assign(value{f.params[at].node, t}, argument)
			if r := s.relays[f.params[at].node]; r != nil {
				s.pass(r, argument, t)
			}
		}
	}
	for i, result := range f.results {
		if len(s.results) > 0 {
			s.assign(s.results[min(i, len(s.results)-1)], result)
		}
	}
}

// callFunction calls a function or method that the code names.
func (s *callSite) callFunction(named *types.Func, receiver value, on objectInfo) {
	if f := s.functions[named.Origin()]; f != nil {
		f.used = true
		s.bind(f, receiver, on)
	} else if !s.owns(named) {
		s.callLibrary(named, receiver)
	}
}

func (s *callSite) callMethod(receiver value, method *types.Func, on objectInfo) {
	if declared := method.Signature().Recv(); declared != nil && !types.IsInterface(declared.Type()) {
		s.callFunction(method, receiver, on)
	} else if k := s.classOf(receiver.typ); k != nil && k.methods[method.Name()] != nil {
		s.bind(k.methods[method.Name()], receiver, objectInfo{})
	} else {
		s.dispatch(receiver, method)
	}
}

// dispatch resolves a call through an interface. For an own interface, it calls the
// method of every type that satisfies it. Too many types satisfy a library's interface,
// such as io.Closer, so there it calls only those that flow to the receiver.
func (s *callSite) dispatch(receiver value, method *types.Func) {
	wanted, _ := gotypes.Pointee(receiver.typ).Underlying().(*types.Interface)
	if wanted == nil || !s.firstTime(dispatchKey{receiver.node, method}) {
		return
	}
	consider := func(t types.Type) {
		if s.firstTime(dispatchKey{receiver.node, s.box(t)}) && satisfies(t, wanted) {
			s.callOn(t, receiver, method)
		}
	}
	if s.isLibraryType(receiver.typ) {
		s.callLibrary(method, receiver)
	} else if s.isOwnType(receiver.typ) || gotypes.IsParameter(receiver.typ) {
		for _, t := range s.typesByMethod[method.Name()] {
			consider(t)
		}
	}
	s.watch(receiver.node, func(av *abstractValue) {
		switch {
		case av.typ != nil:
			consider(av.typ)
		case av.function == nil:
			s.callLibrary(method, receiver)
		case wanted.NumMethods() == 1:
			s.callFunctionValue(av)
		}
	})
}

// dispatchKey identifies a dispatch that a site has already resolved. Without it, cyclic
// embedding would recurse forever.
type dispatchKey struct {
	receiver node
	with     any
}

// callOn calls a method on an object of a known type.
func (s *callSite) callOn(t types.Type, receiver value, like *types.Func) {
	found, path, _ := types.LookupFieldOrMethod(t, true, like.Pkg(), like.Name())
	if method, ok := found.(*types.Func); ok {
		on := objectInfo{static: s.classOf(t)}
		s.callMethod(s.followEmbedded(s.caller, s.withType(receiver, t), path, on, 0, s.pos), method, on)
	}
}

func (s *callSite) callFunctionValue(av *abstractValue) {
	if sameSignature(av.function.signature, s.signature) && s.firstTime(av) {
		s.valueCallees[s.pos] = append(s.valueCallees[s.pos], av.function)
		s.bind(av.function, value{}, objectInfo{})
	}
}

// variant returns the same call, for callees that are recorded differently.
func (s *callSite) variant(guessed, relayed bool) *callSite {
	other := *s
	other.seen, other.guessed, other.relayed = nil, guessed, relayed
	return &other
}

// callsWrapped reports whether a closure calls the function that it was made to wrap.
// All the closures that one wrapper makes are one method, so which function that is is a guess.
func (s *callSite) callsWrapped(callee value) bool { return s.relays[callee.node] != nil }

// callValue calls whatever function a value holds.
func (s *callSite) callValue(callee value) {
	if !gotypes.IsKnown(callee.typ) {
		s.callLibrary(nil, callee)
	}
	direct := s
	if r := s.relayOf(callee); r != nil {
		r.addUse(relayUse{})
		direct = s.variant(s.guessed, true)
	} else if s.callsWrapped(callee) {
		direct = s.variant(true, false)
	}
	s.watch(callee.node, func(av *abstractValue) {
		if av.function != nil {
			direct.callFunctionValue(av)
		} else if av.typ == nil {
			s.callLibrary(nil, callee)
		}
	})
}
