package golang

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// invokeCallbacks records the calls that the library can make on a value that it holds.
func (lc *libraryCall) invokeCallbacks(av *abstractValue) {
	switch {
	case av.storedOnly || !lc.firstTime([1]*abstractValue{av}):
	case av.wrapped.function != nil:
		lc.newCallback(av.wrapped.function.signature).bind(av.wrapped.function, value{}, objectInfo{})
	default:
		for _, selection := range lc.callbacksOf(av) {
			lc.callSelected(av.wrapped.typ, selection)
		}
	}
}

type callbacksKey struct {
	held    *abstractValue
	library *types.Package
}

// callbacksOf returns the methods that the library can call on an object that it holds.
func (lc *libraryCall) callbacksOf(av *abstractValue) []*types.Selection {
	key := callbacksKey{av, lc.callee.pkg}
	found, known := lc.callbacks[key]
	if !known {
		found = slices.DeleteFunc(slices.Clone(lc.methodsOf(av.wrapped.typ)), func(selection *types.Selection) bool {
			method := selection.Obj().(*types.Func)
			return !method.Exported() || !hasMethod(av.calledAs, method.Name()) && !lc.inLibraryInterface(av.wrapped.typ, method) && !isErrorHook(method.Name())
		})
		lc.callbacks[key] = found
	}
	return found
}

func hasMethod(i *types.Interface, name string) bool {
	for method := range i.Methods() {
		if method.Name() == name {
			return true
		}
	}
	return false
}

// callExported calls all the exported methods of a type.
func (lc *libraryCall) callExported(t types.Type) {
	for _, selection := range lc.methodsOf(t) {
		if selection.Obj().Exported() {
			lc.callSelected(t, selection)
		}
	}
}

func (lc *libraryCall) callSelected(t types.Type, selection *types.Selection) {
	method, path := selection.Obj().(*types.Func), selection.Index()
	switch {
	case !lc.firstTime(selection):
	case lc.owns(method) || len(path) == 1 || types.IsInterface(method.Signature().Recv().Type()):
		lc.newCallback(method.Signature()).callOn(t, value{lc.callbackReceiver(t), t}, method)
	default:
		// It is promoted from an embedded object of a library, such as a router. That is as if the library were given that object.
		embedded := lc.followEmbedded(lc.caller, value{0, t}, path, objectInfo{static: lc.classOf(t)}, 0, lc.pos)
		if embedded.node != 0 && lc.firstTime(embedded.node) {
			lc.link(embedded.node, lc.shared(embedded.typ, false))
		}
	}
}

// callbackReceiver returns a node for the receiver of a method that a library calls. It
// is nonzero only for a tracked type, such as a named function or slice type.
func (lc *libraryCall) callbackReceiver(t types.Type) node {
	receiver := lc.newValue(t)
	if receiver.node != 0 {
		lc.watch(lc.held, func(held *abstractValue) { lc.unwrapInto(held, receiver, false) })
	}
	return receiver.node
}

// newCallback returns a call site for a call by the library, whose arguments may be
// anything that the library holds.
func (lc *libraryCall) newCallback(signature *types.Signature) *callSite {
	back := lc.nestedSite(signature)
	if signature == nil {
		return back
	}
	for param := range signature.Params().Variables() {
		// It has a node of its own, so that what one callback stores in it does not reach the others.
		argument := lc.newValue(param.Type())
		if back.arguments = append(back.arguments, argument); argument.node != 0 && gotypes.IsKnown(argument.typ) {
			lc.link(lc.shared(argument.typ, true), argument.node)
		}
	}
	for result := range signature.Results().Variables() {
		back.results = append(back.results, value{lc.shared(result.Type(), false), result.Type()})
	}
	return back
}

type sharedKey struct {
	typ      *abstractValue
	isOutput bool
}

// shared returns the node for all that the library passes to its callbacks as a type, or for all
// that they return to it as that. With one for each callback, a router's work would be cubic in its routes.
func (lc *libraryCall) shared(t types.Type, isOutput bool) node {
	if !lc.isTracked(t) {
		return 0
	}
	key, create := sharedKey{lc.box(t), isOutput}, lc.input
	if isOutput {
		create = lc.output
	}
	if lc.nodesByType == nil {
		lc.nodesByType = map[sharedKey]node{}
	}
	if lc.nodesByType[key] == 0 {
		lc.nodesByType[key] = create(t).node
	}
	return lc.nodesByType[key]
}

// output returns what the library can pass to a callback as type t.
func (lc *libraryCall) output(t types.Type) value {
	v, carries := lc.newValue(t), lc.carriesCallbacks(t)
	if _, isFunction := coreType(t).(*types.Signature); isFunction {
		lc.add(v.node, lc.libraryObject)
	}
	passesStored := lc.callee.isContainer() || lc.callee.in("text/template", "html/template", "reflect")
	lc.watch(lc.held, func(av *abstractValue) {
		if !av.storedOnly || passesStored {
			lc.unwrapInto(av, v, carries && !av.storedOnly)
		}
	})
	return v
}

// carriesCallbacks reports whether a library's type is one through which a callback has the
// library go on with its work, and so with its other callbacks: a decoder has its options.
func (a *analysis) carriesCallbacks(t types.Type) bool {
	named, _ := gotypes.Pointee(t).(*types.Named)
	return named != nil && a.isLibraryType(named) && slices.ContainsFunc(workerNames, func(suffix string) bool { return strings.HasSuffix(named.Obj().Name(), suffix) })
}

var workerNames = strings.Fields("Decoder Encoder DecodeContext EncodeContext Parser Walker Visitor Renderer")

// nestedSite returns another call site at the same position. The two share their seen
// set, so that callbacks which call the library again terminate.
func (s *callSite) nestedSite(signature *types.Signature) *callSite {
	s.firstTime(nil) // allocates the set
	return &callSite{analysis: s.analysis, caller: s.caller, pos: s.pos, signature: signature, hasEllipsis: true, seen: s.seen, guessed: s.guessed, relayed: s.relayed}
}

// inLibraryInterface reports whether a method belongs to an interface that t satisfies,
// and that the library or package io declares. Libraries use type assertions to call
// more methods than their signatures ask for.
func (lc *libraryCall) inLibraryInterface(t types.Type, method *types.Func) bool {
	for _, pkg := range [...]*types.Package{lc.callee.pkg, lc.ioPackage()} {
		for _, offered := range lc.interfacesOf(pkg)[method.Name()] {
			if lc.isAssignable(lc.box(t), offered) {
				return true
			}
		}
	}
	return false
}

func (lc *libraryCall) ioPackage() *types.Package {
	if u := lc.units["io"]; u != nil {
		return u.types
	}
	return nil
}

// interfacesOf returns the interfaces that a package declares, by the names of their methods.
func (a *analysis) interfacesOf(pkg *types.Package) map[string][]*types.Interface {
	found, known := a.packageInterfaces[pkg]
	if known || pkg == nil {
		return found
	}
	found = map[string][]*types.Interface{}
	for _, name := range pkg.Scope().Names() {
		if declared, isType := pkg.Scope().Lookup(name).(*types.TypeName); isType {
			if i, ok := declared.Type().Underlying().(*types.Interface); ok {
				for method := range i.Methods() {
					found[method.Name()] = append(found[method.Name()], i)
				}
			}
		}
	}
	a.packageInterfaces[pkg] = found
	return found
}

func (a *analysis) methodsOf(t types.Type) []*types.Selection {
	key := a.box(gotypes.Pointee(t))
	methods, known := a.methodSets[key]
	if !known {
		methods = typeutil.IntuitiveMethodSet(key.typ, nil)
		a.methodSets[key] = methods
	}
	return methods
}
