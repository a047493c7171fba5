package golang

import (
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/model"
)

// demo is a role and the methods of one class to try as that role.
type demo struct {
	Role    *role
	Class   *class
	Methods []*method
	Allowed *method // one that the role may invoke, with a generated body if any has one; or nil
}

// demoData is what the demo and the README are made from.
type demoData struct {
	*component
	Demo *demo // nil if there is nothing to try
	Tool *tool
	User string // who holds the demo's role, or else a placeholder
}

// demo picks the most instructive example: a class of which a role is allowed one method and
// prohibited another.
func (p *component) demo(t *tool) demoData {
	const maxMethods, perfect = 16, 15
	data, best := demoData{component: p, Tool: t, User: "USER"}, -1
	methods, sets := make([][]*method, len(p.Classes)), make([]policy.OperationSet, len(p.Classes))
	for i, c := range p.Classes {
		methods[i] = slices.DeleteFunc(slices.Clone(c.Exposed), func(m *method) bool { return !p.uses(m) })
		sets[i] = setOf(methods[i])
	}
	policy.Each(p.policy, p.Roles, func(r *role) {
		for i := 0; i < len(sets) && best < perfect; i++ {
			if sets[i].Empty() || best >= scoreAllowed && !sets[i].Intersects(r.Allowed) {
				continue
			}
			if score := demoScore(r, sets[i]); score > best {
				best, data.Demo = score, &demo{r, p.Classes[i], methods[i][:min(len(methods[i]), maxMethods)], firstAllowed(r, methods[i])}
			}
		}
	})
	for _, user := range p.policy.Users {
		if data.Demo != nil && data.User == "USER" && slices.Contains(user.Held, data.Demo.Role.Role) {
			data.User = user.Name
		}
	}
	return data
}

// scoreAllowed is the least score of methods of which one is allowed.
const scoreAllowed = 8

// demoScore rates a role and some methods as an example. In falling order of weight:
// one is allowed, one is blocked, one is denied, and users can hold the role.
func demoScore(r *role, methods policy.OperationSet) (score int) {
	denied := methods.Minus(r.Allowed)
	for _, holds := range [...]bool{methods.Intersects(r.Allowed), denied.Intersects(r.Blocked), !denied.Empty(), r.Level() == model.KindRole} {
		if score <<= 1; holds {
			score++
		}
	}
	return score
}

// firstAllowed prefers a method whose body is generated. It returns nil if the role is allowed none.
func firstAllowed(r *role, methods []*method) (allowed *method) {
	for _, m := range methods {
		if r.Allowed.Has(m.ID) && (allowed == nil || m.IsAccessor() && !allowed.IsAccessor()) {
			allowed = m
		}
	}
	return allowed
}

func setOf(methods []*method) policy.OperationSet {
	ids := make([]model.OperationID, len(methods))
	for i, m := range methods {
		ids[i] = m.ID
	}
	return policy.SetOf(ids...)
}
