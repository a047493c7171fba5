package analysis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// anyRole stands for the roles of a user whom the design does not list.
const anyRole = "any that a request names"

// roleNamed returns the role that a request activates by a name, or [absent]: a user class or type is none.
func (r *Result) roleNamed(name string) model.NodeID {
	if id, known := r.Node(name); known && r.isRole(id) {
		return id
	}
	return absent
}

// addUnlisting marks the removal of a user as a gain, if they may do more as an outside user.
func (c *comparison) addUnlisting(change *Change, p pair) {
	if p.ids[newerSide] != absent || !c.sides[newerSide].Design.OutsideUsers {
		return
	}
	user := model.UserID(p.ids[olderSide])
	roles := c.sides[olderSide].Users[user].Prohibited
	if len(roles) == 0 {
		roles = textIf(c.mayGainUnlisted(user), anyRole)
	}
	change.addDetail(permits("outside-role", c.textDelta((&conditionalTexts{newerSide: roles}).side)))
}

// mayGainUnlisted reports whether a user of the older design may do more in the newer, where a request
// chooses their roles and gives their attributes. It says no only where that is plain.
func (c *comparison) mayGainUnlisted(user model.UserID) bool {
	older, newer := c.sides[olderSide], c.sides[newerSide]
	u := &older.Users[user]
	var always OperationSet
	together := (u.Concurrent || len(u.Held) < 2) && older.activeViolation(u.Held...) == nil
	if together {
		always = c.operations.move(older.granted(user, u.Held, older.allowedTo))
	}
	for id, role := range newer.Nodes {
		more := newer.nodes[id].possible.Minus(always)
		if !newer.isRole(model.NodeID(id)) || more.Empty() {
			continue
		}
		// A role that the user held gives no more, unless an attribute or another role had a say.
		held, known := older.Node(role.Name)
		if !known || !together || !slices.Contains(outright(u), held) || len(u.Attributes) > 0 || more.Intersects(newer.nodes[id].intricate) ||
			slices.ContainsFunc(u.Held, func(other model.NodeID) bool {
				return other != held && c.operations.move(older.withheldBy(other)).Intersects(more)
			}) {
			return true
		}
	}
	return false
}

// outsideChanges compares what holds for users whom the design does not list. They may bring any roles
// together, so an exclusion or a prohibition matters to them even where no listed user meets it.
func (c *comparison) outsideChanges() []PartChange {
	on := [2]bool{c.sides[olderSide].Design.OutsideUsers, c.sides[newerSide].Design.OutsideUsers}
	change := Change{Name: "outside_users", Added: !on[olderSide], Removed: !on[newerSide]}
	change.addDetail(permits("outside-role", c.textDelta(func(side int) []string { return textIf(on[side], anyRole) })))
	if on[olderSide] && on[newerSide] {
		change.addDetail(permits("outside-role", c.textDelta(c.onlyNameable)))
		limits := [2][]roleLimit{c.sides[olderSide].roleLimits(), c.sides[newerSide].roleLimits()}
		change.addDetail(Detail{
			Kind: "exclusion", Widens: !keepsLimits(olderSide, limits), Narrows: !keepsLimits(newerSide, limits),
			Delta: c.textDelta(func(side int) (texts []string) {
				for _, limit := range limits[side] {
					texts = append(texts, limit.String())
				}
				return texts
			}),
		})
		lifted := conditionalTexts{c.onlyProhibited(olderSide), c.onlyProhibited(newerSide)}
		change.addDetail(Detail{Kind: "prohibition", Delta: c.deltaOfDifferences(lifted), Widens: lifted[olderSide] != nil, Narrows: lifted[newerSide] != nil})
	}
	if len(change.Details) == 0 {
		return nil
	}
	return []PartChange{{"setting", change}}
}

// onlyNameable lists the roles that a request can name on one side only, and that give something
// which the role's own change does not show: it was a user class or type, or it only passes guards.
func (c *comparison) onlyNameable(side int) (names []string) {
	own, other := c.sides[side], c.sides[1-side]
	for i, n := range own.Nodes {
		id := model.NodeID(i)
		if !own.isRole(id) || other.roleNamed(n.Name) != absent {
			continue
		}
		_, known := other.Node(n.Name)
		if invokes := !own.possibleFor(id).Empty(); invokes && known || !invokes && slices.ContainsFunc(own.endpoints(), func(e *Endpoint) bool {
			return !own.blocks(id, e) && (e.Access == AccessAuthenticated || slices.ContainsFunc(e.checks, func(guard check) bool { return guard.passing.Has(id) }))
		}) {
			names = append(names, n.Name)
		}
	}
	return names
}

// roleLimit is an exclusion in terms of the roles that count for each of its members.
type roleLimit struct {
	limit   int
	members map[string][]string
}

func (l roleLimit) String() string {
	var members []string
	for _, roles := range l.members {
		members = append(members, strings.Join(sorted(roles), " or "))
	}
	return fmt.Sprintf("at most %d of %s", l.limit, strings.Join(sorted(members), ", "))
}

// roleLimits returns the exclusions that some roles can break together.
func (r *Result) roleLimits() []roleLimit {
	limits := make([]roleLimit, len(r.Design.Exclusions))
	for i, e := range r.Design.Exclusions {
		limits[i] = roleLimit{e.Limit(), map[string][]string{}}
	}
	for id, n := range r.Nodes {
		for m := range r.nodes[id].counts.All() {
			if member := r.members[m]; r.isRole(model.NodeID(id)) {
				limits[member.exclusion].members[member.name] = append(limits[member.exclusion].members[member.name], quoteInList(n.Name))
			}
		}
	}
	return slices.DeleteFunc(limits, func(l roleLimit) bool { return len(l.members) <= l.limit })
}

// keepsLimits reports whether each limit of one side is plainly in force on the other. A role that
// the other lacks limits nothing there, since a request may still name it.
func keepsLimits(side int, limits [2][]roleLimit) bool {
	return !slices.ContainsFunc(limits[side], func(own roleLimit) bool {
		return !slices.ContainsFunc(limits[1-side], func(other roleLimit) bool {
			for name, roles := range own.members {
				if slices.ContainsFunc(roles, func(role string) bool { return !slices.Contains(other.members[name], role) }) {
					return false
				}
			}
			return other.limit <= own.limit
		})
	})
}

// onlyProhibited lists "T.m, beside ROLE" for what a role takes from other roles on one side, in some
// request in which it does not on the other. Where the other lacks the role, its name takes nothing.
func (c *comparison) onlyProhibited(side int) (texts []string) {
	own, other := c.sides[side], c.sides[1-side]
	var roles []model.NodeID
	for i := range other.Nodes {
		if other.isRole(model.NodeID(i)) {
			roles = append(roles, model.NodeID(i))
		}
	}
	for i, n := range own.Nodes {
		id := model.NodeID(i)
		if !own.isRole(id) {
			continue
		}
		role := other.roleNamed(n.Name)
		for op := range own.nodes[id].withheld.All() {
			same, free := c.counterpart(side, op), always
			if same == absent || role != absent && other.nodes[role].Blocked.Has(same) {
				continue
			} else if role != absent {
				free = cond.Not(other.prohibitionOf(role, same))
			}
			prohibition := own.prohibitionOf(id, op)
			if was := cond.Not(prohibition); !other.prover.Implies(free, was) && slices.ContainsFunc(roles, func(second model.NodeID) bool {
				return second != role && other.possibleFor(second).Has(same) && !other.prover.Implies(cond.And(free, other.accessOf(second, same)), was)
			}) {
				text := own.Operations[op].Name + ", beside " + n.Name
				if !own.nodes[id].Blocked.Has(op) {
					text += "," + ifClause(own.prover.Simplify(prohibition).String())
				}
				texts = append(texts, text)
			}
		}
	}
	return texts
}
