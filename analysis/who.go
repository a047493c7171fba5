package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// Authorization says who can reach a target. Its lists are sorted and never nil.
type Authorization struct {
	Target string    `json:"target"`
	Roles  []Reacher `json:"roles"` // nodes of all three kinds
	Users  []Reacher `json:"users"`
	// Blocked are those who are assigned a way to the target and may use none.
	Blocked []Denied `json:"blocked"`
	// Conditional are those with a way that depends on the request. Those whose way has an `if` are among Roles and Users too.
	Conditional []ConditionalReacher `json:"conditional"`
	// Endpoints are all the endpoints that reach the target, in the design's order.
	Endpoints []EndpointReacher `json:"endpoints,omitempty"`
	// Gaps is [Result.Gaps]. Unless it is 0, others may reach the target in the imported source.
	Gaps int `json:"gaps,omitempty"`
	// Abridged is as in [Capability]. Everybody is listed, and their scopes are cut short.
	Abridged bool `json:"abridged,omitempty"`
}

// Reacher is a node or user that reaches a target.
type Reacher struct {
	Name   string   `json:"name"`
	Access Access   `json:"access"`
	Path   []string `json:"path"` // the shortest, from an allowed operation to a covered one
	// Scope lists the most general types on which that access holds.
	Scope []string `json:"scope"`
	// IndirectScope lists further types that a direct reacher reaches through calls.
	IndirectScope []string   `json:"indirect_scope"`
	Grant         Derivation `json:"grant"` // the assignment of the path's first operation
	// If is set where only some requests reach the target. It is the condition, in CEL, of the
	// path's first operation, and When is the same in words.
	If   string `json:"if,omitempty"`
	When string `json:"when,omitempty"`
}

// Denied is a subject that is kept from an operation that one of its roles is assigned.
type Denied struct {
	Subject
	Operation string `json:"operation"`
	Message   string `json:"message"`
}

// ConditionalReacher is a subject with a conditional grant that leads to a target.
type ConditionalReacher struct {
	Subject
	ConditionalGrant
}

// Who is the authorization analysis of a type's name or a selector.
func (r *Result) Who(target string) (*Authorization, error) {
	r, abridged := r.answeringAll(target)
	c, err := r.target(target)
	if err != nil {
		return nil, err
	}
	q := r.newWhoQuery(c)
	defer q.search.release()
	a := &Authorization{Target: target, Roles: []Reacher{}, Users: []Reacher{}, Blocked: []Denied{}, Conditional: []ConditionalReacher{}, Gaps: r.Gaps(), Abridged: abridged}
	q.answer(a, q.candidates())
	slices.SortStableFunc(a.Blocked, func(a, b Denied) int { return cmp.Compare(a.Name, b.Name) })
	q.addConditional(a)
	a.Endpoints = q.reachingEndpoints()
	return a, nil
}

// target covers a type's name, which stands for all its methods, or a selector.
func (r *Result) target(text string) (*cover, error) {
	if _, isType := r.Type(text); isType {
		return r.coverOf(model.EscapeType(text) + ".*")
	}
	if _, err := model.ParseSelector(text); err != nil {
		asType := model.Selector{Type: model.Pattern(text), Member: "*"}
		if _, exact := asType.Type.Literal(); exact && r.CheckNames(asType) != nil {
			return nil, unknownError{r.CheckNames(asType)}
		}
		text = asType.String()
	}
	c, err := r.coverOf(text)
	if err == nil && c.matchesNothing() {
		err = unknownError{fmt.Errorf("the pattern %q covers nothing", text)}
	}
	return c, err
}

// candidate is a subject that is assigned an operation that leads to the target.
type candidate struct {
	Subject
	granting  []model.NodeID // the node itself, or the roles that the user can activate
	allowed   OperationSet   // the operations that lead to the target and that it may invoke
	held      []model.NodeID // the node itself, or all the user's roles
	sometimes bool           // allowed has what only some requests may invoke, since there is no other way
}

// candidates returns the nodes and then the users, each in the order of their names.
func (q *whoQuery) candidates() []candidate {
	entries := make([]OperationSet, len(q.nodes))
	var nodes []model.NodeID
	for i := range q.nodes {
		if !q.assigned[i].Empty() {
			entries[i], nodes = q.assigned[i].Intersect(q.nodes[i].Allowed), append(nodes, model.NodeID(i))
		}
	}
	slices.SortFunc(nodes, func(a, b model.NodeID) int { return cmp.Compare(q.Nodes[a].Name, q.Nodes[b].Name) })
	var users []model.UserID
	for _, id := range q.usersByName() {
		if slices.ContainsFunc(q.Users[id].Held, func(role model.NodeID) bool { return !q.assigned[role].Empty() }) {
			users = append(users, id)
		}
	}
	candidates := make([]candidate, 0, len(nodes)+len(users))
	for i, id := range nodes {
		candidates = append(candidates, candidate{Role(q.Nodes[id].Name), nodes[i : i+1], entries[id], nodes[i : i+1], false})
	}
	for _, id := range users {
		usable := q.usable(id)
		allowed := q.granted(id, usable, func(role model.NodeID) OperationSet { return entries[role] })
		candidates = append(candidates, candidate{User(q.Users[id].Name), usable, allowed, q.Users[id].Held, false})
	}
	for i := range candidates {
		if w := &candidates[i]; w.allowed.Empty() && q.anyIf {
			h, _ := q.principal(w.Subject)
			w.allowed, w.sometimes = q.sometimes(h, q.leading), true
		}
	}
	return candidates
}

// whoQuery is one search backward from a target, which serves every subject.
type whoQuery struct {
	*Result
	*cover
	search   *search
	leading  OperationSet   // the operations that are the target or call it, at any depth
	assigned []OperationSet // for each node, those of them that it is assigned
	rank     []int32        // of discovery: the lower, the nearer the target
	paths    map[model.OperationID][]string
	grants   map[roleEntry]Derivation
	general  map[string][]string // by the key of a set of types
}

type roleEntry struct {
	role  model.NodeID
	entry model.OperationID
}

func (r *Result) newWhoQuery(c *cover) *whoQuery {
	q := &whoQuery{Result: r, cover: c, search: r.graph.newSearch(c.all).exhaust(&r.graph.in), paths: map[model.OperationID][]string{}}
	q.grants, q.general = map[roleEntry]Derivation{}, map[string][]string{}
	leading := make([]model.OperationID, len(q.search.found))
	q.rank = make([]int32, len(r.Operations))
	for i, v := range q.search.found {
		leading[i], q.rank[v] = model.OperationID(v), int32(i)
	}
	q.leading, q.assigned = SetOf(leading...), make([]OperationSet, len(r.nodes))
	for id := range r.nodes {
		q.assigned[id] = r.nodes[id].Assigned.Intersect(q.leading).Union(r.nodes[id].granted.Intersect(q.leading))
	}
	return q
}

func (q *whoQuery) nearest(ops OperationSet) model.OperationID {
	if direct := ops.Intersect(q.all); !direct.Empty() {
		return direct.first()
	}
	best := ops.first()
	for op := range ops.All() {
		if q.rank[op] < q.rank[best] {
			best = op
		}
	}
	return best
}

func (q *whoQuery) answer(a *Authorization, candidates []candidate) {
	sets := make([]OperationSet, len(candidates))
	for i, w := range candidates {
		sets[i] = w.allowed
	}
	scopes := q.scopesOf(sets)
	a.Users = slices.Grow(a.Users, len(candidates))
	for i, w := range candidates {
		switch {
		case w.allowed.Empty():
			assigned := unionOf(w.held, func(id model.NodeID) OperationSet { return q.assigned[id] })
			e, _ := q.Why(w.Subject, q.Operations[q.nearest(assigned)].Name) // both are in the design
			a.Blocked = append(a.Blocked, Denied{w.Subject, e.Operation, e.Message})
		case w.User:
			a.Users = append(a.Users, q.reacher(w, scopes[i]))
		default:
			a.Roles = append(a.Roles, q.reacher(w, scopes[i]))
		}
	}
}

func (q *whoQuery) reacher(w candidate, s *scopes) Reacher {
	entry := s.entry
	found := Reacher{Name: w.Name, Access: Indirect, Path: s.path, Scope: s.reached, IndirectScope: []string{}}
	if q.all.Has(entry) {
		found.Access, found.Scope, found.IndirectScope = Direct, s.direct, s.reachedOnly
	}
	if w.sometimes {
		h, _ := q.principal(w.Subject)
		grant := q.allowedIf(h, entry)
		found.Grant, found.If, found.When = q.derivations(q.grantor(h, entry), Assigns, entry, 1)[0].shortened(), grant.If, grant.When
		return found
	}
	role := w.granting[slices.IndexFunc(w.granting, func(id model.NodeID) bool { return q.allowedTo(id).Has(entry) })]
	key := roleEntry{role, entry}
	if _, known := q.grants[key]; !known {
		q.grants[key] = q.derivations(role, Assigns, entry, 1)[0].shortened()
	}
	found.Grant = q.grants[key]
	return found
}

func (q *whoQuery) addConditional(a *Authorization) {
	if !q.anyConditional && !q.anyIf {
		return
	}
	add := func(s Subject, h principal) {
		for _, grant := range q.conditionals(h, q.leading) {
			a.Conditional = append(a.Conditional, ConditionalReacher{s, grant})
		}
	}
	for i, n := range q.Nodes {
		add(Role(n.Name), q.nodePrincipal(model.NodeID(i)))
	}
	for i, u := range q.Users {
		if slices.ContainsFunc(u.Held, func(role model.NodeID) bool { return !q.assigned[role].Empty() || !q.conditionalOn(role).Empty() }) {
			add(User(u.Name), q.userPrincipal(model.UserID(i)))
		}
	}
	slices.SortStableFunc(a.Conditional, func(a, b ConditionalReacher) int { return cmp.Compare(a.Name, b.Name) })
}
