package checks

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
)

// lookup is the finding of an object by an id from the request.
type lookup struct {
	object *syntax.Class
	keys   keySet
}

// otherKey stands for the parts of a request that are not parameters of the handler.
const otherKey keySet = 1 << 31

// query returns the result of a call of a repository. One that is given both an id from
// the request and the caller finds only what is the caller's, and so is a guard.
func (f *frame) query(c *call, entity *syntax.Class) value {
	args, selects := c.args, f.Is(c.Name, finds) || f.Is(c.Name, removes)
	if strings.HasPrefix(c.Name, "updateByExample") && len(args) > 1 {
		args, selects = args[1:], true // the first holds the new values
	}
	given := joinAll(args)
	byID := slices.ContainsFunc(args, func(arg value) bool { return arg.isID && !arg.loaded })
	if byID && (selects || strings.HasPrefix(c.Name, "update")) && f.isByOwnID(c, entity) {
		f.lookups = source.Include(f.lookups, lookup{entity, given.keys})
	}
	switch caller := given.fromCaller() || given.mine; {
	case !selects:
		return value{keys: given.keys, loaded: given.fromRequest(), object: entity, holds: f.formulaOf(test{node: c.Node})}
	case !given.fromRequest() && given.fromCaller():
		return f.foundByCaller(c, given, entity)
	case caller && (byID || given.loaded) && !f.Is(c.Name, excludes):
		found := value{keys: given.keys, loaded: true, scoped: true, object: entity}
		if byID && !f.Is(c.Name, counts) {
			f.refuseUnless(f.owner(found), exit{kind: refused}, c.Node)
			delete(f.Conditions, c.Node) // the query is the handler's work too
			f.exits[len(f.exits)-1].name = entity.Name + " of the caller"
		}
		return found
	}
	return value{keys: given.keys, loaded: given.fromRequest(), object: entity}
}

// findsForCaller reports whether a collaborator is asked for what matches a query that was built of an id and the caller.
func (f *frame) findsForCaller(c *call) bool {
	return c.Kind == syntax.Call && c.receiver.bean && f.Is(c.Name, finds) && !f.Is(c.Name, excludes) &&
		slices.ContainsFunc(c.args, func(arg value) bool { return arg.mine && arg.isID && !arg.loaded })
}

// readsID reports whether a call takes an id by its name out of a body that has no class, as body.get("orderId") does.
func (f *frame) readsID(c *call) bool {
	name, given := c.arg(max(len(c.args)-1, 0)).constants(), joinAll(c.operands())
	return c.Kind == syntax.Call && f.Is(c.Name, readsPart) && len(name) == 1 && f.Is(name[0], idName) && given.fromRequest() && !given.loaded && !c.receiver.bean
}

// noteLookup records a call that turns an id from the request into an object.
func (f *frame) noteLookup(c *call, v value) value {
	if c.Kind != syntax.Call || v.fromCaller() {
		return v
	}
	var keys keySet
	k := f.method.TypeOf(c.Node).Content()
	for i, arg := range c.args {
		if arg.isID && !arg.loaded {
			keys |= arg.keys
		}
		if class := c.Args()[i]; class.Is(syntax.ClassLiteral) && class.Type.Declared() != nil {
			k = class.Type.Declared()
		}
	}
	if keys == 0 || k == nil || k.IsEnum || !f.Store.IsEntity(k) && (!c.receiver.bean || !v.loaded) {
		return f.typed(v, c.Type)
	}
	// A class that is no entity counts only where nothing stored was found behind it, as with a remote service.
	behind := slices.ContainsFunc(f.lookups, func(l lookup) bool { return l.keys == keys })
	if f.Is(c.Name, finds) && f.isByOwnID(c, k) && (f.Store.IsEntity(k) || !behind) {
		f.lookups = source.Include(f.lookups, lookup{k, keys})
	}
	v.keys, v.loaded, v.isID, v.object, v.altered = v.keys|keys, true, false, k, false
	return v
}

// isByOwnID reports whether a call names an object by its own id, and does not list those of a parent or count them.
func (f *frame) isByOwnID(c *call, k *syntax.Class) bool {
	_, by, _ := strings.Cut(c.Name, "By")
	if by = strings.TrimSuffix(strings.TrimSuffix(by, "s"), "Id"); f.Is(c.Name, byOtherID) && !strings.Contains(by, "And") {
		return strings.HasSuffix(strings.TrimSuffix(k.Name, "Entity"), by)
	}
	return !f.Is(c.Name, counts) && (!f.Is(c.Type.String(), manyType) || strings.HasSuffix(c.Name, "ById") || strings.HasSuffix(c.Name, "ByIds"))
}

// isScoped reports whether an aspect that looks at the caller narrows what a method finds.
func (f *frame) isScoped(m *syntax.Method) bool {
	return slices.ContainsFunc(m.Annotations, func(a *syntax.Node) bool {
		return f.scoping[a.Name] || a.Name == "PostFilter"
	})
}
