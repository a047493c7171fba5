package checks

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// sessionAttribute is the property of a value from the session, until its type shows what it is.
const sessionAttribute = "(session)"

// wellKnown handles the calls that mean the same whoever implements them.
func (f *frame) wellKnown(c *call) (v value, known bool) {
	if on, isSwitch := f.route.Switches[c.receiver.marker+"."+c.Name]; isSwitch {
		f.byRoute = true
		return value{holds: truth(on)}, true
	}
	operands := c.operands()
	switch name := c.Name; {
	case c.Kind == syntax.New:
	case len(operands) == 1 && f.Is(name, absentTest):
		return value{holds: not(f.notNull(operands[0], c.Node))}, true
	case len(operands) == 1 && f.Is(name, presentTest):
		return value{holds: f.notNull(operands[0], c.Node)}, true
	case len(operands) == 1 && (name == "isTrue" || name == "isFalse") && strings.HasPrefix(f.method.TypeOf(c.Receiver()).String(), "Boolean"):
		return value{holds: iff(f.isTrue(operands[0], c.Node), name == "isTrue")}, true
	case len(operands) >= 2 && f.Is(name, equalityTest) && (len(c.Targets) == 0 || c.Guessed || c.Targets[0].IsStatic || name == "equals"):
		return value{holds: f.compare(name, operands[0], joinAll(operands[1:]), c.Node)}, true
	case name == "disjoint" && len(operands) == 2:
		return value{holds: not(f.compare("contains", operands[0], operands[1], c.Node))}, true
	case f.inFilter && (name == "doFilter" && len(c.args) == 2 || name == "proceed" || name == "filter" && c.Receiver() != nil && strings.HasSuffix(c.Receiver().Type.String(), "Chain")):
		f.exits = append(f.exits, exit{kind: passed, when: always})
		return v, true
	case f.inFilter && registered(c.Node) != nil && f.method.Class.Extends("DynamicFeature"):
		f.exits = append(f.exits, exit{kind: bound, when: always, value: value{object: registered(c.Node)[0]}})
		return v, true
	case len(c.Targets) == 0 || c.Guessed:
		return f.framework(c)
	}
	return v, false
}

// framework handles the calls by which code learns of the caller and the request, or answers it.
func (f *frame) framework(c *call) (v value, known bool) {
	holder, key := f.method.TypeOf(c.Receiver()).String(), c.arg(0).texts+c.arg(0).property
	switch name := c.Name; {
	case f.Is(name, roleTest) && !joinAll(c.args).fromRequest() && joinAll(c.args).texts != "":
		f.looked = true
		return value{holds: f.roles(name, joinAll(c.args).constants())}, true
	case f.Is(name, roleDemand) && joinAll(c.args).texts != "":
		f.demand(f.roles(name, joinAll(c.args).constants()), c)
	case f.isLibraryCheck(c):
		f.demand(f.demanded(c), c)
	case len(c.Targets) == 0 && len(c.args) == 0 && f.Is(name, adminTest) && (c.receiver.bean || c.Receiver().Is(syntax.TypeName)):
		f.looked = true
		return value{holds: f.flag(name)}, true
	case name == "checkLogin" && f.Is(holder, callerHolder):
		f.demand(f.signedIn(), c)
	case f.Is(holder, callerHolder) && f.Is(name, predicate):
		f.looked = true
		return value{holds: f.flag(name)}, true
	case f.Is(holder, callerHolder) && strings.HasPrefix(name, "get"),
		f.Is(name, callerGetter) && len(c.args) == 0 && !c.receiver.fromRequest() && (name != "getSubject" || holder == "SecurityUtils"):
		f.looked = true
		return value{caller: identity}, true
	case (name == "getAttribute" || name == "getProperty" && holder == "ContainerRequestContext") && len(c.args) > 0 && !f.Is(key, notAccessName):
		if f.Is(key, roleName) || f.Is(key, userName) {
			f.looked = true
			property := "user"
			if f.Is(key, roleName) {
				property = "role"
			}
			return f.property(value{caller: identity}, property, nil), true
		}
		return value{property: sessionAttribute}, true
	case name == "getCookies" || name == "getSession" && c.arg(0).holds == never || f.isCredential(c, key):
		f.looked = true
		return value{caller: credential}, true
	case strings.HasPrefix(name, "getParameter") || name == "getHeader" || name == "getHeaderString" || name == "pathVariable":
		return value{keys: otherKey, isID: name == "pathVariable" || f.Is(strings.TrimSuffix(c.arg(0).texts, "\x00"), idName)}, true
	case f.inFilter && len(c.receiver.texts) == 0 && f.aboutRoute(c, holder, &v):
		f.byRoute = true
	case name == "sendError" || name == "abortWith" || name == "sendRedirect" && f.Is(key, signInPage) || (name == "setStatus" || name == "setStatusCode") && f.severityIn(c) > harmless:
		kind := signalled
		if name == "abortWith" {
			kind = thrown
		}
		f.exits = append(f.exits, exit{kind: kind, when: always, explicit: f.severityIn(c) == denial, value: value{severity: max(failure, f.severityIn(c))}})
	default:
		return v, false
	}
	return v, true
}

func (f *frame) isCredential(c *call, key string) bool {
	sent := c.Name == "getHeader" || c.Name == "getHeaderString" || c.Name == "getCookie" || c.Name == "getParameter" && f.inFilter ||
		c.Name == "getFirst" && c.Receiver().Is(syntax.Call) && c.Receiver().Name == "getHeaders"
	return sent && f.Is(key, tokenName) && !f.Is(key, notAccessName)
}

// isLibraryCheck reports whether a call of an absent library is named as a check of access. Its
// result must be unused, for then it can refuse only by throwing.
func (f *frame) isLibraryCheck(c *call) bool {
	return f.statement == c.Node && len(c.Targets) == 0 && !f.inFilter && !c.receiver.fromRequest() && f.Is(c.Name, accessDemand)
}

// demanded returns what such a check asks for: the object that it is given, its constants, or else what its name says.
func (f *frame) demanded(c *call) *formula {
	switch given := joinAll(c.args); {
	case given.names():
		return f.owner(given)
	case given.texts != "" && !given.fromRequest():
		return f.anyRole([]string{strings.Join(given.constants(), ":")})
	case f.Is(c.Name, signInDemand):
		return f.signedIn()
	}
	return f.anyRole([]string{cmp.Or(syntax.Property(c.Name, "check", "require", "ensure", "assert", "verify", "enforce", "validate"), c.Name)})
}

func (f *frame) demand(holds *formula, c *call) {
	f.looked = true
	f.refuseUnless(holds, exit{kind: thrown, value: value{severity: denial}}, c.Node)
}

// aboutRoute handles a filter's questions about the route at hand.
func (f *frame) aboutRoute(c *call, holder string, v *value) bool {
	switch {
	case f.Is(c.Name, pathGetter) && !holderIsFile(holder):
		*v = constant(f.route.Inner)
		if strings.HasPrefix(c.Name, "getRequestU") {
			*v = constant(f.route.Path, f.route.Inner) // code commonly cuts the context path off
		}
		v.route = true
	case c.Name == "getMethod" && f.Is(holder, requestType):
		*v = constant(f.route.Method)
		v.route = true
	case f.Is(c.Name, markerGetter) && c.Kind == syntax.Call:
		i := slices.IndexFunc(c.Args(), func(arg *syntax.Node) bool { return arg.Is(syntax.ClassLiteral) })
		if i < 0 {
			v.holds = f.formulaOf(test{kind: onMarker})
		} else if v.holds = never; slices.Contains(f.route.Annotations, c.Args()[i].Name) {
			v.marker = c.Args()[i].Name
			v.holds = f.formulaOf(test{kind: onMarker, text: v.marker})
		}
	default:
		return false
	}
	return true
}

func holderIsFile(name string) bool { return name == "File" || name == "Cookie" }
