package golang

import (
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/classes"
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
	all, used := make([]int, len(p.Classes)), make([][]*method, len(p.Classes))
	positions := map[*classes.Class]int{}
	for i, c := range p.Classes {
		all[i], positions[c.Class] = i, i
		used[i] = slices.DeleteFunc(slices.Clone(c.Exposed), func(m *method) bool { return !p.uses(m) })
	}
	for _, r := range p.Roles {
		candidates := all
		if best == perfect {
			break
		} else if best >= scoreAllowed { // only a class of which the role is allowed something can do better
			candidates = nil
			for _, s := range p.groupByClass(r.Allowed) {
				if i, has := positions[s.Class.Class]; has {
					candidates = append(candidates, i)
				}
			}
			slices.Sort(candidates)
		}
		for _, i := range candidates {
			if score, allowed := demoScore(r, used[i]); len(used[i]) > 0 && score > best {
				best, data.Demo = score, &demo{r, p.Classes[i], used[i][:min(len(used[i]), maxMethods)], allowed}
			}
		}
	}
	for _, user := range p.policy.Users {
		if data.Demo != nil && data.User == "USER" && slices.Contains(user.Held, data.Demo.Role.Role) {
			data.User = user.Name
		}
	}
	return data
}

const scoreAllowed = 8

// demoScore rates a role and some methods as an example. In falling order of weight:
// one is allowed, one is blocked, one is denied, and users can hold the role.
func demoScore(r *role, methods []*method) (score int, allowed *method) {
	for _, m := range methods {
		switch {
		case r.Allowed.Has(m.ID):
			if score |= scoreAllowed; allowed == nil || m.IsAccessor() && !allowed.IsAccessor() {
				allowed = m
			}
		case r.Blocked.Has(m.ID):
			score |= 4 | 2
		default:
			score |= 2
		}
	}
	if r.Level() == model.KindRole {
		score |= 1
	}
	return score, allowed
}
