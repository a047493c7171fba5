package checks

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// severityIn says how clearly a call's name and arguments speak of refusing.
func (f *frame) severityIn(c *call) severity {
	s := c.receiver.severity
	if c.Kind == syntax.New || f.Is(c.Name, refusingCall) {
		s = max(s, f.severityOf(c.Name))
	}
	if c.Kind == syntax.New && strings.HasSuffix(c.Name, "Exception") {
		s = max(s, failure)
	} else if c.Kind == syntax.New && !f.Is(c.Name, answerType) {
		return harmless
	}
	for _, arg := range c.args {
		s = max(s, arg.severity)
		if texts := arg.constants(); len(texts) == 1 && (s > harmless || f.Is(texts[0], statusName) && f.Is(c.Name, takesStatus)) {
			s = max(s, f.severityOf(texts[0]), f.severityOf(arg.property))
		}
	}
	return s
}

// reportsDenial reports whether a call puts a constant about access into an answer that a
// local holds, as in result.setError(NO_PERMISSION).
func (f *frame) reportsDenial(c *call) bool {
	isAnswer := func(n *syntax.Node) bool {
		return n.Is(syntax.Local) && (f.Is(n.Type.String(), answerType) || n.Type.Is("Map", "HashMap"))
	}
	return c.Kind == syntax.Call && f.Is(c.Name, fillsObject) && slices.ContainsFunc(c.Kids, isAnswer) &&
		slices.ContainsFunc(c.args, func(arg value) bool { return arg.severity == denial && arg.texts != "" && !arg.fromRequest() })
}

// library returns what is taken to come of a call that is not followed.
func (f *frame) library(c *call) value {
	receiver, given := c.receiver, joinAll(c.args)
	if given.caller >= credential && f.Is(c.Name, verifies) {
		f.verified++
	}
	if v, known := f.optional(c); known {
		return v
	}
	all := join(receiver, given)
	all.bean, all.severity = false, f.severityIn(c)
	property := syntax.Property(c.Name, "get", "is")
	switch {
	case c.Type.Is("boolean", "Boolean") && len(c.args) > 0 || c.Type == nil && f.Is(c.Name, predicate) && len(c.args) > 0:
		return value{holds: cmp.Or(f.asked(c, all), f.isTrue(all, c.Node))}
	case receiver.fromCaller() && given.texts != "" && f.Is(c.Name, readsByName):
		return f.property(value{caller: identity}, given.constants()[0], nil)
	case property != "" && len(c.args) == 0 && !receiver.bean:
		t := c.Type
		if strings.HasPrefix(c.Name, "is") {
			t = &syntax.Type{Name: "boolean"}
		}
		return f.property(receiver, property, t)
	case receiver.route && f.Is(c.Name, keepsValue):
		return value{route: true, texts: receiver.texts, partial: receiver.partial || c.Name == "split"}
	case receiver.fromCaller() && f.Is(c.Name, keepsValue):
		receiver.holds, receiver.altered = nil, receiver.altered || f.Is(c.Name, altersText)
		return receiver
	case c.Kind != syntax.New && f.Is(c.Name, keepsValue) && !receiver.bean, c.Kind == syntax.New && f.Is(c.Name, wrapsValue):
		all.partial = all.partial || slices.ContainsFunc(c.args, func(arg value) bool { return arg.texts == "" })
		all.altered = all.altered || f.Is(c.Name, altersText)
		return all
	}
	lookup := receiver.bean || f.Is(c.Name, finds)
	all.texts, all.partial, all.property, all.altered, all.carries, all.absent = "", true, "", !lookup, "", ""
	switch {
	case all.fromCaller() && all.fromRequest() || all.fromCaller() && c.Kind == syntax.New && !f.Is(c.Name, userName):
		all.caller, all.mine = notCaller, true
		all.loaded = all.loaded || lookup && all.fromRequest()
	case given.fromCaller():
		all = f.foundByCaller(c, given, c.Type.Content())
	case lookup && given.fromRequest():
		all.loaded, all.isID, all.object = true, false, nil
	case lookup && len(c.args) == 0:
		all.property = property
	}
	return all
}

// foundByCaller returns what is looked up by the caller alone: the caller's account, roles or something else.
func (f *frame) foundByCaller(c *call, given value, found *syntax.Class) value {
	name := c.Name
	if before, _, has := strings.Cut(name, "By"); has {
		name = before
	}
	if found != nil {
		name = found.Name
	}
	switch {
	case f.Is(name, roleName) && (found == nil || !f.Is(name, userName) || strings.Contains(name, "Role")):
		return value{caller: trait, property: "role"}
	case given.caller == credential && found == nil:
		return value{caller: credential}
	case given.caller >= credential && f.Is(name, userName):
		return value{caller: identity}
	}
	return value{caller: trait, property: name}
}

// asked returns what a predicate that is not followed, or not understood, tests by its name and operands, or nil.
func (f *frame) asked(c *call, all value) *formula {
	caller, object, texts := all.fromCaller() || all.mine, value{}, f.rolesAmong(c)
	for _, operand := range c.operands() {
		if operand.names() || operand.fromRequest() && f.Is(c.Name, accessTest) {
			object = join(object, operand)
		}
	}
	switch {
	case object.fromRequest() && (f.Is(c.Name, accessTest) || caller && all.caller != credential && f.Is(c.Name, relation) && !f.Is(c.Name, quota)):
		if all.widened {
			return f.formulaOf(test{kind: isOwner, widened: true, node: c.Node})
		}
		return f.owner(object)
	case all.caller == credential || all.fromRequest() || all.route:
	case len(texts) > 0 && (caller && f.Is(c.Name, accessTest) || f.Is(c.Name, roleTest) || caller && f.Is(c.Name, roleName)):
		return f.roles(c.Name, texts)
	case caller && joinAll(c.args).texts == "" && f.Is(c.Name, roleFlag):
		return f.flag(c.Name)
	}
	return nil
}

// rolesAmong returns the constants that a predicate is asked about. Where it has a parameter for
// the permission, one for the type of the resource names no role.
func (f *frame) rolesAmong(c *call) []string {
	if len(c.Targets) == 0 || c.Guessed || len(c.Targets[0].Params) != len(c.args) {
		return joinAll(c.args).constants()
	}
	var others value
	hasPermission := false
	for i, param := range c.Targets[0].Params {
		if !f.Is(param.Name, resourceKind) || f.Is(param.Name, grantList) {
			others, hasPermission = join(others, c.args[i]), hasPermission || f.Is(param.Name, grantList)
		}
	}
	if hasPermission {
		return others.constants()
	}
	return joinAll(c.args).constants()
}

// optional handles the methods of Optional and streams, and assertions.
func (f *frame) optional(c *call) (v value, known bool) {
	v, last := c.receiver, c.arg(max(len(c.args)-1, 0))
	switch name := c.Name; {
	case name == "orElseThrow":
		f.refuseUnless(f.present(v, c.Node), exit{kind: thrown, value: last}, c.Node)
		v.holds = nil
	case (name == "orElse" || name == "orElseGet") && last.severity > harmless:
		f.refuseUnless(f.present(v, c.Node), exit{kind: refused, value: last}, c.Node)
	case name == "orElse" && last.holds == never:
	case name == "filter" && last.holds != nil:
		if f.matters(last.holds) {
			v.holds = and(cmp.Or(v.holds, always), last.holds)
		}
	case name == "map" || name == "flatMap":
		last.holds, last.scoped = cmp.Or(last.holds, v.holds), last.scoped || v.scoped
		if last.holds == nil && v.caller >= credential && !last.scoped {
			last.holds = f.signedIn()
		}
		v = last
	case name == "anyMatch" || name == "allMatch" || name == "noneMatch":
		v = value{holds: iff(f.isTrue(last, c.Node), name != "noneMatch")}
	case name == "size" && v.caller == trait && v.holds == nil && f.Is(v.property, roleName):
		v = value{caller: trait, property: howMany}
	case (name == "findAny" || name == "findFirst" || name == "size" || name == "count") && len(c.args) == 0:
	case f.Is(name, assertsTrue) && len(c.args) > 0:
		f.refuseUnless(f.isTrue(c.args[0], c.Node), exit{kind: thrown, value: value{severity: f.severityOf(last.texts)}}, c.Node)
	case f.Is(name, assertsThere) && len(c.args) > 0:
		f.refuseUnless(f.notNull(c.args[0], c.Node), exit{kind: thrown}, c.Node)
		v = c.args[0]
	default:
		return v, false
	}
	return v, true
}
