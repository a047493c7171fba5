package golang

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// libraryCall models a call into a library, whose body is not analysed. The library may
// call back any function or object that it is given. It may do so now or, as a guess,
// during a later call on the receiver or on a result. Each callback is recorded as a call
// by the function that called the library.
type libraryCall struct {
	*callSite
	callee      libraryMember
	receiver    value
	held        node // the wrapped values that the library can reach in this call
	guess       *libraryCall
	nodesByType map[sharedKey]node
	anyInput    node // what it finds by reflection, which it treats like an argument of type any
}

// callLibrary models a call of a library's function. The callee is nil if it is not known.
func (s *callSite) callLibrary(callee *types.Func, receiver value) {
	if !s.firstTime(dispatchKey{receiver.node, [1]*types.Func{callee}}) {
		return
	}
	lc := &libraryCall{callSite: s, receiver: receiver, callee: s.missing}
	declared := s.signature
	if callee != nil {
		lc.callee, declared = newLibraryMember(callee), callee.Origin().Signature()
	}
	lc.callee.runsAtOnce = s.runsCallbacksAtOnce(lc.callee.name)
	for i, argument := range s.arguments {
		if argument.node != 0 || mentions(argument.typ, s.isOwnOrStruct) {
			_, t := s.parameter(declared, i)
			lc.give(argument, t)
		}
	}
	if receiver.node != 0 {
		lc.initHeld()
		s.watch(receiver.node, func(av *abstractValue) {
			// A function type of a library, such as http.HandlerFunc, has methods that call it.
			if _, isFunction := coreType(receiver.typ).(*types.Signature); av.wrapped != nil || av.function != nil && isFunction && callee != nil {
				lc.accept(av, receiver.typ)
			}
		})
	}
	for i, result := range s.results {
		if _, isFunction := coreType(result.typ).(*types.Signature); isFunction || s.isOwnType(result.typ) {
			s.add(result.node, s.libraryObject)
		}
		if result.node != 0 && lc.held != 0 {
			// A result such as the []E of slices.DeleteFunc has the elements, and not the callback.
			holds := declared == nil || i >= declared.Results().Len() || !gotypes.IsParameter(innermost(declared.Results().At(i).Type()))
			carrier := carriesValues(result.typ)
			s.watch(lc.held, func(av *abstractValue) {
				switch {
				case carrier:
					s.unwrapInto(av, result, av.storedOnly)
				case gotypes.IsKnown(result.typ) || lc.retains(av):
					s.unwrapInto(av, result, holds && lc.retains(av))
				}
			})
			if holds && result.typ != gotypes.Error && !carrier {
				lc.aliasResult(result)
			}
		}
	}
}

// give passes an argument to the library, as type t.
func (lc *libraryCall) give(argument value, t types.Type) {
	r := lc.relayOf(argument)
	if r == nil {
		lc.assign(lc.input(t), argument)
		return
	}
	if _, isFunction := coreType(innermost(argument.typ)).(*types.Signature); isFunction {
		r.addUse(relayUse{})
	} else if !lc.callee.isContainer() {
		use := relayUse{library: lc.callee.kind(), as: t}
		if startsWithAny(lc.callee.name, "Unmarshal", "Marshal", "Decode", "Encode") {
			lc.initHeld()
			use.held = lc.held
		}
		r.addUse(use)
		if !lc.callee.retainsValues() && lc.callee.name != "Errorf" {
			return
		}
	}
	lc.assign(lc.with(lc.variant(lc.guessed, true)).input(t), argument)
}

// with returns the same call of the library, recorded as another site says.
func (lc *libraryCall) with(s *callSite) *libraryCall {
	lc.initHeld()
	return &libraryCall{callSite: s, callee: lc.callee, receiver: lc.receiver, held: lc.held}
}

// asGuess returns the same call of the library, for the callbacks that are guesses.
func (lc *libraryCall) asGuess() *libraryCall {
	if lc.guessed {
		return lc
	}
	if lc.guess == nil {
		lc.guess = lc.with(lc.variant(true, lc.relayed))
	}
	return lc.guess
}

// carriesValues reports whether a type is there to take values from one function to another.
func carriesValues(t types.Type) bool {
	named, _ := gotypes.Pointee(t).(*types.Named)
	return named != nil && named.Obj().Name() == "Context" && types.IsInterface(named) || named != nil && named.Obj().Name() == "Request" && newLibraryMember(named.Obj()).in("net/http")
}

// aliasResult lets what is stored in a result flow back to the library objects that it
// was made from. That is how a subrouter's routes reach the router, and a factory's
// metrics its registry.
func (lc *libraryCall) aliasResult(result value) {
	lc.link(result.stores(), lc.receiver.stores())
	for _, argument := range lc.arguments {
		named, _ := gotypes.Pointee(argument.typ).(*types.Named)
		if named != nil && lc.isLibraryType(named) && !newLibraryMember(named.Obj()).isStandard() {
			lc.link(result.stores(), argument.stores())
		}
	}
}

// libraryField returns the destination for an assignment to a field of a library's
// struct, which is modelled like an argument. The field is nil if the library is
// missing.
func (w *walker) libraryField(holder value, field *types.Var, pos token.Pos) value {
	lc := &libraryCall{callSite: &callSite{analysis: w.analysis, caller: w.function, pos: pos}, receiver: holder, callee: libraryMember{missing: true}}
	if field == nil {
		return lc.input(gotypes.Unknown)
	}
	lc.callee = newLibraryMember(field)
	return lc.input(field.Type())
}

func (lc *libraryCall) initHeld() {
	if lc.held == 0 {
		lc.held = lc.newNode()
	}
}

// input returns a destination for values that the library receives as type t.
func (lc *libraryCall) input(t types.Type) value {
	v := lc.newValue(t)
	if v.node != 0 {
		lc.initHeld()
		lc.watch(v.node, func(given *abstractValue) {
			if held := lc.accept(given, t); held != nil && lc.retains(held) && lc.callee.retainsArguments() {
				lc.add(lc.receiver.stores(), held)
			}
		})
	}
	return v
}

// retains reports whether the library's objects may still hold a value after the call.
func (lc *libraryCall) retains(av *abstractValue) bool {
	if av.storedOnly {
		return lc.callee.retainsValues()
	}
	// Without its types, every object of a library would seem to hold every callback.
	return !lc.callee.missing && (av.wrapped.function == nil || !lc.callee.runsAtOnce)
}

// accept adds a value that is passed as the given type to what the library holds. It
// returns the wrapped value, or nil if the library can do nothing with it.
func (lc *libraryCall) accept(av *abstractValue, as types.Type) *abstractValue {
	if av.wrapped != nil {
		if lc.add(lc.held, av); !av.storedOnly && !lc.registers(av) && lc.affords(av, callbackWork) {
			lc.asGuess().invokeCallbacks(av)
		}
		return av
	}
	if av == lc.libraryObject {
		return nil
	}
	held := abstractValue{wrapped: av}
	wanted, _ := coreType(innermost(as)).(*types.Interface)
	switch opaque := !gotypes.IsKnown(innermost(as)) || wanted != nil && wanted.NumMethods() == 0; {
	case av.function != nil:
		held.storedOnly = opaque && lc.callee.isContainer()
	case opaque || isImprecise(as) && wanted == nil:
		held.storedOnly = true
		if !lc.relayed {
			lc.modelReflection(av.typ)
		}
	case wanted == nil || !lc.isAssignable(av, wanted):
		return nil
	default:
		held.calledAs = wanted
	}
	interned := lc.intern(held)
	lc.add(lc.held, interned)
	lc.invokeCallbacks(interned)
	return interned
}

// callbackWork is what following a callback costs, in steps of the flow graph.
const callbackWork = 20

// registers reports whether the call only adds to what the library holds, as adding a route
// does, and so does not run a callback that was given before.
func (lc *libraryCall) registers(held *abstractValue) bool {
	switch lc.callee.name {
	case "Handle", "HandleFunc", "Handler", "Methods", "PathPrefix", "Subrouter", "Group", "Mount", "Use", "StripPrefix", "AddCommand":
		return true
	}
	return held.wrapped.function != nil && slices.ContainsFunc(lc.arguments, func(argument value) bool {
		_, isFunction := coreType(argument.typ).(*types.Signature)
		return isFunction
	})
}

// unwrapInto lets a value that a library holds flow out to a destination. The value
// itself flows if the destination's type can hold it. If holds is set, the destination
// may be a library object that contains it, so the wrapped value flows too.
func (a *analysis) unwrapInto(av *abstractValue, to value, holds bool) {
	if av.wrapped == nil {
		return
	}
	if a.isAssignable(av.wrapped, to.typ) {
		a.add(to.node, av.wrapped)
	}
	if holds {
		a.add(to.node, av)
	}
}
