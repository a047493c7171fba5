package setup

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// The limits on following one method.
const (
	maxSteps  = 200_000
	maxDepth  = 5_000   // a chain of calls is as deep as it is long
	maxLength = 1 << 14 // of a text or a list
)

// Context is the application in which code is followed.
type Context struct {
	Settings *project.Settings
	Classes  []*syntax.Class // that may be beans
}

// Trace is what a method does.
type Trace struct {
	Calls  []*Value // to libraries, in order
	CutOff bool     // a limit was reached
}

type run struct {
	Context
	Trace
	beans        map[*syntax.Class]*Value
	statics      map[*syntax.Field]*Value
	initialised  map[*syntax.Class]bool
	inside       *Value
	unsure       bool
	steps, depth int
}

// frame is one call of a method. Its lambdas share its variables.
type frame struct {
	class     *syntax.Class
	self      *Value
	variables map[int]*Value
	result    *Value
	filling   *Value // the list or map whose initialiser is being run
}

func newFrame(k *syntax.Class, self *Value) *frame {
	return &frame{class: k, self: self, variables: map[int]*Value{}}
}

// Follow traces a method of a bean, with its parameters injected. If it returns a function, that is traced too.
func (c Context) Follow(bean *syntax.Class, m *syntax.Method) Trace {
	r := &run{Context: c, beans: map[*syntax.Class]*Value{}, statics: map[*syntax.Field]*Value{}, initialised: map[*syntax.Class]bool{}}
	if result := r.inject(r.bean(bean), m); result.Kind == Function {
		r.apply(result, &Value{Kind: Library})
	}
	return r.Trace
}

func (r *run) inject(self *Value, m *syntax.Method) *Value {
	var arguments []*Value
	for _, param := range m.Params {
		arguments = append(arguments, r.injected(param.Type, param.Annotations()))
	}
	return r.invoke(self, m, arguments)
}

func (r *run) invoke(self *Value, m *syntax.Method, arguments []*Value) *Value {
	if m.Body() == nil {
		if f := m.Class.Field(m.Name); f != nil && m.Class.IsRecord {
			return r.field(self, f)
		}
		return unknown()
	}
	f := newFrame(m.Class, self)
	for i, param := range m.Params {
		switch {
		case m.IsVariadic && i == len(m.Params)-1:
			f.variables[param.Slot] = list(list(arguments[min(i, len(arguments)):]...).Flat()...)
		case i < len(arguments):
			f.variables[param.Slot] = arguments[i]
		}
	}
	return r.body(f, m.Body())
}

func (r *run) body(f *frame, n *syntax.Node) *Value {
	if !n.Is(syntax.Block) {
		return r.value(f, n)
	}
	if r.statement(f, n); f.result == nil {
		return unknown()
	}
	return f.result
}

func (r *run) enter() bool {
	if r.steps++; r.steps > maxSteps || r.depth >= maxDepth {
		r.CutOff = true
		return false
	}
	r.depth++
	return true
}

// statement reports whether it surely leaves its block, as by a return.
func (r *run) statement(f *frame, n *syntax.Node) (leaves bool) {
	if n == nil || !r.enter() {
		return false
	}
	defer func() { r.depth-- }()
	switch n.Kind {
	case syntax.Block:
		return slices.ContainsFunc(n.Kids, func(kid *syntax.Node) bool { return r.statement(f, kid) })
	case syntax.Var:
		f.variables[n.Slot] = r.value(f, n.Kid(0))
	case syntax.Return:
		f.result = either(f.result, r.value(f, n.Kid(0)))
		return true
	case syntax.Throw, syntax.Jump:
		return true
	case syntax.If:
		if condition := r.value(f, n.Kid(0)); condition.Is(Text, "true") {
			return r.statement(f, n.Kid(1))
		} else if condition.Is(Text, "false") {
			return r.statement(f, n.Kid(2))
		}
		then, otherwise := r.perhaps(f, n.Kid(1)), r.perhaps(f, n.Kid(2))
		return then && otherwise
	case syntax.ForEach:
		for _, item := range itemsOf(r.value(f, n.Kid(0))) {
			f.variables[n.Kid(1).Slot] = item
			r.statement(f, n.Kid(2))
		}
	case syntax.Loop:
		for counter := range n.Kid(0).All() {
			if counter.Is(syntax.Var) {
				f.variables[counter.Slot] = unknown()
			}
		}
		r.perhaps(f, n.Kid(2))
	case syntax.Try:
		return r.statement(f, n.Kid(0)) || r.statement(f, n.Kid(1))
	case syntax.Switch:
		for _, branch := range n.Kids[1:] {
			r.perhaps(f, branch.Kid(1))
		}
	default:
		r.value(f, n)
	}
	return false
}

func (r *run) perhaps(f *frame, n *syntax.Node) (leaves bool) {
	defer func(before bool) { r.unsure = before }(r.unsure)
	r.unsure = true
	return r.statement(f, n)
}

// either returns what stands for two values that are both possible. Of two objects, the later will do.
func either(earlier, later *Value) *Value {
	if earlier != nil && (earlier.Kind == Text || later.Kind == Text) && (earlier.Kind != later.Kind || earlier.Name != later.Name) {
		return unknown()
	}
	return later
}

func itemsOf(v *Value) []*Value {
	if v.Kind == List {
		return slices.Clone(v.Items)
	}
	return []*Value{unknown()}
}

func (r *run) value(f *frame, n *syntax.Node) *Value {
	if n == nil || !r.enter() {
		return unknown()
	}
	defer func() { r.depth-- }()
	switch n.Kind {
	case syntax.Literal:
		if n.Type.Is("null") {
			return &Value{Kind: Null}
		}
		return text(n.Name)
	case syntax.Local:
		if v := f.variables[n.Slot]; v != nil {
			return v
		}
	case syntax.This:
		return f.self
	case syntax.TypeName, syntax.ClassLiteral:
		return &Value{Kind: Class, Name: n.Name, Class: n.Type.Declared()}
	case syntax.FieldRef:
		return r.fieldRef(f, n)
	case syntax.Array:
		return list(r.values(f, n.Kids)...)
	case syntax.Cast:
		return r.value(f, n.Kid(0))
	case syntax.Lambda:
		return &Value{Kind: Function, Node: n, In: f.class, frame: f}
	case syntax.MethodRef:
		return &Value{Kind: Function, Name: n.Name, Node: n, In: f.class, Receiver: r.value(f, n.Receiver()), frame: f}
	case syntax.Call:
		var receiver *Value
		if n.Receiver() != nil {
			receiver = r.value(f, n.Receiver())
		}
		return r.call(f, n, receiver, r.values(f, n.Args()))
	case syntax.New:
		return r.construct(f, n, n.Name, n.Type.Declared(), r.values(f, n.Args()))
	case syntax.Assign:
		return r.assign(f, n)
	case syntax.Conditional:
		switch condition := r.value(f, n.Kid(0)); {
		case condition.Is(Text, "true"):
			return r.value(f, n.Kid(1))
		case condition.Is(Text, "false"):
			return r.value(f, n.Kid(2))
		}
		return either(r.value(f, n.Kid(1)), r.value(f, n.Kid(2)))
	case syntax.Unary, syntax.Binary:
		return operate(n.Name, r.value(f, n.Kid(0)), r.value(f, n.Kid(1)))
	default:
	}
	return unknown()
}

func (r *run) values(f *frame, nodes []*syntax.Node) (values []*Value) {
	for _, n := range nodes {
		values = append(values, r.value(f, n))
	}
	return values
}

func operate(operator string, x, y *Value) *Value {
	left, leftKnown := x.asText()
	right, rightKnown := y.asText()
	switch {
	case operator == "!" && x.Is(Text, "true", "false"):
		return boolean(left == "false")
	case operator == "&&" && (x.Is(Text, "false") || y.Is(Text, "false")), operator == "||" && (x.Is(Text, "true") || y.Is(Text, "true")):
		return boolean(operator == "||")
	case (operator == "&&" || operator == "||") && leftKnown && rightKnown:
		return x
	case operator == "+" && leftKnown && rightKnown && len(left)+len(right) <= maxLength:
		return text(left + right)
	case operator != "==" && operator != "!=" || x.Kind == Unknown || y.Kind == Unknown || x.Kind == Call || y.Kind == Call:
	case leftKnown && rightKnown:
		return boolean((left == right) == (operator == "=="))
	case x.Kind == Null || y.Kind == Null:
		return boolean((x.Kind == y.Kind) == (operator == "=="))
	}
	return unknown()
}

func (r *run) assign(f *frame, n *syntax.Node) *Value {
	place, v := n.Kid(0), r.value(f, n.Kid(1))
	if n.Name != "=" {
		v = operate(n.Name[:1], r.value(f, place), v)
	}
	if r.unsure && v.Kind == Text {
		v = either(r.value(f, place), v)
	}
	switch {
	case place.Is(syntax.Local):
		f.variables[place.Slot] = v
	case place.Is(syntax.FieldRef) && place.Field != nil:
		if fields := r.fieldsOf(r.holder(f, place), place.Field); fields != nil {
			fields[place.Field] = v
		}
	}
	return v
}
