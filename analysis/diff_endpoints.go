package analysis

import (
	"cmp"
	"context"
	"slices"

	httproute "github.com/rolewright/rolewright/internal/route"
	"github.com/rolewright/rolewright/internal/text/urlpath"
	"github.com/rolewright/rolewright/model"
)

// EndpointChange is how one endpoint's callers and data differ between two designs.
type EndpointChange struct {
	Name    string `json:"endpoint"` // in the newer design, unless it is removed
	Method  string `json:"method"`
	Path    string `json:"path"`
	Was     string `json:"was,omitempty"` // its former name, if it has moved
	Added   bool   `json:"added"`
	Removed bool   `json:"removed"`
	// Before and After are its access. One is empty if it is in only one design.
	Before EndpointAccess `json:"before,omitempty"`
	After  EndpointAccess `json:"after,omitempty"`
	// Guards are the [Endpoint.Requirements]. Reads, Writes and Returns list stored and sensitive attributes.
	Guards  Delta `json:"guards"`
	Reads   Delta `json:"reads"`
	Writes  Delta `json:"writes"`
	Returns Delta `json:"returns"`
	// Gains says, a sentence each, how it permits more than before. If it is empty, it permits no more.
	Gains  []string `json:"gains"`
	Source string   `json:"source,omitempty"`
}

// Widens reports whether the endpoint permits more than before.
func (c EndpointChange) Widens() bool { return len(c.Gains) > 0 }

// DiffEndpoints is [Diff] for the endpoints alone.
func DiffEndpoints(older, newer *Result) *Difference {
	return &Difference{Endpoints: newEndpointComparison(context.Background(), older, newer, false).changes()}
}

func (c *endpointComparison) changes() (changes []EndpointChange) {
	for _, pair := range c.pairs {
		if change, differs := c.change(pair[olderSide], pair[newerSide]); differs {
			changes = append(changes, change)
		}
	}
	slices.SortStableFunc(changes, func(a, b EndpointChange) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Name, b.Name)) })
	return changes
}

// pairEndpoints matches endpoints by name; the rest by the shape of their routes, so that
// a renamed parameter changes nothing; and the rest of those by their handlers. One that
// is left is compared with the other side's route for any method, which serves its requests there.
func pairEndpoints(before, after *Result) (pairs [][2]*Endpoint) {
	if len(before.Design.Endpoints)+len(after.Design.Endpoints) == 0 {
		return nil
	}
	older, newer := before.endpoints(), after.endpoints()
	forAny := [2]map[string]*Endpoint{{}, {}}
	for side, endpoints := range [...][]*Endpoint{older, newer} {
		for _, e := range endpoints {
			if e.Route.Method == model.AnyMethod {
				forAny[side][urlpath.Shape(e.Route.Path)] = e
			}
		}
	}
	shape := func(e *Endpoint) string { return e.Route.Method + " " + urlpath.Shape(e.Route.Path) }
	for _, key := range []func(*Endpoint) string{
		func(e *Endpoint) string { return e.Name },
		func(e *Endpoint) string { return shape(e) + "\n" + e.Declared.Handler },
		shape,
		func(e *Endpoint) string { return e.Route.Method + " " + cmp.Or(e.Declared.Handler, e.Name) },
	} {
		waiting, paired := map[string][]*Endpoint{}, map[*Endpoint]bool{}
		for _, e := range older {
			waiting[key(e)] = append(waiting[key(e)], e)
		}
		for _, e := range newer {
			if k := key(e); len(waiting[k]) > 0 {
				pairs, paired[e], paired[waiting[k][0]] = append(pairs, [2]*Endpoint{waiting[k][0], e}), true, true
				waiting[k] = waiting[k][1:]
			}
		}
		isPaired := func(e *Endpoint) bool { return paired[e] }
		older, newer = slices.DeleteFunc(slices.Clone(older), isPaired), slices.DeleteFunc(slices.Clone(newer), isPaired)
	}
	serving := func(side int, e *Endpoint) *Endpoint {
		if other := forAny[side][urlpath.Shape(e.Route.Path)]; other != nil && (side == newerSide || other.Declared.Handler == e.Declared.Handler) {
			return other
		}
		return nil
	}
	widened := map[*Endpoint]bool{}
	for _, e := range older {
		now := serving(newerSide, e)
		pairs, widened[now] = append(pairs, [2]*Endpoint{e, now}), now != nil && now.Declared.Handler == e.Declared.Handler
	}
	for _, e := range newer {
		if !widened[e] {
			pairs = append(pairs, [2]*Endpoint{serving(olderSide, e), e})
		}
	}
	return pairs
}

type endpointComparison struct {
	ctx          context.Context // once it ends, the changes are incomplete
	older, newer *Result
	// whole says that all access is compared, so that a new endpoint is a gain however well it is guarded.
	whole  bool
	pairs  [][2]*Endpoint
	paired map[[2]*Endpoint]bool

	// These are filled in only if routes differ; see diff_routes.go.
	routes    httproute.Comparison
	positions [2]map[*Endpoint]int
	routings  [2]map[*Endpoint]*routing
}

func newEndpointComparison(ctx context.Context, older, newer *Result, whole bool) *endpointComparison {
	c := &endpointComparison{
		ctx: ctx, older: older, newer: newer, whole: whole, pairs: pairEndpoints(older, newer),
		paired: map[[2]*Endpoint]bool{}, routings: [2]map[*Endpoint]*routing{{}, {}},
	}
	for _, pair := range c.pairs {
		c.paired[pair] = true
	}
	return c
}

// change compares an endpoint's two sides, of which one may be nil.
func (c *endpointComparison) change(before, after *Endpoint) (change EndpointChange, differs bool) {
	e := cmp.Or(after, before)
	change = EndpointChange{
		Name: e.Name, Method: e.Route.Method, Path: e.Route.Path, Added: before == nil, Removed: after == nil,
		Gains: []string{}, Source: c.newer.sourceOf(after),
	}
	was, now := cmp.Or(before, &Endpoint{}), cmp.Or(after, &Endpoint{})
	change.Before, change.After = was.Access, now.Access
	change.Guards = namesDelta(was.Requirements(), now.Requirements())
	data := func(pick func(EndpointData) FieldSet) Delta {
		return c.dataDelta(pick(was.EndpointData), pick(was.Guessed), pick(now.EndpointData), pick(now.Guessed))
	}
	change.Reads = data(func(d EndpointData) FieldSet { return d.Reads })
	change.Writes = data(func(d EndpointData) FieldSet { return d.Writes })
	change.Returns = data(func(d EndpointData) FieldSet { return d.Returns })
	switch {
	case before == nil:
		change.Gains = append(change.Gains, c.gainsOfNew(after)...)
	case after == nil:
		if place, lost := c.lostSight(before); lost {
			change.Source, change.Gains = place, []string{"Its route is no longer found, though its handler is, and the import has a new gap. It is not known who may call it."}
		}
	default:
		if before.Name != after.Name {
			change.Was = before.Name
		}
		change.Gains = append(change.Gains, slices.Concat(c.gainsOfCallers(before, after), c.gainsOnOthers(before, after), c.gainsOfHandler(before, after))...)
		for i, gained := range [...]Names{change.Writes.Gained, change.Returns.Gained} {
			if !gained.Empty() && after.Access != AccessNobody {
				change.Gains = append(change.Gains, "It now "+[...]string{"writes ", "returns "}[i]+and(gained.Sorted())+".")
			}
		}
	}
	change.Gains = append(change.Gains, c.gainsOfRouting(before, after)...)
	if c.whole && change.Added && !change.Widens() && c.opensMore(after) {
		change.Gains = append(change.Gains, "It is new, and asks for "+after.asks()+".")
	}
	same := change.Guards.empty() && change.Reads.empty() && change.Writes.empty() && change.Returns.empty()
	return change, !same || change.Before != change.After || change.Was != "" || change.Widens()
}

func (c *endpointComparison) gainsOfNew(e *Endpoint) []string {
	if c.tookItsRequests(e) != nil {
		return nil
	}
	switch e.Access {
	case AccessPublic:
		return []string{"It is new, and anybody may call it."}
	case AccessUnknown:
		return []string{"It is new, and it is not known who may call it: it asks for " + e.asks() + "."}
	}
	if found, is := c.newer.survey().weakerThanSiblings(e, true); is {
		return []string{"It is new, and " + found.claim + "."}
	} else if found, is := c.newer.survey().lacksOwnerCheck(e); is {
		return []string{"It is new, and " + found.claim + "."}
	}
	return nil
}

// lostSight reports whether the importer may only have lost sight of an endpoint that seems
// removed: its handler is still there, at the place returned, and the import has a new gap.
func (c *endpointComparison) lostSight(e *Endpoint) (handlerAt string, lost bool) {
	op, known := c.newer.handlerNamed(e.Declared.Handler)
	if !known || e.Access == AccessPublic || c.newer.Gaps() <= c.older.Gaps() {
		return "", false
	}
	return c.newer.Operations[op].Method.Source, true
}

func (c *endpointComparison) gainsOfCallers(before, after *Endpoint) (gains []string) {
	var dropped []string
	for _, old := range before.checks {
		kept := slices.DeleteFunc(slices.Clone(after.checks), func(now check) bool {
			return c.tiesAnother(before, old, now) || !now.implies(old, c.within)
		})
		text := GuardText(old.Guard)
		switch sameText := slices.Contains(after.Requirements(), text); {
		case old.admits != model.AdmitsUnknown && old.recodedAmong(kept):
			gains = append(gains, "The code behind "+old.Name+", which is only known by its name, has changed.")
		case slices.ContainsFunc(kept, func(now check) bool { return old.Assumed || !now.Assumed }):
		case len(kept) > 0:
			gains = append(gains, "The code no longer switches on "+cmp.Or(kept[0].Name, "the guard")+", which asks for "+text+".")
		case sameText && old.admits == model.AdmitsUnknown:
			gains = append(gains, "The code of "+cmp.Or(old.Name, "a guard")+", which is not understood, has changed.")
		case sameText && old.admits == model.AdmitsOwner && !slices.ContainsFunc(after.checks, func(now check) bool { return now.sameTie(old) }):
			gains = append(gains, "It no longer has the owner check "+cmp.Or(old.Name, "that it had")+comparing(old.Guard)+".")
		case sameText:
			gains = append(gains, "More roles now count as "+text+".")
		case !slices.Contains(dropped, text):
			dropped = append(dropped, text)
		}
	}
	switch {
	case dropped != nil && after.Access == AccessPublic && len(after.checks) == 0:
		gains = append(gains, "Anybody may now call it. It asked for "+before.asks()+".")
	case dropped != nil:
		gains = append(gains, "It no longer asks for "+and(dropped)+". It now asks for "+after.asks()+".")
	case after.Access == AccessUnknown && before.Access != AccessUnknown:
		gains = append(gains, "It is no longer known who may call it: it asks for "+after.asks()+".")
	}
	if gains == nil {
		gains = c.gainsOfConditions(before, after)
	}
	if freed := c.unblocked(before, after); freed != nil {
		gains = append(gains, "A prohibition no longer keeps out "+and(freed)+".")
	}
	return slices.Compact(gains)
}

// tiesAnother reports whether an owner check cannot stand in for an old one: it compares another
// attribute that the object still has, or it was there already beside the old one.
func (c *endpointComparison) tiesAnother(before *Endpoint, old, now check) bool {
	if now.admits != model.AdmitsOwner || old.admits != model.AdmitsOwner || now.sameTie(old) {
		return false
	}
	if t, known := c.newer.Type(old.Object); known && now.Object == old.Object && now.Compares != "" {
		if _, stillThere := c.newer.Field(t, old.Compares); stillThere {
			return true
		}
	}
	return slices.ContainsFunc(before.checks, now.sameTie)
}

// sameTie reports whether two checks tie the same thing to the caller. Where the object is not known, only their names tell.
func (c check) sameTie(other check) bool {
	return c.admits == other.admits && c.Object == other.Object && c.Compares == other.Compares && (c.Object != "" || c.Name == other.Name)
}

func comparing(g *model.Guard) string {
	if g.Compares == "" {
		return ""
	}
	return ", which compared " + g.Compares + " with the caller"
}

// recodedAmong reports whether a guard whose meaning was guessed from its name is met only by itself with other code.
func (c check) recodedAmong(kept []check) bool {
	recoded := func(now check) bool { return now.Name == c.Name && now.Digest != "" && now.Digest != c.Digest }
	return c.Digest != "" && len(kept) > 0 && !slices.ContainsFunc(kept, func(now check) bool { return !recoded(now) })
}

// within reports whether all who pass a guard of the newer design by a role passed one of the older.
// A role that is new counts as the roles that it inherits from.
func (c *endpointComparison) within(now, old check) bool {
	passed := func(id model.NodeID) (passed, existed bool) {
		former, existed := c.older.Node(c.newer.Nodes[id].Name)
		return existed && old.passing.Has(former), existed
	}
	for id := range now.passing.All() {
		if did, existed := passed(id); existed && !did {
			return false
		} else if !existed && !slices.ContainsFunc(c.newer.Ancestors(id), func(above model.NodeID) bool { did, _ := passed(above); return did }) {
			return false
		}
	}
	return true
}

// unblocked names the roles whose prohibitions refused their holders, and no longer do. Such
// a role need not pass the guards: its holder may have another that does.
func (c *endpointComparison) unblocked(before, after *Endpoint) (names []string) {
	if before.Access == AccessPublic || after.Access == AccessNobody {
		return nil
	}
	for id, n := range c.older.Nodes {
		was := model.NodeID(id)
		now, exists := c.newer.Node(n.Name)
		// An outside user may go on naming what is no longer a role.
		ignored := c.newer.Design.OutsideUsers && c.older.isRole(was) && c.newer.roleNamed(n.Name) == absent
		if exists && c.older.blocks(was, before) && !c.newer.blocks(now, after) ||
			ignored && before.Declared.Handler != "" && c.older.withheldBy(was).Has(before.Handler) {
			names = append(names, n.Name)
		}
	}
	return names
}
