package checks

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// function is a lambda or a method reference that was handed to a method of the source, which calls it.
type function struct {
	node *syntax.Node
	in   syntax.Callee
}

// defers reports whether the function that is a call's argument is run where the callee calls it, and not
// where it is written. That takes a callee that does call it, and a function that uses no variable from around it.
func (f *frame) defers(call *syntax.Node, arg int) bool {
	callees, n := f.method.Callees(call), call.Args()[arg]
	if call.Kind != syntax.Call || call.Guessed || len(callees) != 1 || arg >= len(callees[0].Params) || f.depth+1 >= deepest {
		return false
	}
	var own []int
	for part := range n.All() {
		if part.Is(syntax.Var) {
			own = append(own, part.Slot)
		} else if part.Is(syntax.Local) && !slices.Contains(own, part.Slot) {
			return false
		}
	}
	for part := range callees[0].Body().All() {
		if part.Is(syntax.Call) && part.Receiver().Is(syntax.Local) && part.Receiver().Slot == callees[0].Params[arg].Slot {
			return true
		}
	}
	return false
}

// invoke runs a function on the arguments that it is called with.
func (f *frame) invoke(fn function, args []value) value {
	if slices.Contains(f.invoking, fn.node) {
		return value{} // it was given itself
	}
	f.invoking = append(f.invoking, fn.node)
	defer func() { f.invoking = f.invoking[:len(f.invoking)-1] }()
	method, locals, this := f.method, f.locals, f.this
	defer func() { f.method, f.locals, f.this = method, locals, this }()
	f.method, f.locals, f.this = fn.in, nil, value{}
	if len(args) == 0 {
		return f.function(fn.node)
	}
	return f.function(fn.node, args...)
}
