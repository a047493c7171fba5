package java

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// assigner turns grants into assignments.
type assigner struct {
	*accessReader
	wanted   map[methodKey][]grant // by the annotations
	assigned map[methodKey][]grant
	nodes    map[grantee]*model.Node
	pending  []pendingGrant
}

// methodKey is a type with the name of a method.
type methodKey struct {
	class *code.Class
	name  string
}

func covers(grants []grant, g grant) bool {
	return slices.ContainsFunc(grants, func(has grant) bool {
		return (has.grantee == g.grantee || has.grantee == everyone && g.grantee != unguarded) && (has.when == "" || has.when == g.when)
	})
}

// addRoles assigns the methods that serve no route to those whom their annotations allow.
// It returns the names that the design has for grantees, those of the routes' guards included.
func (an *accessReader) addRoles(routes []*route, hierarchy []inclusion) func(grantee) string {
	a := &assigner{accessReader: an, wanted: map[methodKey][]grant{}, assigned: map[methodKey][]grant{}, nodes: map[grantee]*model.Node{}}
	handlers := map[methodKey]bool{}
	for _, r := range routes {
		if r.handler != nil {
			handlers[methodKey{r.on.design, r.handler.design.Name}] = true
		}
		for _, g := range r.guards {
			for _, t := range slices.Concat(g.allows...) {
				if t.grantee.name != "" && t.grantee.kind != caller {
					a.node(t.grantee, g.at)
				}
			}
		}
	}
	operations, written := map[*class][]operation{}, 0
	for _, k := range a.Types {
		if an := findAnnotation(k.Annotations, "RunAs"); an != nil {
			a.result.Gapf(a.at(k.File, an.Line), "@RunAs is not imported, so this class's calls may pass guards that their caller would not")
		}
		written += a.countGuards(k.Annotations)
		for _, op := range a.operations(k) {
			if key := (methodKey{k.design, op.implementation.design.Name}); !handlers[key] {
				operations[k], a.wanted[key] = append(operations[k], op), a.grantsOf(op)
			}
		}
		for _, m := range k.methods {
			if an := findAnnotation(m.Annotations, "PostFilter PreFilter"); an != nil {
				a.result.Notef(a.at(k.File, an.Line), "@%s limits data and does not stop the call, so the design leaves it out", an.Name)
			}
			n := a.countGuards(m.Annotations)
			if written += n; n > 0 && m.IsPrivate && !handlers[methodKey{k.design, m.design.Name}] {
				a.result.Notef(a.at(k.File, m.Line), "%s is private, so its security annotation grants nothing", m.Name)
			}
		}
	}
	for _, k := range a.supersFirst() {
		for _, op := range operations[k] {
			a.assign(op)
		}
	}
	a.finish(hierarchy)
	a.result.Count("security annotations", written)
	if n := a.nodes[unguarded]; n != nil {
		a.result.Count("other entry points with no annotation", len(n.Assigned))
	}
	nameOf := func(who grantee) string { return cmp.Or(a.nodes[who], &model.Node{Name: who.name}).Name }
	a.wordConditions(nameOf)
	return nameOf
}

// assign assigns an operation to its grantees. In a design that also assigns it on every
// subtype, so it takes care not to widen access to an override with a stricter guard.
func (a *assigner) assign(op operation) {
	k, name := op.on.design, op.implementation.design.Name
	grants := a.wanted[methodKey{k, name}]
	if op.on.IsAbstract { // keep only the grants that every subtype has; (unguarded) is left to each subtype
		for _, sub := range k.Descendants() {
			grants = slices.DeleteFunc(slices.Clone(grants), func(g grant) bool { return g.grantee == unguarded || !covers(a.wanted[methodKey{sub, name}], g) })
		}
	}
	var inherited []grant
	for _, ancestor := range k.Ancestry()[1:] {
		inherited = append(inherited, a.assigned[methodKey{ancestor, name}]...)
	}
	supplied := model.Find(k.Supplier(code.Member{Name: name}).Methods, name)
	if slices.ContainsFunc(inherited, func(g grant) bool { return !covers(a.wanted[methodKey{k, name}], g) }) || supplied.Private && len(grants) > 0 {
		name, inherited = a.shield(op, len(grants) > 0), nil
	}
	for _, g := range grants {
		if own := (methodKey{k, name}); !covers(a.assigned[own], g) && (op.implementation.class == op.on || !covers(inherited, g)) {
			a.assigned[own] = append(a.assigned[own], g)
			a.addGrant(g, own)
		}
	}
}

// shield keeps a supertype's assignment off an operation that is guarded more strictly.
// The operation becomes private, and one that calls it is added for its own roles.
func (a *assigner) shield(op operation, invoked bool) (entry string) {
	k, m := op.on.design, op.implementation.design
	if !k.Declares(code.Member{Name: m.Name}) {
		k.AddMethod(code.Forwarder(op.implementation.class.design, m))
	}
	model.Find(k.Methods, m.Name).Private = true
	at := a.at(op.implementation.class.File, op.implementation.Line)
	if !invoked {
		a.result.Notef(at, "%s is closed to those who may invoke it on a supertype, so the design has it as private", model.Ref(k.Name, m.Name))
		return ""
	}
	entry = source.Legal(m.Name + "@" + syntax.SimpleName(op.on.Name))
	a.result.Notef(at, "%s is guarded more strictly than on a supertype, so the design has it as private, and its roles invoke it as %s", model.Ref(k.Name, m.Name), entry)
	if len(k.Descendants()) > 0 {
		a.result.Notef(at, "%s is assigned on the subtypes of %s too, whatever their annotations say", entry, k.Name)
	}
	k.AddMethod(&model.Method{Name: entry, Description: m.Description, Calls: []string{model.Ref("", m.Name)}, Source: m.Source})
	return entry
}

func (a *assigner) node(who grantee, at model.Position) *model.Node {
	if a.nodes[who] == nil {
		a.nodes[who] = &model.Node{Source: source.Place(at)}
	}
	return a.nodes[who]
}

func (a *assigner) addGrant(g grant, method methodKey) {
	n, selector := a.node(g.grantee, g.at), model.Ref(method.class.Name, method.name)
	if g.when == "" {
		source.Assign(n, selector, source.Place(g.at))
		return
	}
	entry := &model.Conditional{Grant: selector, When: g.when}
	n.Conditional, a.pending = append(n.Conditional, entry), append(a.pending, pendingGrant{g, method, entry})
}

var callerDescriptions = map[grantee]string{
	everyone:      "Any caller, signed in or not.",
	authenticated: "Any caller who is signed in.",
	anonymous:     "A caller who is not signed in.",
	unguarded:     "Whoever gets to an entry point that is no HTTP route and has no security annotation.",
}

// inclusion says that whoever holds one role has all that another has.
type inclusion struct {
	higher, lower grantee
	at            model.Position
}

// finish names the roles, and makes them inherit along the hierarchy and from (authenticated) and (everyone).
func (a *assigner) finish(hierarchy []inclusion) {
	for _, step := range hierarchy {
		a.node(step.higher, step.at)
		a.node(step.lower, step.at)
	}
	rank := func(who grantee) int { // the kinds of callers come before roles and authorities
		if who.kind == caller {
			return 0
		}
		return 1
	}
	grantees := slices.SortedFunc(maps.Keys(a.nodes), func(x, y grantee) int {
		return cmp.Or(cmp.Compare(rank(x), rank(y)), cmp.Compare(x.name, y.name), cmp.Compare(x.kind, y.kind))
	})
	var names source.Names
	for _, who := range grantees {
		n, name := a.nodes[who], who.name
		if who.kind == authority && a.nodes[grantee{who.name, role}] != nil {
			name = "authority:" + name
		}
		n.Name, n.Description = a.result.Name(&names, name, model.Position{}), callerDescriptions[who]
		switch {
		case who.kind != caller && a.nodes[authenticated] != nil:
			n.Parents = []string{authenticated.name}
		case who != everyone && who != unguarded && a.nodes[everyone] != nil:
			n.Parents = []string{everyone.name}
		}
		slices.Sort(n.Assigned)
		a.result.Design.Roles = append(a.result.Design.Roles, n)
	}
	for _, step := range hierarchy {
		n := a.nodes[step.higher]
		n.Parents = source.Include(slices.DeleteFunc(n.Parents, func(name string) bool { return name == everyone.name || name == authenticated.name }), a.nodes[step.lower].Name)
	}
	source.BreakCycles(a.result.Design.Roles, func(cycle []*model.Node) {
		a.result.Gapf(hierarchy[0].at, "the role hierarchy leads from %s back to itself, which Spring refuses", cycle[0].Name)
	})
}
