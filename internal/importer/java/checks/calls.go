package checks

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// The bounds on following calls. Guards lie near the handler, and in code that has few implementations.
const (
	deepest         = 9
	mostCallees     = 3
	mostStepsPerRun = 2_000_000
)

// call is a Call, New or MethodRef, with the values of its parts.
type call struct {
	*syntax.Node
	receiver value
	args     []value
	entry    entryKind
}

func (c *call) arg(i int) value {
	if i < len(c.args) {
		return c.args[i]
	}
	return value{}
}

// operands returns the receiver, unless the call is static, and the arguments.
func (c *call) operands() []value {
	if r := c.Receiver(); r == nil || r.Is(syntax.TypeName) && len(c.args) > 0 || c.receiver.bean && len(c.args) > 1 {
		return c.args
	}
	return append([]value{c.receiver}, c.args...)
}

func (f *frame) call(n *syntax.Node, entry entryKind) value {
	statement := f.statement
	c := &call{Node: n, receiver: f.this, args: make([]value, len(n.Args())), entry: entry}
	if n.Kind == syntax.New {
		c.receiver = value{}
	} else if n.Receiver() != nil {
		c.receiver = f.eval(n.Receiver())
	}
	for i, arg := range n.Args() {
		if !arg.IsFunction() {
			c.args[i] = f.eval(arg)
		}
	}
	for i, arg := range n.Args() {
		if arg.IsFunction() && f.defers(n, i) {
			c.args[i] = value{function: function{arg, f.method}}
		} else if arg.IsFunction() {
			start, item := f.mark(), c.receiver
			item.holds = nil
			c.args[i] = f.function(arg, item)
			switch {
			case n.Name == "orElseGet" || n.Name == "ifPresentOrElse" && i == 1:
				f.restrict(start, not(f.present(c.receiver, n)), n, false)
			case n.Name == "ifPresent" || n.Name == "ifPresentOrElse":
				f.restrict(start, f.formulaOf(test{node: n}), n, false)
				f.changesOnlyIf(start, f.present(c.receiver, n))
			}
		}
	}
	f.statement = statement // a lambda among the arguments has statements of its own
	return f.apply(c)
}

func (f *frame) apply(c *call) value {
	if c.receiver.function.node != nil && c.Kind == syntax.Call && c.Receiver().Is(syntax.Local) {
		return f.invoke(c.receiver.function, c.args)
	}
	if v, known := f.stated(c); known {
		return v
	}
	if v, known := f.wellKnown(c); known {
		return v
	}
	if c.receiver.bean {
		f.work++
	}
	if c.Kind == syntax.Call && len(c.args) > 0 && f.Is(c.Name, fillsObject) {
		given := joinAll(c.args)
		given.severity = f.severityIn(c)
		f.fill(c.Receiver(), c.Name, given)
	}
	if f.reportsDenial(c) {
		f.exits = append(f.exits, exit{kind: signalled, when: always, reported: true, value: value{severity: denial}})
		return value{severity: denial}
	}
	if strings.HasPrefix(c.Name, "copy") && c.Kind == syntax.Call && len(c.args) == 2 && joinAll(c.args).caller == identity && !joinAll(c.args).fromRequest() {
		for _, arg := range c.Args() {
			if arg.Is(syntax.Local) {
				f.set(arg.Slot, value{caller: identity})
			}
		}
	}
	callees := f.method.Callees(c.Node)
	v, known := f.byTable(c, callees)
	if known {
		return v
	}
	if entity := f.Store.Entity(f.method, c.Node); entity != nil && len(callees) == 0 {
		f.noteChange(c)
		v = f.query(c, entity)
	} else if c.Kind == syntax.New || c.Guessed || len(callees) == 0 || len(callees) > mostCallees {
		f.noteChange(c)
		v = f.library(c)
	} else {
		v = f.own(c, callees)
	}
	switch {
	case c.Kind == syntax.New && f.Is(c.Name, storeName) && len(c.args) == 0:
		v = value{bean: true}
	case c.Kind == syntax.Call && len(c.args) == 1 && f.filledBy(c.Node).Is(syntax.New) && f.Is(f.filledBy(c.Node).Name, queryName):
		v = f.filledWith(c.receiver, c.Name, c.args[0])
	case f.readsID(c) && v.fromRequest() && !v.fromCaller():
		v.isID, v.loaded = true, false
	}
	if c.Kind == syntax.New && f.inFilter && len(callees) == 1 && !v.fromCaller() {
		if s := f.summarise(callees[0], c); s != nil && s.looked { // an object that reads the request's token
			f.looked, f.byRoute, v = true, f.byRoute || s.byRoute, value{caller: credential}
		}
	}
	if !v.fromCaller() && len(c.args) == 0 && !c.receiver.fromRequest() && f.Is(c.Name, currentUser) {
		f.looked, v = true, value{caller: identity}
	}
	if f.findsForCaller(c) && !v.fromCaller() && !f.aboutCaller(v.holds) {
		v.keys, v.loaded, v.scoped, v.holds = v.keys|joinAll(c.args).keys, true, true, nil
	}
	return f.noteLookup(c, f.carrying(c, callees, v))
}

// stated handles the call of a function of which the design says what it asks for.
func (f *frame) stated(c *call) (v value, known bool) {
	if len(f.Stated) == 0 {
		return v, false
	}
	names := []string{c.Name, f.method.TypeOf(c.Receiver()).String() + "." + c.Name}
	for _, callee := range f.method.Callees(c.Node) {
		names = append(names, callee.Class.Name+"."+c.Name)
	}
	i := slices.IndexFunc(names, func(name string) bool { return f.Stated[name] })
	if i < 0 {
		return v, false
	}
	holds := f.formulaOf(test{kind: isStated, text: names[i] + "\x00" + joinAll(c.args).texts, node: c.Node})
	if c.Type.Is("boolean", "Boolean") || c.Type == nil && f.Is(c.Name, predicate) {
		return value{holds: holds}, true
	}
	f.refuseUnless(holds, exit{kind: thrown, value: value{severity: denial}}, c.Node)
	return f.library(c), true
}

// own runs the methods of the source that a call may reach.
func (f *frame) own(c *call, callees []syntax.Callee) (result value) {
	for i, callee := range callees {
		s := f.summarise(callee, c)
		if s == nil {
			f.cut = true
			f.noteChange(c)
			return f.library(c)
		}
		f.exits = append(f.exits, s.exits...)
		if !callee.Returns.Is("boolean", "Boolean") || !f.Is(c.Name, predicate) { // what a check consults is not what the route is about
			f.lookups = source.Include(f.lookups, s.lookups...)
		}
		f.traits = traits{f.work + min(s.work, 1), f.verified + min(s.verified, 1), f.looked || s.looked, f.byRoute || s.byRoute, f.cut || s.cut}
		if callee.Returns == nil && slices.ContainsFunc(s.exits, func(e exit) bool { return e.verdict == forCaller }) {
			f.Helpers[callee.Method] = true
		}
		holds := cmp.Or(result.holds, s.result.holds)
		if f.aboutCaller(s.result.holds) && !f.aboutCaller(holds) {
			holds = s.result.holds
		}
		if result = join(result, s.result); i == 0 || !holds.constant() {
			result.holds = holds
		}
		if f.isScoped(callee.Method) && result.loaded {
			result.scoped, result.holds = true, nil
			if result.object != nil && joinAll(c.args).isID {
				f.lookups = source.Include(f.lookups, lookup{result.object, result.keys})
			}
		}
	}
	if callees[0].Returns.Is("boolean", "Boolean") {
		return f.answer(c, result)
	}
	if given := joinAll(c.args); given.caller >= credential && !given.fromRequest() && callees[0].Returns != nil && f.Is(c.Name, finds) &&
		(!result.fromCaller() && !f.aboutCaller(result.holds) || f.Is(c.Name, roleName)) {
		return f.foundByCaller(c, given, c.Type.Content())
	} else if given.fromRequest() && !result.fromRequest() && !result.fromCaller() && callees[0].Returns != nil && result.holds == nil {
		result = join(result, f.library(c)) // the flow went through something that is not followed
	}
	if !result.loaded && !result.fromCaller() && !c.receiver.bean && callees[0].Returns != nil {
		result.severity = max(result.severity, f.severityIn(c))
	}
	return result
}

// answer returns the result of one of the source's predicates. Where its body is not
// understood, what it is asked says more than how it answers.
func (f *frame) answer(c *call, result value) value {
	holds := result.holds
	byName := f.mentions(holds, func(t *test) bool { return t.kind == hasRole && strings.HasPrefix(t.text, userRole) })
	switch given := joinAll(c.operands()); {
	case f.has(holds, isOwner) || f.has(holds, isStated):
	case f.has(holds, hasRole) && f.has(f.asked(c, given), isOwner):
		if roles, others := f.passingRoles(holds); others {
			holds = or(f.asked(c, given), f.anyRole(roles))
		}
	case byName && f.Is(c.Name, roleName) && !joinAll(c.args).fromRequest() && len(holds.yes) == 1:
		holds = f.flag(c.Name)
	case f.has(holds, isSomething) || holds == nil && result.fromCaller() && result.caller != credential:
		given.caller = max(given.caller, trait)
		holds = cmp.Or(f.asked(c, given), holds)
	case !f.has(holds, hasRole) && !f.has(holds, isValid) && (f.Is(c.Name, accessTest) || f.Is(c.Name, roleTest) || !f.matters(holds)) && (holds == nil || !holds.constant()):
		if asked := f.asked(c, given); asked != nil {
			holds = asked
		} else if !f.matters(holds) {
			holds = f.isTrue(value{keys: given.keys, loaded: result.loaded, scoped: result.scoped, object: result.object, route: result.route}, c.Node)
		}
	}
	result.holds, result.texts = holds, ""
	return result
}

// passingRoles returns the roles for which a condition holds, and whether it can hold without any.
func (f *frame) passingRoles(c *formula) (roles []string, others bool) {
	for _, term := range c.yes {
		i := slices.IndexFunc(term, func(l literal) bool { return !l.negated() && f.testOf(l).kind == hasRole })
		if others = others || i < 0; i >= 0 {
			roles = append(roles, f.testOf(term[i]).text)
		}
	}
	return roles, others
}
