package golang

import (
	"cmp"
	"context"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
	"github.com/rolewright/rolewright/model"
)

// analysis works out what each function calls, reads and writes. It is an Andersen-style
// points-to analysis that is insensitive to flow and context, and field-based: it
// ignores the order of statements, and one node stands for a field in all objects of its
// type.
type analysis struct {
	*catalog
	*flowGraph
	variables         map[any]node // by *types.Var, or by name for the fields of unnamed structs
	interned          map[abstractValue]*abstractValue
	boxed             typeutil.Map                  // type → *abstractValue
	boxes             map[types.Type]*abstractValue // the same by address, which is quicker
	trackedTypes      map[types.Type]bool
	assignability     map[assignabilityKey]bool
	typesByMethod     map[string][]types.Type // own types, by the names of their methods
	packageInterfaces map[*types.Package]map[string][]*types.Interface
	methodSets        map[*abstractValue][]*types.Selection
	closures          []*function
	relays            map[node]*relay
	relayArguments    map[relayCaller]node
	literals          map[*ast.FuncLit]*function
	valueCallees      map[token.Pos][]*function // of each call of a function value
	tables            map[string]*class         // those that have columns with no field
	callbacks         map[callbacksKey][]*types.Selection
	hooks             map[hooksKey]hooks
	atOnceNames       map[string]bool
	runAtOnce         map[ast.Expr]bool // function literals
	libraryObject     *abstractValue    // stands for every object that a library creates
	panics            value
	reflectsMethods   bool // some own code calls methods by reflection
	unresolved        int
}

// value is the result of an expression: its node in the flow graph, which is zero if it
// is not tracked, and its static type.
type value struct {
	node
	typ types.Type
}

func newAnalysis(c *catalog) *analysis {
	a := &analysis{
		catalog: c, flowGraph: newGraph(), variables: map[any]node{}, interned: map[abstractValue]*abstractValue{}, trackedTypes: map[types.Type]bool{},
		typesByMethod: map[string][]types.Type{}, packageInterfaces: map[*types.Package]map[string][]*types.Interface{}, libraryObject: &abstractValue{},
		boxes: map[types.Type]*abstractValue{}, methodSets: map[*abstractValue][]*types.Selection{}, assignability: map[assignabilityKey]bool{},
		callbacks: map[callbacksKey][]*types.Selection{}, relays: map[node]*relay{}, relayArguments: map[relayCaller]node{}, runAtOnce: map[ast.Expr]bool{},
		literals: map[*ast.FuncLit]*function{}, valueCallees: map[token.Pos][]*function{}, tables: map[string]*class{}, atOnceNames: map[string]bool{},
		hooks: map[hooksKey]hooks{},
	}
	a.panics, a.reflectsMethods = a.newValue(gotypes.Unknown), slices.ContainsFunc(c.own, asksForMethods)
	return a
}

func (a *analysis) run(ctx context.Context) error {
	for _, k := range a.classes {
		if k.object == nil || types.IsInterface(k.object.Type()) {
			continue
		}
		for method := range types.NewMethodSet(types.NewPointer(k.object.Type())).Methods() {
			a.typesByMethod[method.Obj().Name()] = append(a.typesByMethod[method.Obj().Name()], k.object.Type())
		}
	}
	for _, f := range a.declared {
		if a.addSignatureNodes(f, f.abstract == nil); f.abstract != nil {
			f.receiver = a.newValue(f.class.object.Type())
		}
		a.addRelays(f)
	}
	for _, f := range a.declared {
		if err := ctx.Err(); err != nil {
			return err
		}
		a.walk(f)
	}
	a.addExternalCallers()
	err := a.solve(ctx)
	if a.guessWork > maxGuessWork {
		a.result.Notef(model.Position{}, "the code is so large that a callback may count as called only where it is given to a library, and not where the library is used later")
	}
	return err
}

func (a *analysis) walk(f *function) {
	if f.abstract != nil {
		a.forwardingCall(f).dispatch(f.receiver, f.abstract)
	}
	for _, body := range f.bodies {
		w := &walker{analysis: a, Info: f.class.unit.info, function: f, label: f.method.Name}
		if spec, ok := body.(*ast.ValueSpec); ok && spec.Names[0].Name != "_" {
			w.label = spec.Names[0].Name
		}
		w.statements(body)
	}
}

// addSignatureNodes gives a function nodes for its receiver, parameters and results. A
// function with a body uses the nodes of its variables, and any other gets new ones.
func (a *analysis) addSignatureNodes(f *function, hasBody bool) *function {
	if f.signature == nil {
		return f
	}
	of := func(v *types.Var) value {
		if hasBody {
			return a.variable(v)
		}
		return a.newValue(v.Type())
	}
	if receiver := f.signature.Recv(); receiver != nil && hasBody {
		f.receiver = of(receiver)
	}
	for v := range f.signature.Params().Variables() {
		f.params = append(f.params, of(v))
	}
	for v := range f.signature.Results().Variables() {
		f.results = append(f.results, of(v))
	}
	return f
}

func (a *analysis) newValue(t types.Type) value {
	if t == nil {
		t = gotypes.Unknown
	}
	if !a.isTracked(t) {
		return value{0, t}
	}
	v := value{a.newNode(), t}
	if t == gotypes.Error {
		a.state(v.node).filter = a.isError
	}
	return v
}

// isError is the filter on nodes of type error. Errors flow almost everywhere, and
// without it they would spread everything that a library's object holds.
func (a *analysis) isError(av *abstractValue) bool {
	return av.wrapped == nil && a.isAssignable(av, gotypes.Error)
}

func (a *analysis) variable(v *types.Var) value {
	if !a.isTracked(v.Type()) {
		return value{0, v.Type()}
	}
	var key any = v.Origin()
	if v.IsField() && a.owners[v.Origin()] == nil {
		key = v.Name() // go/types gives each occurrence of an unnamed struct type distinct fields
	}
	n, known := a.variables[key]
	if !known {
		n = a.newNode()
		if a.variables[key] = n; key == v && (v.Type() == gotypes.Error || !gotypes.IsKnown(v.Type()) && v.Name() == "err") {
			a.state(n).filter = a.isError
		}
	}
	return value{n, v.Type()}
}

// withType returns a value with another type, as after indexing or a type assertion.
func (a *analysis) withType(v value, t types.Type) value {
	if t == nil {
		t = gotypes.Unknown
	}
	if v.node == 0 || !a.isTracked(t) {
		return value{0, t}
	}
	return value{v.node, t}
}

func (a *analysis) intern(av abstractValue) *abstractValue {
	interned := a.interned[av]
	if interned == nil {
		interned = new(av)
		a.interned[av] = interned
	}
	return interned
}

// box returns the abstract value for all objects of a concrete type.
func (a *analysis) box(t types.Type) *abstractValue {
	boxed := a.boxes[t]
	if boxed != nil {
		return boxed
	}
	boxed = &abstractValue{typ: t}
	if isSmall(t) { // hashing another could take any time
		if same, known := a.boxed.At(t).(*abstractValue); known {
			boxed = same
		} else {
			a.boxed.Set(t, boxed)
		}
	}
	a.boxes[t] = boxed
	return boxed
}

func (a *analysis) functionValue(f *function, t types.Type) value {
	v := value{a.newNode(), t}
	a.add(v.node, a.intern(abstractValue{function: f}))
	return v
}

// assign adds the edges for "to = from". If that converts a concrete type to an
// interface, it also adds the type to what the destination may hold.
func (a *analysis) assign(to, from value) {
	to.typ, from.typ = cmp.Or[types.Type](to.typ, gotypes.Unknown), cmp.Or[types.Type](from.typ, gotypes.Unknown)
	a.copyFields(to.typ, from.typ)
	if to.node == 0 {
		return
	}
	a.link(from.node, to.node)
	if from.node != 0 && a.isShared(from.typ, to.node == to.stores()) {
		a.link(to.stores(), from.stores())
	}
	if !gotypes.IsKnown(from.typ) || types.IsInterface(from.typ) || !types.IsInterface(to.typ) && !isImprecise(to.typ) {
		return
	}
	if mentions(from.typ, a.isOwnOrStruct) {
		a.add(to.node, a.box(from.typ))
	} else if a.isLibraryType(gotypes.Pointee(from.typ)) && !a.isLibraryType(to.typ) {
		a.add(to.node, a.libraryObject)
	}
}

func (a *analysis) isOwnOrStruct(t types.Type) bool {
	_, isStruct := types.Unalias(t).(*types.Struct)
	return isStruct || a.isOwnType(t)
}

// isShared reports whether a copy of a value of this type aliases the original, so that
// a store through the copy is visible through the original.
func (a *analysis) isShared(t types.Type, stored bool) bool {
	switch coreType(t).(type) {
	case *types.Signature:
		return false
	case *types.Interface:
		return !stored && t != gotypes.Error
	}
	return true
}

// copyFields follows a conversion between two struct types.
func (a *analysis) copyFields(to, from types.Type) {
	target, _ := coreType(gotypes.Pointee(to)).(*types.Struct)
	origin, _ := coreType(gotypes.Pointee(from)).(*types.Struct)
	if target == nil || origin == nil || target == origin || target.NumFields() != origin.NumFields() {
		return
	}
	for i := range target.NumFields() {
		x, y := a.variable(target.Field(i)), a.variable(origin.Field(i))
		a.link(x.node, y.node)
		a.link(y.node, x.node)
	}
}

// isAssignable reports whether a variable of type typ could hold the abstract value,
// directly or as an element of a container.
func (a *analysis) isAssignable(av *abstractValue, typ types.Type) bool {
	answer, known := a.assignability[assignabilityKey{av, typ}]
	if !known {
		answer = a.computeAssignable(av, typ)
		a.assignability[assignabilityKey{av, typ}] = answer
	}
	return answer
}

type assignabilityKey struct {
	value *abstractValue
	typ   types.Type
}

func (a *analysis) computeAssignable(av *abstractValue, typ types.Type) bool {
	if m, ok := coreType(typ).(*types.Map); ok && element(m.Key()) == nil && a.isAssignable(av, m.Key()) {
		return true
	}
	switch wanted := coreType(innermost(typ)).(type) {
	case *types.Signature:
		return av.function != nil && sameSignature(av.function.signature, wanted)
	case *types.Interface:
		if av.function != nil { // through an adapter, such as http.HandlerFunc
			return wanted.NumMethods() == 0 || wanted.NumMethods() == 1 && sameSignature(av.function.signature, wanted.Method(0).Signature())
		}
		return av.typ != nil && satisfies(av.typ, wanted)
	}
	return !gotypes.IsKnown(innermost(typ))
}

// addExternalCallers models callers outside the imported code. They may call any
// function that another module could import, and any that nothing here refers to. As
// arguments they may pass any of the code's types and exported functions, and whatever
// such calls return. Code that has a program of its own is given only the types.
func (a *analysis) addExternalCallers() {
	external := value{a.newNode(), gotypes.Unknown}
	passIn := func(to value) {
		if wanted, ok := coreType(innermost(to.typ)).(*types.Interface); to.node != 0 && gotypes.IsKnown(innermost(to.typ)) && (!ok || wanted.NumMethods() > 0) && !isImprecise(to.typ) {
			a.linkAssignable(external.node, to)
		}
	}
	for _, k := range a.classes {
		if k.object != nil && len(k.methods)+len(k.Extends) > 0 && !types.IsInterface(k.object.Type()) {
			a.add(external.node, a.box(k.object.Type()))
		}
	}
	isLibrary := !slices.ContainsFunc(a.own, func(u *unit) bool { return u.name == "main" })
	if !isLibrary { // or each of a server's handlers would seem to get to each of its wrappers
		a.state(external.node).filter = func(av *abstractValue) bool { return av.typ != nil }
	}
	for _, f := range a.declared {
		public := !f.method.Private && isImportable(f.class.unit)
		if public && f.class.object == nil && !isImprecise(f.signature) {
			a.add(external.node, a.intern(abstractValue{function: f}))
		}
		if f.abstract != nil || f.used && !public {
			continue
		}
		for _, param := range f.params {
			passIn(param)
		}
		for _, result := range f.results {
			a.link(result.node, external.node)
		}
	}
	// The order decides which guesses are found before the work on them is given up.
	byName := func(x, y *types.Var) int {
		return cmp.Or(cmp.Compare(a.owners[x].Name, a.owners[y].Name), cmp.Compare(x.Name(), y.Name()))
	}
	for _, v := range slices.SortedFunc(maps.Keys(a.owners), byName) {
		if token.IsExported(v.Name()) && isImportable(a.owners[v].unit) {
			passIn(a.variable(v))
		}
	}
}

// linkAssignable is link for only those abstract values that the destination's type can hold.
func (a *analysis) linkAssignable(from node, to value) {
	a.watch(from, func(av *abstractValue) {
		if av.wrapped == nil && a.isAssignable(av, to.typ) {
			a.add(to.node, av)
		}
	})
}

func isImportable(u *unit) bool {
	return u.name != "main" && !slices.Contains(strings.Split(u.path, "/"), "internal")
}
