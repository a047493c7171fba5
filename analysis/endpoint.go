package analysis

import (
	"context"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// EndpointAccess says in one word who may call an endpoint.
type EndpointAccess string

// The kinds of access.
const (
	AccessPublic        EndpointAccess = "public"
	AccessAuthenticated EndpointAccess = "authenticated" // any signed-in caller, if only for their own objects
	AccessRestricted    EndpointAccess = "restricted"    // a role is needed
	AccessNobody        EndpointAccess = "nobody"
	AccessUnknown       EndpointAccess = "unknown" // it rests on a guard that is not understood
)

// Endpoint is an endpoint with its callers and data worked out. It must not be changed.
type Endpoint struct {
	Declared *model.Endpoint
	Name     string
	Route    model.Route
	Access   EndpointAccess
	// Guards are those declared, in force or not, with the design's meanings applied.
	Guards []*model.Guard
	// ByAssignment says that it is not public and has no guard for every request, and so
	// is for whoever is allowed its handler.
	ByAssignment bool
	// Handler is valid only if the endpoint declares one.
	Handler model.OperationID

	EndpointData
	// Guessed is what it touches only along calls that are guesses.
	Guessed EndpointData

	// Conditions limit the requests of some of the roles that pass its guards.
	Conditions []EndpointCondition

	checks []check  // the guards in force
	words  []string // of its name
	action action
	// Whether one of Conditions tests the caller's id, and whether one tests the object.
	tiedByCondition, limitedToObjects bool
}

// EndpointData is what an endpoint touches.
type EndpointData struct{ Reads, Writes, Returns FieldSet }

// check is a guard in force, with the nodes whose holders pass it.
type check struct {
	*model.Guard
	admits  model.Admits
	passing Set[model.NodeID]
}

// Endpoints returns the design's endpoints, in its order.
func (r *Result) Endpoints() []*Endpoint { return r.endpoints() }

// Endpoint finds an endpoint by name, or returns nil.
func (r *Result) Endpoint(name string) *Endpoint {
	all := r.endpoints()
	if i := slices.IndexFunc(all, func(e *Endpoint) bool { return e.Name == name }); i >= 0 {
		return all[i]
	}
	return nil
}

// handlers returns the operations that serve endpoints.
func (r *Result) handlers() OperationSet {
	var ids []model.OperationID
	for _, e := range r.endpoints() {
		if e.Declared.Handler != "" {
			ids = append(ids, r.Callees(model.Call{Operation: e.Handler, Subtypes: true})...) // as an assignment covers them
		}
	}
	return SetOf(ids...)
}

func (r *Result) resolveEndpoints() []*Endpoint {
	endpoints := make([]*Endpoint, len(r.Design.Endpoints))
	if len(endpoints) == 0 {
		return endpoints
	}
	meanings := map[string]*model.GuardMeaning{}
	for _, m := range r.Design.Guards {
		meanings[m.Name] = m
	}
	untraced := make([]OperationSet, len(endpoints))
	for i, declared := range r.Design.Endpoints {
		e := &Endpoint{Declared: declared, Name: declared.Name, Route: declared.Route()}
		if declared.Handler != "" {
			ref := model.ParseReference(declared.Handler)
			t, _ := r.Type(ref.Type) // resolving has checked both names
			if e.Handler, _ = r.Operation(t, ref.Member); !declared.Traced {
				untraced[i] = SetOf(e.Handler)
			}
		}
		for _, g := range declared.Guards {
			e.Guards = append(e.Guards, meanings[g.Name].Apply(g)...)
		}
		e.EndpointData = r.listedData(declared.Reads, declared.Writes, declared.Returns)
		if guessed := declared.Guessed; guessed != nil {
			e.Guessed = r.listedData(guessed.Reads, guessed.Writes, guessed.Returns)
		}
		e.words = e.splitName()
		r.resolveGuards(e)
		r.resolveConditions(e)
		endpoints[i] = e
	}
	for i, reach := range r.graph.reach(context.Background(), untraced) {
		e := endpoints[i]
		e.Reads, e.Writes = e.Reads.Union(reach.Reads), e.Writes.Union(reach.Writes)
		e.Guessed = EndpointData{e.Guessed.Reads.Minus(e.Reads), e.Guessed.Writes.Minus(e.Writes), e.Guessed.Returns.Minus(e.Returns)}
		e.action = e.namedAction()
	}
	return endpoints
}

func (r *Result) listedData(reads, writes, returns []string) EndpointData {
	fields := func(references []string) FieldSet {
		ids := make([]model.FieldID, len(references))
		for i, text := range references {
			ref := model.ParseReference(text)
			t, _ := r.Type(ref.Type) // resolving has checked both names
			ids[i], _ = r.Field(t, ref.Member)
		}
		return SetOf(ids...)
	}
	return EndpointData{fields(reads), fields(writes), fields(returns)}
}

func (r *Result) resolveGuards(e *Endpoint) {
	guarded := false
	for _, g := range e.Guards {
		if g.NotInForce != "" {
			continue
		}
		guarded = guarded || g.When == ""
		if c := r.checkOf(g); c.admits != model.AdmitsAnybody {
			e.checks = append(e.checks, c)
		}
	}
	if e.ByAssignment = !guarded && !e.Declared.Public; e.ByAssignment {
		if c := r.assignmentCheck(e); c.admits != model.AdmitsAnybody {
			e.checks = append(e.checks, c)
		}
	}
	asks := func(admits model.Admits) bool {
		return slices.ContainsFunc(e.checks, func(c check) bool { return c.admits == admits && c.When == "" })
	}
	switch {
	case asks(model.AdmitsNobody):
		e.Access = AccessNobody
	case asks(model.AdmitsRoles):
		e.Access = AccessRestricted
	case asks(model.AdmitsUnknown):
		e.Access = AccessUnknown
	case asks(model.AdmitsSignedIn) || asks(model.AdmitsOwner):
		e.Access = AccessAuthenticated
	default:
		e.Access = AccessPublic
	}
}

func (r *Result) checkOf(g *model.Guard) check {
	var named []model.NodeID
	for _, name := range g.Roles {
		id, _ := r.Node(name) // resolving has checked it
		named = append(named, id)
	}
	slices.Sort(named)
	named = slices.Compact(named)
	if slices.ContainsFunc(named, r.anybodyHolds) {
		return check{Guard: g, admits: model.AdmitsAnybody}
	}
	return check{g, g.Admitted(), SetOf(r.Descendants(named...)...)}
}

// anybodyHolds reports whether a node is public, or the ancestor of one that is.
func (r *Result) anybodyHolds(id model.NodeID) bool {
	return slices.ContainsFunc(r.Descendants(id), func(below model.NodeID) bool { return r.Nodes[below].Public })
}

// assignmentCheck stands for the design's own assignments of an endpoint's handler.
func (r *Result) assignmentCheck(e *Endpoint) check {
	c := check{Guard: &model.Guard{}, admits: model.AdmitsNobody}
	allowed := func(id model.NodeID) bool { return e.Declared.Handler != "" && r.possibleFor(id).Has(e.Handler) }
	for i, n := range r.Nodes {
		if id := model.NodeID(i); allowed(id) && n.Public && r.exposedTo(id).Has(e.Handler) {
			return check{Guard: c.Guard, admits: model.AdmitsAnybody}
		} else if allowed(id) {
			c.admits = model.AdmitsRoles
			if c.passing.push(id); !slices.ContainsFunc(n.ParentIDs, allowed) {
				c.Roles = append(c.Roles, n.Name)
			}
		}
	}
	return c
}

// Verdict says whether a caller gets through to an endpoint's handler.
type Verdict int

// The verdicts, from the strictest.
const (
	Refused Verdict = iota
	// Depends says that it rests on what the design does not hold: whose object it is,
	// which branch the request takes, the values that a condition tests, or a guard that is not understood.
	Depends
	Admitted
)

// MayCall says whether a caller with some active roles may call an endpoint. A caller
// who is not signed in has no roles. Unless the endpoint is public, a role that blocks
// the handler refuses the call.
func (r *Result) MayCall(e *Endpoint, signedIn bool, active ...model.NodeID) Verdict {
	if e.Access != AccessPublic && slices.ContainsFunc(active, func(id model.NodeID) bool { return r.blocks(id, e) }) {
		return Refused
	}
	verdict := e.verdictOfGuards(signedIn, active...)
	if r.restsOnConditions(e, active...) {
		return min(verdict, Depends)
	}
	return verdict
}

func (e *Endpoint) verdictOfGuards(signedIn bool, active ...model.NodeID) Verdict {
	verdict := Admitted
	for _, c := range e.checks {
		if verdict = min(verdict, c.verdict(signedIn, active)); verdict == Refused {
			break
		}
	}
	return verdict
}

func (c check) verdict(signedIn bool, active []model.NodeID) Verdict {
	switch {
	case c.admits != model.AdmitsNobody && slices.ContainsFunc(active, c.passing.Has), c.admits == model.AdmitsSignedIn && signedIn:
		return Admitted
	case c.When != "", c.admits == model.AdmitsUnknown, c.admits == model.AdmitsOwner && signedIn:
		return Depends
	}
	return Refused
}

func (r *Result) blocks(id model.NodeID, e *Endpoint) bool {
	return e.Declared.Handler != "" && r.nodes[id].Blocked.Has(e.Handler)
}

// Callers returns the nodes that may call an endpoint with no other role, and those for which it depends.
func (r *Result) Callers(e *Endpoint) (admitted, depending []model.NodeID) {
	for i := range r.Nodes {
		switch id := model.NodeID(i); r.MayCall(e, !r.Nodes[id].Public, id) {
		case Admitted:
			admitted = append(admitted, id)
		case Depends:
			depending = append(depending, id)
		case Refused:
		}
	}
	return admitted, depending
}
