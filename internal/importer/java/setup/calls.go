package setup

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// A lambda that is given to one of these runs for each request, and configures nothing.
var takesHandler = strings.Fields("GET POST PUT DELETE PATCH HEAD OPTIONS route andRoute access filter before after requestMatchers securityMatcher requestMatcher")

func (r *run) call(f *frame, n *syntax.Node, receiver *Value, arguments []*Value) *Value {
	if f.filling != nil && (receiver == nil || n.Receiver().Is(syntax.This)) && slices.Contains([]string{"add", "addAll", "put", "putAll", "putIfAbsent"}, n.Name) {
		receiver = f.filling
	}
	if self, m := r.dispatch(f, n, receiver, len(arguments)); m != nil {
		return r.invoke(self, m, arguments)
	}
	if receiver.Is(Function) {
		return r.applyNamed(receiver, n.Name, arguments)
	}
	if v := r.builtIn(f, n, receiver, arguments); v != nil {
		return v
	}
	return r.library(f, n, n.Name, receiver, arguments)
}

// dispatch returns the method of the source that a call runs, if any.
func (r *run) dispatch(f *frame, n *syntax.Node, receiver *Value, arguments int) (self *Value, m *syntax.Method) {
	if self = receiver; self == nil {
		self = f.self
	}
	isSuper := n.Name == "super" || n.Receiver().Is(syntax.This) && n.Receiver().Name == "super"
	switch {
	case self.Kind != Object && self.Kind != Class && receiver != nil:
		return nil, nil
	case len(n.Targets) > 0 && (!n.Guessed || receiver == nil || self.Class != nil && self.Class.DescendsFrom(n.Targets[0].Class)):
		m = n.Targets[0]
	case self.Class != nil && !isSuper:
		m = self.Class.Method(n.Name, arguments)
	}
	if m == nil || isSuper && m.Class == f.class {
		return nil, nil
	}
	if self.Kind != Object || !self.Class.DescendsFrom(m.Class) {
		return r.bean(m.Class), m
	}
	for _, k := range self.Class.Ancestry() {
		if i := slices.IndexFunc(m.OverriddenBy, func(o *syntax.Method) bool { return o.Class == k }); i >= 0 && !isSuper {
			return self, m.OverriddenBy[i]
		}
	}
	return self, m
}

func (r *run) library(f *frame, n *syntax.Node, name string, receiver *Value, arguments []*Value) *Value {
	call := &Value{Kind: Call, Name: name, Receiver: receiver, Items: arguments, Inside: r.inside, Unsure: r.unsure, Node: n, In: f.class}
	if call.size = 1; receiver != nil {
		call.size += receiver.size
	}
	for _, argument := range call.Flat() {
		if call.size += argument.size; call.size > maxSteps { // whoever reads the trace would walk them all
			r.CutOff, call.Items, call.Receiver, call.size = true, []*Value{unknown()}, unknown(), 1
			break
		}
	}
	r.Calls = append(r.Calls, call)
	for _, argument := range arguments {
		if argument.Kind == Function && (!slices.Contains(takesHandler, name) || name == "requestMatchers" && !isInside(receiver, "authorize", "ignoring")) {
			r.inside = call
			r.apply(argument, call)
			r.inside = call.Inside
		} else if argument.Kind == Object && receiver != nil {
			r.configureBy(argument, call)
		}
	}
	return call
}

func isInside(v *Value, prefixes ...string) bool {
	for link := range v.Chain() {
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(link.Name, prefix) }) {
			return true
		}
	}
	return false
}

// configureBy follows an object that a library asks to configure it in turn.
func (r *run) configureBy(object, call *Value) {
	if !object.Class.Extends("Customizer", "AbstractHttpConfigurer", "SecurityConfigurerAdapter") {
		return
	}
	for _, name := range []string{"customize", "init", "configure"} {
		if m := object.Class.Method(name, 1); m != nil {
			r.invoke(object, m, []*Value{call})
		}
	}
}

func (r *run) apply(function *Value, arguments ...*Value) *Value {
	return r.applyNamed(function, "", arguments)
}

// applyNamed calls a function. The name chooses among the methods of an anonymous class.
func (r *run) applyNamed(function *Value, name string, arguments []*Value) *Value {
	if !function.Is(Function) || !r.enter() {
		return unknown()
	}
	defer func() { r.depth-- }()
	n, f := function.Node, *function.frame
	if n.Kind == syntax.MethodRef {
		return r.applyReference(function, arguments)
	}
	for _, member := range function.Node.Kids {
		if function.Node.Kind == syntax.Block && member.Is(syntax.Lambda) && (n.Kind == syntax.Block || member.Name == name) {
			n = member
		}
	}
	for i, param := range n.Kid(0).Kids {
		f.variables[param.Slot] = list(arguments...).Item(i)
	}
	f.result = nil
	return r.body(&f, n.Kid(1))
}

func (r *run) applyReference(function *Value, arguments []*Value) *Value {
	n, receiver := function.Node, function.Receiver
	if n.Name == "new" {
		return r.construct(function.frame, n, receiver.Name, receiver.Class, arguments)
	}
	isStatic := len(n.Targets) > 0 && n.Targets[0].IsStatic
	if receiver.Kind == Class && !isStatic && len(arguments) > 0 && (arguments[0].Kind != Text || receiver.Name == "String") {
		receiver, arguments = arguments[0], arguments[1:]
	}
	return r.call(function.frame, n, receiver, arguments)
}
