package flow

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// A call with more implementations than mostCallees is a guess at each. With more than mostGuesses it is not followed.
const (
	mostCallees = 4
	mostGuesses = 16
)

// call is a Call, New or MethodRef, with the values of its parts.
type call struct {
	*syntax.Node
	receiver value
	args     []value
}

func (f *frame) call(n *syntax.Node) value {
	c := &call{Node: n, args: make([]value, len(n.Args()))}
	if n.Kind == syntax.Call {
		c.receiver = f.receiver(n.Receiver())
	}
	for i, arg := range n.Args() {
		if !arg.IsFunction() {
			c.args[i] = f.eval(arg)
		}
	}
	items := c.receiver
	if r := n.Receiver(); len(items) == 0 || r == nil || r.Is(syntax.This) {
		items = union(c.args...)
	}
	for i, arg := range n.Args() {
		if !arg.IsFunction() {
			continue
		}
		var after value
		if c.args[i], after = f.function(arg, items); n.Kind == syntax.Call && n.Receiver() != nil && f.Is(n.Name, visitsItems) && after != nil {
			f.changeItems(n.Receiver(), items, after)
			c.receiver = after
		}
	}
	if n.Kind == syntax.New && n.Kid(0) != nil {
		return union(f.apply(c), f.anonymous(n.Kid(0)))
	}
	return f.apply(c)
}

// anonymous returns what the methods of an anonymous class return, and what its initialiser puts into it.
func (f *frame) anonymous(body *syntax.Node) (v value) {
	for _, member := range body.Kids {
		if !member.Is(syntax.Block) {
			v = union(v, f.eval(member))
			continue
		}
		for n := range member.All() {
			if n.Is(syntax.Call) && n.Receiver() == nil && f.Is(n.Name, changesReceiver) {
				v = union(append(f.evalAll(n.Args()), v)...)
			}
		}
	}
	return v
}

// function runs a lambda or a method reference on one value for all its parameters. It returns
// the result, and the last parameter as the lambda leaves it.
func (f *frame) function(n *syntax.Node, item value) (result, after value) {
	if n.Kind == syntax.MethodRef {
		if n.Receiver().Is(syntax.TypeName) && n.Name != "new" && !slices.ContainsFunc(n.Targets, func(m *syntax.Method) bool { return m.IsStatic }) {
			return f.apply(&call{Node: n, receiver: item}), nil
		}
		return f.apply(&call{Node: n, receiver: f.eval(n.Receiver()), args: []value{item}}), nil
	}
	for _, param := range n.Kid(0).Kids {
		f.set(param.Slot, item)
	}
	outer := f.returned
	if f.returned = nil; n.Kid(1).Is(syntax.Block) {
		f.run(n.Kid(1))
		result = f.returned
	} else {
		result = f.eval(n.Kid(1))
	}
	f.returned = outer
	for _, param := range n.Kid(0).Kids {
		after = f.local(param.Slot)
	}
	return result, after
}

func (c *call) constructs() bool { return c.Kind == syntax.New || c.Name == "new" }

func (f *frame) apply(c *call) value {
	if k := f.made(c); k != nil && k.IsRecord && len(c.args) == len(components(k)) {
		var v value
		for i, field := range components(k) {
			v = f.assigned(v, field.Name, field, c.args[i])
		}
		return v
	}
	callees := f.method.Callees(c.Node)
	if len(callees) == 1 && callees[0].IsStatic && f.Is(c.Name, copiesByName) && slices.ContainsFunc(callees[0].Params, isUntyped) {
		if v, known := f.copies(c, union(c.args...), nil); known { // the project's wrapper of such a library
			return v
		}
	}
	if len(callees) == 0 || c.Guessed {
		if v, known := f.repository(c); known {
			return v
		}
	}
	if len(callees) == 0 || c.Guessed || len(callees) > mostCallees {
		for i := 0; i < len(callees) && len(callees) <= mostGuesses; i++ {
			s := f.summarise(callees[i])
			guess := &effects{calls: []edge{{to: &s.effects}}}
			for _, saved := range s.saves {
				guess.writes = append(guess.writes, saved.table.Attributes...)
			}
			f.into.calls = append(f.into.calls, edge{to: guess, guessed: true})
		}
		return f.library(c)
	}
	return f.own(c, callees)
}

func isUntyped(param *syntax.Node) bool { return param.Type.Is("Object", "Class") }

func (f *frame) made(c *call) *syntax.Class {
	switch {
	case c.Kind == syntax.New:
		return c.Type.Declared()
	case c.Name == "new":
		return c.Receiver().Type.Declared()
	}
	return nil
}

func components(record *syntax.Class) []*syntax.Field {
	return slices.DeleteFunc(slices.Clone(record.Fields), func(f *syntax.Field) bool { return f.IsStatic })
}

// own applies the summaries of the source's methods that a call may run.
func (f *frame) own(c *call, callees []syntax.Callee) (result value) {
	after := make([]value, len(c.args)+1)
	for _, callee := range callees {
		s, given := f.summarise(callee), append([]value{c.receiver}, c.args...)
		if last := len(callee.Params); callee.IsVariadic && last < len(given) {
			given = append(given[:last:last], union(given[last:]...))
		}
		f.into.calls = append(f.into.calls, edge{to: &s.effects, guard: f.guards.Helpers[callee.Method]})
		for _, saved := range s.saves {
			f.save(saved.table, f.substitute(saved.object, given))
		}
		f.sends, f.shows = union(f.sends, f.substitute(s.sends, given)), union(f.shows, f.substitute(s.shows, given))
		result = union(result, f.substitute(s.result, given))
		for i := 0; i < min(len(s.after), len(after)); i++ {
			if s.after[i] != nil {
				after[i] = union(after[i], f.substitute(s.after[i], given))
			}
		}
	}
	for i, v := range after {
		if v != nil && c.Kind != syntax.MethodRef && (i > 0 || !c.constructs()) {
			f.change(c.Kid(i), v)
		}
	}
	switch m := callees[0]; {
	case c.constructs():
		return after[0]
	case m.Returns == nil && after[0] != nil: // Lombok may chain its setters
		return after[0]
	case m.Name == "build" && len(result) == 0 && strings.HasSuffix(m.Class.Name, "Builder"):
		return c.receiver
	case m.Returns.Is("boolean", "Boolean") && len(c.args) > 0:
		return nil
	}
	return union(result, f.byClass(c, result))
}

// byClass returns the object that a generic finder gives for a class literal.
func (f *frame) byClass(c *call, result value) value {
	for i := 0; c.Kind == syntax.Call && i < len(c.args) && f.Is(c.Name, loadsEntity); i++ {
		if arg := c.Args()[i]; arg.Is(syntax.ClassLiteral) && f.store.IsEntity(arg.Type.Declared()) && !slices.ContainsFunc(result, func(p part) bool { return f.sources[p.source].object != nil }) {
			t := f.store.TableOf(arg.Type.Declared())
			f.into.reads = append(f.into.reads, t.Attributes...)
			return f.of(source{object: t})
		}
	}
	return nil
}
