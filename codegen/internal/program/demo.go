package program

import (
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/model"
)

// Demo is a call that shows the mechanism at work.
type Demo struct {
	Method *classes.Method
	// Roles try it in turn: one that is denied, then one that is allowed. The
	// first is the empty name, for no role, where every role is allowed.
	Roles []string
	// If the method is a setter whose effect can be seen, Reader is allowed Getter.
	Getter *classes.Method
	Reader string
}

// findDemo picks the most instructive call: ideally a setter that one role is
// denied and another allowed, and whose effect a getter shows.
func (p *Program) findDemo() (best *Demo) {
	bestScore := -1
	roles := filter(p.Roles, canBeHeld)
	for _, m := range p.Calls {
		if demo, score := p.demoOf(m, roles); score > bestScore {
			best, bestScore = demo, score
		}
	}
	return best
}

func (p *Program) demoOf(m *classes.Method, roles []*Role) (demo *Demo, score int) {
	demo = &Demo{Method: m, Roles: []string{""}}
	if denied := first(roles, func(r *Role) bool { return !r.offers(m) }); denied != nil {
		demo.Roles[0], score = denied.Name, 1
	}
	if allowed := first(p.Allowing(m), canBeHeld); allowed != nil {
		demo.Roles, score = append(demo.Roles, allowed.Name), score+4
	}
	if m.Sets == nil || m.Sets.Type.Kind != classes.Text && m.Sets.Type.Kind != classes.Int {
		return demo, score
	}
	for _, getter := range m.Class.Methods {
		if getter.Gets != m.Sets {
			continue
		}
		if reader := first(p.Allowing(getter), canBeHeld); reader != nil {
			demo.Getter, demo.Reader = getter, reader.Name
			return demo, score + 2
		}
	}
	return demo, score
}

func canBeHeld(r *Role) bool { return r.Level() == model.KindRole }

func first(roles []*Role, wanted func(*Role) bool) *Role {
	if i := slices.IndexFunc(roles, wanted); i >= 0 {
		return roles[i]
	}
	return nil
}
