package analysis

import (
	"cmp"
	"context"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// ConditionalGrant is an operation that is allowed for some requests only, and so is not in the
// allowed set. With If, enforcers decide it. Without, it comes from a grant with `when`: reports
// show it, and exports deny it.
type ConditionalGrant struct {
	Operation string `json:"operation"`
	When      string `json:"when"` // the condition in words
	Node      string `json:"node"` // that has the grant
	// If is the whole condition in CEL, with what prohibitions and a user's conditional roles add.
	If string `json:"if,omitempty"`
}

// hasWhen reports whether an entry is a grant whose condition is only text. This file is about those.
func hasWhen(entry *model.Conditional) bool { return entry.If == "" }

func (r *Result) coveredByWhen(entry *model.Conditional) OperationSet {
	if !hasWhen(entry) {
		return OperationSet{}
	}
	return r.coveredPublic(entry.Grant)
}

// resolveConditionals works out each node's conditional operations and what they lead to.
func (r *Result) resolveConditionals(ctx context.Context, e edit) {
	r.anyConditional = slices.ContainsFunc(r.Design.Roles, func(n *model.Node) bool { return slices.ContainsFunc(n.Conditional, hasWhen) })
	if !r.anyConditional && (e.earlier == nil || !e.earlier.anyConditional) {
		return
	}
	var changed []*node
	var sets []OperationSet
	for _, id := range r.Order {
		own := unionOf(r.Nodes[id].Conditional, r.coveredByWhen)
		inherited := unionOf(r.Nodes[id].ParentIDs, r.conditionalOn)
		set := own.Union(inherited).Minus(r.nodes[id].Blocked)
		if !set.Equal(r.nodes[id].conditional) || r.nodes[id].conditionalReach.Intersects(e.rewired) {
			n := r.writable(id, e)
			n.conditional, changed, sets = set, append(changed, n), append(sets, set)
		}
	}
	for i, reach := range r.graph.reach(ctx, sets) {
		changed[i].conditionalReach = reach.Operations
	}
}

func (r *Result) conditionalOn(id model.NodeID) OperationSet { return r.nodes[id].conditional }

// openConditionally returns the operations that a principal's role has by a conditional
// grant and that no prohibition takes back. Under concurrent activation, the
// prohibitions of all the roles held count.
func (r *Result) openConditionally(p principal, role model.NodeID) OperationSet {
	open := r.nodes[role].conditional
	if p.concurrent {
		for _, held := range outright(p.user) {
			open = open.Minus(r.nodes[held].Blocked)
		}
	}
	return open
}

// eachConditional yields a principal's conditional grants, each with the operations
// that it opens: those that are neither allowed anyway nor blocked.
func (r *Result) eachConditional(p principal, yield func(owner model.NodeID, grant *model.Conditional, ops OperationSet)) {
	open := map[model.NodeID]OperationSet{} // by the node that has the grant
	var owners []model.NodeID
	for _, role := range p.granting {
		ops := r.openConditionally(p, role).Minus(p.Allowed)
		if ops.Empty() {
			continue
		}
		for _, id := range r.Ancestors(role) {
			if len(r.Nodes[id].Conditional) == 0 {
				continue
			}
			if open[id].Empty() {
				owners = append(owners, id)
			}
			open[id] = open[id].Union(ops)
		}
	}
	for _, id := range owners {
		for _, grant := range r.Nodes[id].Conditional {
			if ops := r.coveredByWhen(grant).Intersect(open[id]); !ops.Empty() {
				yield(id, grant, ops)
			}
		}
	}
}

// conditionals lists what a principal has of some operations under a condition, of either kind.
func (r *Result) conditionals(p principal, among OperationSet) []ConditionalGrant {
	grants := []ConditionalGrant{}
	r.eachConditional(p, func(owner model.NodeID, grant *model.Conditional, ops OperationSet) {
		for op := range ops.Intersect(among).All() {
			grants = append(grants, ConditionalGrant{Operation: r.Operations[op].Name, When: grant.When, Node: r.Nodes[owner].Name})
		}
	})
	for op := range r.sometimes(p, among).All() {
		grants = append(grants, r.allowedIf(p, op))
	}
	slices.SortStableFunc(grants, func(a, b ConditionalGrant) int {
		return cmp.Or(cmp.Compare(a.Operation, b.Operation), cmp.Compare(a.When, b.When))
	})
	return grants
}

// byCondition returns the operations that a principal has under each condition.
func (r *Result) byCondition(p principal) map[string]OperationSet {
	sets := map[string]OperationSet{}
	r.eachConditional(p, func(_ model.NodeID, grant *model.Conditional, ops OperationSet) {
		sets[grant.When] = sets[grant.When].Union(ops)
	})
	return sets
}

func (r *Result) conditionalsOfUser(user model.UserID) map[string]OperationSet {
	if !slices.ContainsFunc(r.Users[user].Held, func(role model.NodeID) bool { return !r.nodes[role].conditional.Empty() }) {
		return nil
	}
	return r.byCondition(r.userPrincipal(user))
}

// conditionalDerivation returns the conditional grant, of a node or an ancestor, by
// which one of the open operations leads to a target.
func (r *Result) conditionalDerivation(id model.NodeID, open, targets OperationSet) (Derivation, bool) {
	path := r.graph.shortestPath(open, targets.Intersect(r.nodes[id].conditionalReach))
	if path == nil {
		return Derivation{}, false
	}
	var found Derivation
	has := func(id model.NodeID) bool { return r.nodes[id].conditional.Has(path[0]) }
	r.chains(id, 1, has, func(owner model.NodeID, chain func() []string) bool {
		n := r.Nodes[owner]
		for _, c := range n.Conditional {
			if r.coveredByWhen(c).Has(path[0]) {
				found = Derivation{
					Effect: GrantsConditionally, Node: n.Name, Selector: c.Grant, When: c.When,
					Chain: chain(), Path: r.graph.pathNames(path), Source: n.Sources[c.Grant],
				}
				return false
			}
		}
		return true
	})
	return found, true
}

// asConditional marks a finding that rests on a conditional grant. No export allows such
// a grant, so it is a warning; and it has a key of its own, so that it is new if it becomes an error.
func asConditional(f Finding) Finding {
	f.Severity, f.Entry = Warning, "conditional: "+f.Entry
	return f
}

// conditionsAside ends a sentence that denies any access, and says so if a conditional grant gives some.
func conditionsAside(granted bool) string {
	if granted {
		return ", except under a condition."
	}
	return "."
}

// removeConditionals offers to remove each conditional grant among a finding's first derivations.
func removeConditionals(derivations []Derivation) (fixes []Fix) {
	for _, g := range derivations[:min(len(derivations), shown)] {
		if g.Effect == GrantsConditionally {
			fixes = append(fixes, removeConditional(g.Node, &model.Conditional{Grant: g.Selector, If: g.If}))
		}
	}
	return fixes
}
