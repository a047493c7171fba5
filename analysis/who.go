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
	brief, err := r.BriefWho(target)
	if err != nil {
		return nil, err
	}
	for i := range brief.Roles {
		brief.query.addEvidence(&brief.Roles[i], &brief.roles[i])
	}
	for i := range brief.Users {
		brief.query.addEvidence(&brief.Users[i], &brief.users[i])
	}
	brief.WithMessages(brief.Blocked)
	return brief.Authorization, nil
}

// BriefAuthorization is an [Authorization] that has all its rows, but whose reachers lack Path and Grant,
// and whose blocked subjects lack Message, until those are asked for. It is not safe for concurrent use.
type BriefAuthorization struct {
	*Authorization
	query        *whoQuery
	roles, users []candidate // behind Roles and Users
}

// BriefWho is [Result.Who] for a caller that shows only some of the rows, and pays for no other's evidence.
func (r *Result) BriefWho(target string) (*BriefAuthorization, error) {
	r, abridged := r.answeringAll(target)
	c, err := r.target(target)
	if err != nil {
		return nil, err
	}
	search := r.graph.newSearch(c.all).exhaust(&r.graph.in)
	defer search.release()
	q := r.newWhoQuery(c, search)
	a := &BriefAuthorization{query: q, Authorization: &Authorization{Target: target, Blocked: []Denied{}, Conditional: []ConditionalReacher{}, Gaps: r.Gaps(), Abridged: abridged}}
	roles, users := q.candidates(search)
	a.Roles, a.roles = q.reachers(roles, &a.Blocked, search)
	a.Users, a.users = q.reachers(users, &a.Blocked, search)
	slices.SortStableFunc(a.Blocked, func(a, b Denied) int { return cmp.Compare(a.Name, b.Name) })
	q.addConditional(a.Authorization)
	a.Endpoints = q.reachingEndpoints()
	return a, nil
}

// WithEvidence fills in Path and Grant of some of the Users, or else of the Roles, and returns those rows.
func (a *BriefAuthorization) WithEvidence(rows []Reacher, users bool) []Reacher {
	candidates := a.roles
	if users {
		candidates = a.users
	}
	for i := range rows {
		if at, found := slices.BinarySearchFunc(candidates, rows[i].Name, func(w candidate, name string) int { return cmp.Compare(a.query.subject(&w).Name, name) }); found {
			a.query.addEvidence(&rows[i], &candidates[at])
		}
	}
	return rows
}

// WithMessages fills in Message of some of the Blocked, and returns those rows.
func (a *BriefAuthorization) WithMessages(rows []Denied) []Denied {
	for i := range rows {
		if e, err := a.query.Why(rows[i].Subject, rows[i].Operation); err == nil {
			rows[i].Message = e.Message
		}
	}
	return rows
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
