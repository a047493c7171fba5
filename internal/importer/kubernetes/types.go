package kubernetes

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// content is the attribute that stands for all that an object holds.
const content = "content"

var (
	readingVerbs = []string{"get", "list", "watch", "head"}
	// The reply to these holds the object, even in a dry run. That to a delete does if
	// the request asks to orphan the object's dependents.
	echoingVerbs  = []string{"patch", "delete", "deletecollection"}
	writingVerbs  = []string{"create", "update", "patch", "delete", "deletecollection", "post", "put"}
	standardVerbs = []string{"get", "list", "watch", "create", "update", "patch", "delete", "deletecollection"}
)

// typeSet is the types of the design, with their names and verbs.
type typeSet struct {
	lattice
	verbs   map[bool][]string // for URLs, and for resources
	methods map[string]string // verb → its name as a method
	names   map[target]string
	places  map[target]model.Position // of the first rule that names it
}

// buildTypes makes the types of all rules and of the ways to more access. With
// asCalls, those ways are calls as well.
func (c *cluster) buildTypes(asCalls bool) (*typeSet, error) {
	types := &typeSet{
		lattice: lattice{scopes: map[class]map[scope]bool{}, clusterScoped: c.isClusterScoped, stopIfEnded: c.StopIfEnded, sparse: c.sparse, granted: map[target]bool{}},
		verbs:   map[bool][]string{false: slices.Clone(standardVerbs), true: {"get"}},
		places:  map[target]model.Position{},
	}
	types.add(secrets.In("")) // so that the first question of an audit always has an answer
	for _, r := range c.allRoles() {
		c.StopIfEnded()
		types.add(secrets.In(r.namespace))
		c.needTypesOf(r, types)
		if len(types.verbs[false])+len(types.verbs[true]) > maxVerbs {
			return nil, source.Refuse(r.at, "the rules name more than the limit of %d different verbs", maxVerbs)
		}
	}
	for _, custom := range c.customClusterScoped() {
		types.add(custom.In(""))
	}
	routes := c.findRoutes(types)
	if c.sparse != nil && types.size <= maxTypes {
		c.addWitnesses(types)
	}
	err := types.complete()
	var calls map[target][]call
	var combined []combination
	if asCalls && err == nil {
		combined = c.findCombinations(routes, types)
		calls, err = c.findCalls(types)
	}
	if err != nil {
		return nil, err
	}
	c.Design.Types = types.write(calls, routes)
	c.writeCombinations(combined, types)
	return types, nil
}

// needTypesOf makes sure of the types of a role's own rules.
func (c *cluster) needTypesOf(r *role, types *typeSet) {
	isExcerpt := c.isExcerpt(r)
	if isExcerpt {
		types.add(anyResource.In(r.namespace))
	}
	for _, rule := range r.rules {
		for _, g := range rule.grants {
			if !isExcerpt {
				types.need(g, rule.at)
			} else if c.needsType(g) {
				types.need(g, model.Position{})
			}
		}
	}
}

// maxVerbs limits the verbs, of which every type has all.
const maxVerbs = 1000

// need makes sure that a grant has its type and its method.
func (ts *typeSet) need(g grant, at model.Position) {
	if ts.add(g.Target); g.IsPattern() {
		ts.granted[g.Target] = true
	}
	for _, t := range [...]target{g.Target, g.In("")} {
		if _, placed := ts.places[t]; !placed && at.File != "" {
			ts.places[t] = at
		}
	}
	if g.verb != wildcard && g.verb != other && len(ts.verbs[g.URL]) <= maxVerbs {
		ts.verbs[g.URL] = source.Include(ts.verbs[g.URL], g.verb)
	}
}

// verbsOf returns the verbs that a grant stands for.
func (ts *typeSet) verbsOf(g grant) []string {
	if g.verb == wildcard {
		return append(slices.Clip(ts.verbs[g.URL]), other)
	}
	return []string{g.verb}
}

func (ts *typeSet) selector(g grant) string {
	if g.verb == wildcard {
		return model.EscapeType(ts.names[g.Target]) + ".*"
	}
	return model.Ref(ts.names[g.Target], ts.methods[g.verb])
}

func (ts *typeSet) name(targets []target) {
	var typeNames, methodNames source.Names
	ts.names, ts.methods = make(map[target]string, len(targets)), map[string]string{}
	for _, t := range targets {
		ts.names[t] = typeNames.Take(t.String())
	}
	for _, verb := range source.Include(slices.Concat([]string{other}, ts.verbs[false]), ts.verbs[true]...) {
		ts.methods[verb] = methodNames.Take(verb)
	}
}

func (ts *typeSet) write(calls map[target][]call, routes []*route) []*model.Type {
	targets := ts.targets()
	ts.name(targets)
	types := make([]*model.Type, len(targets))
	for i, t := range targets {
		types[i] = &model.Type{Name: ts.names[t], Description: t.Describe(), Source: source.Place(ts.places[t])}
		types[i].Auxiliary = t == anyURL.In("") || t.Scope == scope{} && isReview(t.Class)
		types[i].Namespaced = ts.sparse != nil && t.Scope == scope{} && !t.URL && !ts.clusterScoped(t.Class)
		for _, parent := range ts.parents(t) {
			types[i].Extends = append(types[i].Extends, ts.names[parent])
		}
		if types[i].Extends == nil {
			ts.declare(types[i], t)
		} else if t == secrets.In("") {
			types[i].Attributes = []*model.Attribute{{Name: content, Description: "All that the secret holds.", Sensitive: true}}
		}
		if t == anyResource.In("") {
			for _, r := range routes {
				types[i].Escalations = append(types[i].Escalations, ts.escalation(r))
			}
		}
		for _, c := range calls[t] {
			types[i].Methods = append(types[i].Methods, ts.override(c))
		}
	}
	return types
}

// isReview reports whether creating an object of a class only asks the server a question.
func isReview(c class) bool {
	return (c.Group == "authentication.k8s.io" || c.Group == "authorization.k8s.io") && strings.HasSuffix(c.Resource, "reviews")
}

// declare gives a root all the verbs. A wildcard covers only the methods of the
// type that it is written on, so none may be declared further down.
func (ts *typeSet) declare(root *model.Type, t target) {
	root.Attributes = []*model.Attribute{{Name: content, Description: "All that the object holds."}}
	for _, verb := range ts.verbsOf(grant{t, wildcard}) {
		root.Methods = append(root.Methods, ts.method(verb, t.URL))
	}
}

func (ts *typeSet) method(verb string, url bool) *model.Method {
	m := &model.Method{Name: ts.methods[verb], Description: "The verb " + verb + "."}
	if verb == other {
		m.Description = "Any verb that no rule names."
	}
	if slices.Contains(readingVerbs, verb) || !url && slices.Contains(echoingVerbs, verb) {
		m.Reads = []string{content}
	}
	if slices.Contains(writingVerbs, verb) {
		m.Writes = []string{content}
	}
	return m
}

// override returns a method that calls all that a way leads to.
func (ts *typeSet) override(c call) *model.Method {
	m := ts.calling(ts.method(c.verb, false), c.callees)
	if len(m.Calls)+len(m.CallsAs) > 0 {
		m.Description = c.why
	}
	return m
}

func (ts *typeSet) calling(m *model.Method, called callees) *model.Method {
	m.Calls = ts.operations(called.gains)
	for _, e := range called.excerpts {
		m.CallsAs = append(m.CallsAs, e.write(ts))
	}
	return m
}

// operations names each operation that some grants stand for, once.
func (ts *typeSet) operations(grants []grant) (names []string) {
	seen := map[grant]bool{}
	for _, g := range grants {
		for _, verb := range ts.verbsOf(g) {
			if one := (grant{g.Target, verb}); !seen[one] {
				seen[one] = true
				names = append(names, ts.selector(one))
			}
		}
	}
	return names
}
