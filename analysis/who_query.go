package analysis

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// whoQuery is one search backward from a target, which serves every subject.
type whoQuery struct {
	*Result
	*cover
	leading  OperationSet   // the operations that are the target or call it, at any depth
	assigned []OperationSet // for each node, those of them that it is assigned
	steps    []pathStep     // for each of them, in the order of discovery: the earlier, the nearer the target

	// Thousands of users have few distinct sets and grants between them, so each is worked out once.
	pending      []*scopes // not filled in yet
	typesReached func([]OperationSet) []Set[model.TypeID]
	byKey        map[string]*scopes
	general      map[string][]string // by the key of a set of types
	paths        map[int32][]string  // by the position in steps
	grants       map[roleEntry]*Derivation
}

type roleEntry struct {
	role  model.NodeID
	entry model.OperationID
}

func (r *Result) newWhoQuery(c *cover, s *search) *whoQuery {
	q := &whoQuery{
		Result: r, cover: c, steps: make([]pathStep, len(s.found)), assigned: make([]OperationSet, len(r.nodes)),
		byKey: map[string]*scopes{}, general: map[string][]string{}, paths: map[int32][]string{}, grants: map[roleEntry]*Derivation{},
	}
	s.number()
	words := make([]uint64, r.graph.reads>>6)
	for i, v := range s.found {
		q.steps[i] = pathStep{model.OperationID(v), s.position[s.from[v]]}
		words[v>>6] |= 1 << (v & 63)
	}
	for index, word := range words {
		if word != 0 {
			q.leading.chunks = append(q.leading.chunks, chunk{int32(index), word})
		}
	}
	q.typesReached = q.findTypesReached()
	for id, n := range r.nodes {
		if q.assigned[id] = n.Assigned.Intersect(q.leading); r.anyClause {
			q.assigned[id] = q.assigned[id].Union(n.granted.Intersect(q.leading))
		}
	}
	return q
}

// candidate is a subject that is assigned an operation that leads to the target.
type candidate struct {
	scopes    *scopes // of the operations that lead to the target and that it may invoke; nil if there are none
	id        int32   // of a node or a user
	user      bool
	sometimes bool // those are what only some requests may invoke, since there is no other way
}

func (q *whoQuery) subject(w *candidate) Subject {
	if w.user {
		return User(q.Users[w.id].Name)
	}
	return Role(q.Nodes[w.id].Name)
}

// candidates returns the nodes and the users, each in the order of their names.
func (q *whoQuery) candidates(s *search) (roles, users []candidate) {
	var nodes []model.NodeID
	ofNode := make([]*scopes, len(q.nodes))
	for id, assigned := range q.assigned {
		if !assigned.Empty() {
			if nodes = append(nodes, model.NodeID(id)); !assigned.SubsetOf(q.nodes[id].Allowed) {
				assigned = assigned.Intersect(q.nodes[id].Allowed)
			}
			ofNode[id] = q.scopesOf(assigned)
		}
	}
	slices.SortFunc(nodes, func(a, b model.NodeID) int { return cmp.Compare(q.Nodes[a].Name, q.Nodes[b].Name) })
	q.findScopes(s)
	holders := q.holdersOf(nodes)
	roles, users = make([]candidate, len(nodes)), make([]candidate, len(holders))
	for i, id := range nodes {
		roles[i] = q.orSometimes(candidate{scopes: ofNode[id], id: int32(id)})
	}
	for i, id := range holders {
		users[i] = q.orSometimes(candidate{scopes: q.scopesOfUser(id, ofNode), id: int32(id), user: true})
	}
	q.findScopes(s)
	return roles, users
}

// scopesOfUser makes no set for a user whose other roles add nothing to the one that is nearest to the target, as for most.
func (q *whoQuery) scopesOfUser(id model.UserID, ofNode []*scopes) *scopes {
	u := &q.Users[id]
	roles := withoutConditional(u, q.usable(id))
	var nearest *scopes
	for _, role := range roles {
		if s := ofNode[role]; s != nil && (nearest == nil || s.entry < nearest.entry) {
			nearest = s
		}
	}
	if nearest == nil || len(u.Held) == 1 {
		return nearest
	}
	adds := func(role model.NodeID) bool {
		s := ofNode[role]
		return s != nil && s != nearest && (!s.reached.SubsetOf(nearest.reached) || !s.touched.SubsetOf(nearest.touched))
	}
	takes := func(role model.NodeID) bool {
		return ofNode[role] != nearest && q.withheldBy(role).Intersects(nearest.allowed)
	}
	if !slices.ContainsFunc(roles, adds) && (!u.Concurrent || !slices.ContainsFunc(u.Held, takes)) {
		return nearest
	}
	return q.scopesOf(q.granted(id, roles, func(role model.NodeID) OperationSet { return q.assigned[role].Intersect(q.allowedTo(role)) }))
}

func (q *whoQuery) orSometimes(w candidate) candidate {
	if w.scopes == nil && q.anyIf {
		h, _ := q.principal(q.subject(&w))
		w.scopes, w.sometimes = q.scopesOf(q.sometimes(h, q.leading)), true
	}
	return w
}

// nearest returns the one of some operations that has the shortest path to the target.
func (q *whoQuery) nearest(ops OperationSet, s *search) model.OperationID {
	best := ops.first()
	for op := range ops.All() { // the search numbered the target's own first, in their order
		if s.position[op] < s.position[best] {
			best = op
		}
	}
	return best
}

// reachers returns the rows, without their evidence, of the candidates that reach the target, and those candidates. It adds the others to blocked.
func (q *whoQuery) reachers(candidates []candidate, blocked *[]Denied, s *search) (rows []Reacher, reaching []candidate) {
	reaching = candidates[:0]
	for _, w := range candidates {
		if w.scopes != nil {
			reaching = append(reaching, w)
			continue
		}
		held := []model.NodeID{model.NodeID(w.id)}
		if w.user {
			held = q.Users[w.id].Held
		}
		assigned := unionOf(held, func(id model.NodeID) OperationSet { return q.assigned[id] })
		*blocked = append(*blocked, Denied{Subject: q.subject(&w), Operation: q.Operations[q.nearest(assigned, s)].Name})
	}
	rows = make([]Reacher, len(reaching))
	for i := range reaching {
		w, row := &reaching[i], &rows[i]
		row.Name, row.Access, row.Scope, row.IndirectScope = q.subject(w).Name, w.scopes.access, w.scopes.types, w.scopes.furtherTypes
		if w.sometimes {
			h, _ := q.principal(q.subject(w))
			row.If, row.When = q.shownInWords(h, q.steps[w.scopes.entry].op)
		}
	}
	return rows, reaching
}

// addEvidence fills in a reacher's path and grant.
func (q *whoQuery) addEvidence(row *Reacher, w *candidate) {
	entry := q.steps[w.scopes.entry].op
	key := roleEntry{model.NodeID(w.id), entry}
	if w.sometimes {
		h, _ := q.principal(q.subject(w))
		key.role = q.grantor(h, entry)
	} else if w.user {
		usable := q.usable(model.UserID(w.id))
		// One of them allows it, so the last need not be asked.
		key.role = usable[len(usable)-1]
		if i := slices.IndexFunc(usable[:len(usable)-1], func(id model.NodeID) bool { return q.assigned[id].Has(entry) && q.allowedTo(id).Has(entry) }); i >= 0 {
			key.role = usable[i]
		}
	}
	grant := q.grants[key]
	if grant == nil {
		grant = new(q.derivation(key.role, Assigns, entry).shortened())
		q.grants[key] = grant
	}
	if w.scopes.path == nil {
		w.scopes.path = q.pathFrom(w.scopes.entry)
	}
	row.Path, row.Grant = w.scopes.path, *grant
}

// pathFrom names the operations from a position in steps to the target.
func (q *whoQuery) pathFrom(start int32) []string {
	if q.paths[start] == nil {
		q.paths[start] = q.graph.pathNames(appendPath(make([]model.OperationID, 0, 16), q.steps, start))
	}
	return q.paths[start]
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
