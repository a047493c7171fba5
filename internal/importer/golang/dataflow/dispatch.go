package dataflow

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

type getterKey struct {
	methodKey
	receiver *value
}

// callMethods calls the own methods that a selector may mean, and reports whether there are any.
// Hundreds of types can have an interface's getter, so what they all do is kept as one summary.
func (c *callSite) callMethods(selector *ast.SelectorExpr) (results []*value, isOwn bool) {
	callAll := func(c *callSite) {
		for _, t := range c.methodsOf(selector, c.receiver) {
			results, isOwn = c.joinResults(results, c.callOwn(t)), true
		}
	}
	wanted, _ := c.staticType(c.on).Underlying().(*types.Interface)
	if wanted == nil || len(c.arguments) > 0 || c.receiver.get().records != nil {
		callAll(c)
		return results, isOwn
	}
	key := getterKey{methodKey{wanted, c.name}, c.receiver}
	s := c.getters[key]
	if s == nil {
		apart := *c
		apart.frame = &frame{tracer: c.tracer, function: c.function, info: c.info, state: c.clone()}
		if callAll(&apart); !isOwn {
			return nil, false
		}
		if s = apart.summaryWith(nil, results); s.cutAt == 0 {
			c.getters[key] = s
		}
	}
	c.absorb(s)
	return s.results, true
}

// methodsOf returns the own methods that a selector may mean.
func (f *frame) methodsOf(e *ast.SelectorExpr, receiver *value) []target {
	static := f.staticType(e.X)
	if method, ok := f.info.Uses[e.Sel].(*types.Func); ok && !isStruct(gotypes.Pointee(static)) && !types.IsInterface(static) {
		if fn := f.functions[method.Pos()]; fn != nil && f.own[method.Pkg()] {
			return []target{{function: fn, receiver: receiver}}
		}
		return nil
	}
	if nameOf(gotypes.Pointee(static)) != nil && isStruct(gotypes.Pointee(static)) && f.structIn(static) == nil {
		return nil // a library's struct, which only holds the records
	}
	return f.dispatch(receiver, static, e.Sel.Name, 0)
}

// dispatch finds a method on what a value may be. If that is not known, it may be any
// long-lived object that satisfies its interface.
func (f *frame) dispatch(receiver *value, static types.Type, name string, depth int) (targets []target) {
	const deepest = 3 // of interfaces that are embedded in what satisfies them
	candidates := receiver.structs()
	if wanted, ok := static.Underlying().(*types.Interface); ok && len(candidates) == 0 && (nameOf(static) == nil || f.own[nameOf(static).Pkg()]) {
		for _, t := range f.implementersOf(wanted, name) {
			if isStruct(t) {
				candidates = append(candidates, f.unknown(t, shared).structs()...)
			} else if method := f.lookUp(t, f.pkg.Types, name).object; method != nil && f.functions[method.Pos()] != nil {
				targets = append(targets, target{function: f.functions[method.Pos()], receiver: receiver})
			}
		}
	}
	for _, r := range candidates {
		m := f.lookUp(r.typ, f.pkg.Types, name)
		method, isMethod := m.object.(*types.Func)
		if !isMethod {
			continue
		}
		on := f.ofRecord(*r)
		if len(m.path) > 0 {
			on = f.follow(r, m.path)
		}
		on = f.withLabels(on, receiver.get().labels)
		if fn := f.functions[method.Pos()]; fn != nil {
			targets = append(targets, target{fn, on, m.path})
		} else if declared := method.Signature().Recv(); declared != nil && depth < deepest && len(receiver.structs()) > 0 {
			targets = append(targets, f.dispatch(on, declared.Type(), name, depth+1)...)
		}
	}
	return targets
}

// calleesOf returns the functions that the call graph has for the call of a function value.
func (t *tracer) calleesOf(call *ast.CallExpr) []*function {
	found, known := t.valueCallees[call]
	if !known {
		for _, at := range t.Callees(call.Lparen) {
			if fn := t.functions[at]; fn != nil {
				found = append(found, fn)
			}
		}
		t.valueCallees[call] = found
	}
	return found
}

type methodKey struct {
	wanted *types.Interface
	name   string
}

func (t *tracer) implementersOf(wanted *types.Interface, name string) []types.Type {
	found, known := t.implementers[methodKey{wanted, name}]
	if !known {
		found = slices.DeleteFunc(t.Implementers(wanted, name), func(t types.Type) bool { return isTestDouble(nameOf(t)) })
		t.implementers[methodKey{wanted, name}] = found
	}
	return found
}

func isTestDouble(name *types.TypeName) bool {
	for _, word := range [...]string{"mock", "fake", "stub", "testhelper", "testutil", "unimplemented"} {
		if name != nil && (strings.HasPrefix(strings.ToLower(name.Name()), word) || strings.HasPrefix(name.Pkg().Name(), word)) {
			return true
		}
	}
	return false
}
