package checks

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// compare returns the condition that two values are equal, or related as a method of some name has it.
func (f *frame) compare(how string, a, b value, at *syntax.Node) *formula {
	if a.route || b.route {
		return f.compareRoute(how, a, b, at)
	}
	if b.fromCaller() && !a.fromCaller() || b.caller == a.caller && a.texts != "" && !a.fromRequest() {
		a, b = b, a
	}
	switch fixed := b.texts != "" && !b.fromRequest() && !b.fromCaller(); {
	case fixed && (b.texts == "true\x00" || b.texts == "false\x00"):
		return iff(f.isTrue(a, at), b.texts == "true\x00")
	case a.fromCaller() && fixed:
		return f.compareCaller(how, a, b.constants(), at)
	case a.caller == credential && !b.loaded, a.caller == trait && f.Is(a.property, stateName) && !b.fromRequest() && !b.fromCaller():
		return f.formulaOf(test{kind: isValid, node: at})
	case a.widened && b.names():
		return f.formulaOf(test{kind: isOwner, widened: true, node: at})
	case a.fromCaller() && (b.names() || b.fromRequest() && (a.caller == identity || f.Is(a.property, grantList) || f.Is(a.property, tenancy))):
		return f.formulaOf(test{kind: isOwner, object: b.object, keys: b.keys, text: f.compared(how, a, b)})
	case a.fromCaller() && b.fromCaller() && a.names() != b.names():
		return f.owner(join(a, b))
	case a.fromCaller() && !b.fromRequest() && b.property != "" && f.Is(b.property, roleName):
		return f.anyRole([]string{b.property}) // a list of administrators in the settings
	case a.fromCaller():
		return f.formulaOf(test{kind: isSomething, node: at})
	case a.scoped && fixed: // a count
		return iff(f.owner(a), b.texts != "0\x00")
	case a.fromRequest() && !a.loaded && !a.isID && fixed:
		c := never
		for _, text := range b.constants() {
			c = or(c, f.formulaOf(test{kind: onInput, text: strconv.Quote(text)}))
		}
		return c
	case f.isChild(a, b):
		return f.formulaOf(test{kind: isOwner, object: a.object, keys: a.keys, text: a.absent, byParent: true})
	case f.isChild(b, a):
		return f.formulaOf(test{kind: isOwner, object: b.object, keys: b.keys, text: b.absent, byParent: true})
	case fixed && a.texts != "" && !a.partial && !b.partial && !a.fromRequest() && len(a.constants())+len(b.constants()) == 2 && (how == "equals" || how == "equalsIgnoreCase"):
		return truth(a.texts == b.texts || how != "equals" && strings.EqualFold(a.texts, b.texts))
	case fixed && !a.fromRequest() && !f.Is(a.property, checksSwitch) && f.entry == helper && slices.ContainsFunc(at.Kids, f.isParameter):
		return f.formulaOf(test{kind: onState, node: at}) // what a helper is asked for is no setting
	}
	return f.isTrue(value{keys: a.keys | b.keys, loaded: a.loaded || b.loaded}, at)
}

// theParameter is the text of a test that compares a whole parameter with the caller.
const theParameter = "(parameter)"

// compared returns the attribute of a loaded object, or theParameter, if a test is that it equals the caller's name or id. Otherwise it returns "".
func (f *frame) compared(how string, caller, v value) string {
	switch {
	case how != "equals" || caller.caller != identity || !f.Is(caller.property, accountKey) || caller.altered || v.altered || v.fromCaller() || v.mine || v.filled:
	case v.loaded && v.object != nil:
		return v.property
	case !v.loaded && v.property == "":
		return theParameter
	}
	return ""
}

func (f *frame) isParameter(n *syntax.Node) bool {
	return n.Is(syntax.Local) && slices.ContainsFunc(f.method.Params, func(p *syntax.Node) bool { return p.Slot == n.Slot })
}

func iff(c *formula, holds bool) *formula {
	if holds {
		return c
	}
	return not(c)
}

// isChild reports whether a value is the reference from an object to its parent, and another is
// the parent as an earlier part of the path names it.
func (f *frame) isChild(child, parent value) bool {
	own, others := child.keys&^parent.keys&f.pathKeys, parent.keys&^child.keys&f.pathKeys
	return child.loaded && child.property != "" && others != 0 && own > others && (parent.isID || f.Is(parent.property, idName) || parent.property == "")
}

// compareCaller returns the condition that something of the caller is one of some constants.
func (f *frame) compareCaller(how string, v value, texts []string, at *syntax.Node) *formula {
	switch {
	case f.Is(texts[0], anonymousName) || v.caller >= credential && (texts[0] == "" || texts[0] == "0"):
		return not(f.signedIn())
	case v.caller == credential && how == "startsWith": // the scheme of a header
		return f.signedIn()
	case v.caller == credential:
		return f.formulaOf(test{kind: isValid, node: at})
	case v.caller == trait && f.Is(v.property, accountState) || f.Is(v.property, stateName):
		return f.formulaOf(test{kind: isValid, node: at})
	case v.caller == trait && !f.Is(v.property, roleName) && !f.isInCollection(how, at):
		return f.formulaOf(test{kind: isSomething, node: at})
	}
	roles := slices.Clone(texts)
	for i, text := range texts {
		if _, err := strconv.Atoi(text); v.caller == identity {
			roles[i] = userRole + text
		} else if err == nil {
			roles[i] = v.property + " " + text
		}
	}
	return f.roles(how, roles)
}

// isInCollection reports whether a test looks for an item in a collection, and not for a part of a text.
func (f *frame) isInCollection(how string, at *syntax.Node) bool {
	return how == "contains" && at.Is(syntax.Call) && f.Is(f.method.TypeOf(at.Receiver()).String(), collectionType)
}

// userRole starts the name of the role that stands for one user whom the code names.
const userRole = "user "

// roles returns the condition that the caller has any of some roles, or all if the name of the test says so.
func (f *frame) roles(how string, roles []string) *formula {
	all, some := always, never
	for _, role := range roles {
		one := f.anyRole([]string{strings.TrimPrefix(role, "ROLE_")})
		all, some = and(all, one), or(some, one)
	}
	if f.Is(how, needsAll) {
		return all
	}
	return some
}

// order returns the condition that one value is less or more than another.
func (f *frame) order(operator string, a, b value, at *syntax.Node) *formula {
	if a.texts != "" && !a.fromCaller() && !a.fromRequest() {
		a, b, operator = b, a, strings.NewReplacer("<", ">", ">", "<").Replace(operator)
	}
	limit, err := strconv.Atoi(strings.TrimSuffix(b.texts, "\x00"))
	switch more := operator[0] == '>'; {
	case a.scoped && err == nil && limit <= 1:
		return iff(f.owner(a), more)
	case a.property == howMany:
		return f.formulaOf(test{kind: isSomething, node: at})
	case a.caller == trait && f.Is(a.property, roleName) && len(b.constants()) == 1:
		bound := " above "
		if operator == ">=" || operator == "<" {
			bound = " from "
		}
		return iff(f.anyRole([]string{a.property + bound + b.constants()[0]}), more)
	}
	return f.formulaOf(test{node: at})
}

// compareRoute works out a test of the request's path or method, for the route at hand.
func (f *frame) compareRoute(how string, a, b value, at *syntax.Node) *formula {
	if a.texts == "" || b.texts == "" || a.route && a.partial || b.route && b.partial {
		return f.formulaOf(test{kind: onRoute, node: at})
	}
	for _, x := range a.constants() {
		for _, y := range b.constants() {
			if f.relates(how, x, y, a.route) {
				return always
			}
		}
	}
	if a.partial || b.partial {
		return f.formulaOf(test{kind: onRoute, node: at})
	}
	return never
}

func (f *frame) relates(how, x, y string, routeFirst bool) bool {
	route, other := x, y
	if !routeFirst {
		route, other = y, x
	}
	switch {
	case strings.HasPrefix(how, "startsWith"):
		return strings.HasPrefix(x, y)
	case strings.HasPrefix(how, "endsWith"):
		return strings.HasSuffix(x, y)
	case strings.HasPrefix(how, "contains") && routeFirst:
		return strings.Contains(x, y)
	case how == "matches" && !strings.Contains(other, "/*"):
		matched, _ := regexp.MatchString("^(?:"+other+")$", route) // what Go cannot compile matches nothing
		return matched
	case strings.Contains(strings.ToLower(how), "match"):
		return f.MatchesAnt(other, route)
	}
	return strings.EqualFold(x, y)
}
