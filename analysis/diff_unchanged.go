package analysis

import (
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

// This file finds, without the solver, the subjects whose conditions are plainly as they were.
// That is so for most subjects in most changes.

func (c *comparison) sameTerms(p pair, user bool) bool {
	if slices.Contains(p.ids[:], absent) {
		return false
	} else if !user {
		return c.sameNode(model.NodeID(p.ids[olderSide]), model.NodeID(p.ids[newerSide]))
	}
	a, b := &c.sides[olderSide].Users[p.ids[olderSide]], &c.sides[newerSide].Users[p.ids[newerSide]]
	return c.plainlySame([2]*model.ResolvedUser{a, b}) && (len(a.Conditional) == 0 || c.sameValues()) &&
		slices.EqualFunc(a.Held, b.Held, c.sameNode)
}

// haveSameValues reports whether each operation plainly declares the values that it did. What a user's own conditions mean rests on that.
func (c *comparison) haveSameValues() bool {
	older, newer := c.sides[olderSide].Design, c.sides[newerSide].Design
	return sameDeclarations(older, newer) && (c.sameGraph || c.sameIDs && slices.EqualFunc(older.Types, newer.Types, sameButForCalls))
}

// isShared reports that an update has kept a node's resolution, and that it means the same. An update keeps
// it only if the node and its ancestors are unedited, and reach nothing that is rewired.
func (c *comparison) isShared(a, b model.NodeID) bool {
	return c.sides[olderSide].nodes[a] == c.sides[newerSide].nodes[b] && (!c.anyIf || c.sameRoleRules())
}

func (c *comparison) sameNode(a, b model.NodeID) bool {
	if c.isShared(a, b) {
		return true
	}
	same, known := c.sameNodes[[2]model.NodeID{a, b}]
	if known {
		return same
	}
	older, newer := c.sides[olderSide], c.sides[newerSide]
	sameSet := func(x, y OperationSet) bool { return c.operations.move(x).Equal(y) }
	sameClause := func(x, y Clause) bool { return sameSet(x.Operations, y.Operations) && x.If.Equal(y.If) }
	x, y := older.TermsOf(a), newer.TermsOf(b)
	same = (c.sameRoleRules() || !slices.ContainsFunc(y.Grants, testsRoles)) && sameSet(x.Assigned, y.Assigned) && sameSet(x.Blocked, y.Blocked) &&
		slices.EqualFunc(x.Grants, y.Grants, sameClause) && slices.EqualFunc(x.Prohibitions, y.Prohibitions, sameClause) &&
		slices.Equal(older.nodeNames(older.Ancestors(a)), newer.nodeNames(newer.Ancestors(b))) &&
		(c.sameGraph || !newer.nodes[b].mayReach.Operations.Intersects(c.rewired()))
	c.sameNodes[[2]model.NodeID{a, b}] = same
	return same
}

// sameConditionalEntries reports that a node plainly has the conditional entries that it had, with its ancestors'.
func (c *comparison) sameConditionalEntries(p pair) bool {
	older, newer, id := c.sides[olderSide], c.sides[newerSide], p.ids[newerSide]
	return c.sameNodeIDs() && older.nodes[id].mayBlock.Empty() == newer.nodes[id].mayBlock.Empty() && older.ancestry()[id].Equal(newer.ancestry()[id]) &&
		!newer.ancestry()[id].any(func(ancestor model.NodeID) bool {
			return !slices.Equal(older.Nodes[ancestor].Conditional, newer.Nodes[ancestor].Conditional)
		})
}

func testsRoles(c Clause) bool { return condition.TestsRoles(c.If) }

// haveSameRoleRules reports whether the same roles can plainly be active together in both designs.
// A grant that tests roles rests on that.
func (c *comparison) haveSameRoleRules() bool {
	older, newer := c.sides[olderSide], c.sides[newerSide]
	if !older.anyActiveExclusion && !newer.anyActiveExclusion {
		return true
	}
	return older.hasNodesOf(newer) && reflect.DeepEqual(older.Design.Exclusions, newer.Design.Exclusions) &&
		slices.EqualFunc(older.nodes, newer.nodes, func(a, b *node) bool { return a.counts.Equal(b.counts) && a.countsAs.Equal(b.countsAs) })
}

// haveSameRoleTests reports, of designs with the same nodes, whether a test of a role plainly has the value that it had.
func (c *comparison) haveSameRoleTests() bool {
	return c.sameRoleRules() && slices.EqualFunc(c.sides[olderSide].Design.Roles, c.sides[newerSide].Design.Roles, func(a, b *model.Node) bool {
		return a == b || a.Kind == b.Kind && slices.Equal(a.Parents, b.Parents)
	})
}

// differingTerms returns the only operations whose requests may be decided otherwise for a subject, if that is plain.
func (c *comparison) differingTerms(p pair, user bool) (ops OperationSet, plain bool) {
	if !c.hasPlainTerms(p, user) {
		return ops, false
	} else if !user {
		return c.differingTermsOf(model.NodeID(p.ids[newerSide])), true
	}
	return unionOf(c.sides[newerSide].Users[p.ids[newerSide]].Held, c.differingTermsOf), true
}

// hasPlainTerms reports whether a subject's terms are those of the same nodes on both sides.
func (c *comparison) hasPlainTerms(p pair, user bool) bool {
	return c.sameIDs && c.sameNodeIDs() && c.keepsRoles(p, user) && (!user || len(c.sides[newerSide].Users[p.ids[newerSide]].Conditional) == 0 || c.sameValues())
}

func (c *comparison) differingTermsOf(id model.NodeID) OperationSet {
	ops, known := c.differingOfNodes[id]
	if known {
		return ops
	}
	older, newer := c.sides[olderSide], c.sides[newerSide]
	a, b := older.nodes[id], newer.nodes[id]
	parts := []OperationSet{inOneOnly(a.Assigned, b.Assigned), inOneOnly(a.Blocked, b.Blocked)}
	if !c.sameRoleTests() {
		parts = append(parts, a.intricate, b.intricate)
	}
	for ancestor := range older.ancestry()[id].Union(newer.ancestry()[id]).All() {
		for _, kind := range [...]func(*node) ([]Clause, OperationSet){grantsOfNode, prohibitionsOfNode} {
			x, _ := kind(older.nodes[ancestor])
			y, _ := kind(newer.nodes[ancestor])
			if !older.ancestry()[id].Has(ancestor) || !newer.ancestry()[id].Has(ancestor) ||
				!slices.EqualFunc(x, y, func(x, y Clause) bool { return x.If == y.If || x.If.Equal(y.If) }) {
				parts = append(parts, operationsOf(x), operationsOf(y))
				continue
			}
			for i := range x {
				if !x[i].Operations.Equal(y[i].Operations) {
					parts = append(parts, inOneOnly(x[i].Operations, y[i].Operations))
				}
			}
		}
	}
	c.differingOfNodes[id] = unionOf(parts, itself)
	return c.differingOfNodes[id]
}

// findRewired returns the operations of the newer design that are new, or call, read or write something else than they did.
func (c *comparison) findRewired() (rewired OperationSet) {
	older, newer := c.sides[olderSide], c.sides[newerSide]
	if c.sameIDs {
		if rewired = newer.rewiredSince(older); c.anyIf {
			rewired = rewired.Union(newer.respelledSince(older))
		}
		return rewired
	}
	effects := func(r *Result, id model.OperationID) (calls OperationSet, data [2]FieldSet) {
		op := &r.Operations[id]
		fields := func(access model.Access) FieldSet { return SetOf(r.Touched(access)...) }
		return r.calleesOf(op), [2]FieldSet{unionOf(op.Reads, fields), unionOf(op.Writes, fields)}
	}
	for i := range newer.Operations {
		op := model.OperationID(i)
		if was := c.counterpart(newerSide, op); was != absent {
			oldCalls, oldData := effects(older, was)
			calls, data := effects(newer, op)
			if sameObjects(older.Operations[was].Method, newer.Operations[op].Method) && c.operations.move(oldCalls).Equal(calls) && c.fields.move(oldData[0]).Equal(data[0]) && c.fields.move(oldData[1]).Equal(data[1]) {
				continue
			}
		}
		rewired.push(op)
	}
	return rewired
}
