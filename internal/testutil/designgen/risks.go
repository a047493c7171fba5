package designgen

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// WithRisks adds to a design of [Random] the keys that the risk rules read: marks,
// escalations, groups and the platform's defaults. It returns the same design.
func WithRisks(d *model.Design, seed uint64) *model.Design {
	ix, err := model.Resolve(d)
	if err != nil {
		panic(err) // a fault of this package
	}
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 2)), d: d, Catalog: ix.Catalog}
	groups := append(slices.Collect(model.Names(d.Users)), "staff")
	for _, t := range d.Types {
		t.Auxiliary = g.oneIn(12)
		for _, a := range t.Attributes {
			a.Sensitive = g.oneIn(3)
		}
		for range g.IntN(3) {
			e := &model.Escalation{Description: "get further", By: g.selectors(3, true), Gains: g.selectors(1, true), ActsAs: upTo(g, 1, groups)}
			if g.oneIn(3) {
				e.With = []*model.Prerequisite{{Any: append(g.selectors(3, true), "*.m0")}}
			}
			t.Escalations = append(t.Escalations, e)
		}
	}
	for _, n := range d.Roles {
		n.Public, n.Builtin = g.oneIn(16), upTo(g, 3, n.Assigned)
		if len(n.Builtin) == 3 {
			n.SuperuserIn = "the shop"
		}
	}
	for _, u := range d.Users {
		u.Public = g.oneIn(8)
		if g.oneIn(3) {
			u.Builtin = upTo(g, 2, u.Roles)
		}
		if g.oneIn(3) {
			u.Groups = upTo(g, 2, groups)
		}
	}
	return d
}

// Meshed returns a small design whose users can act as each other, along chains that cross and run in circles.
// Some steps are uncertain, some need two rights, and some lead to a secret or to a superuser.
func Meshed(seed uint64) *model.Design {
	const places = 8
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 3))}
	d := &model.Design{Version: 2, Name: "Meshed", Activation: model.Concurrent, Roles: []*model.Node{{Name: "root", Assigned: []string{"*"}}}}
	name := func(kind string) string { return fmt.Sprint(kind, g.IntN(places)) }
	for i := range places {
		t := &model.Type{
			Name: fmt.Sprint("Place", i), Attributes: []*model.Attribute{{Name: "key", Sensitive: g.oneIn(places)}},
			Methods: []*model.Method{{Name: "read", Reads: []string{"key"}}, {Name: "run"}, {Name: "enter"}},
		}
		run := &model.Escalation{Description: "run a job", By: []string{t.Name + ".run"}, ActsAs: []string{fmt.Sprint("team", i)}}
		enter := &model.Escalation{Description: "enter a job, if one runs", By: []string{t.Name + ".enter"}, Gains: []string{t.Name + ".read"}, ActsAs: []string{name("user")}}
		if g.oneIn(4) {
			run.With = []*model.Prerequisite{{Any: []string{name("Place") + ".enter"}}}
		}
		t.Escalations = []*model.Escalation{run, enter}
		d.Types = append(d.Types, t)
		d.Roles = append(d.Roles, &model.Node{Name: fmt.Sprint("role", i), Assigned: []string{t.Name + ".run", name("Place") + ".enter", name("Place") + ".read"}[:1+g.IntN(3)]})
		team := &model.User{Name: fmt.Sprint("team", i), Roles: []string{name("role")}[:g.IntN(2)]}
		user := &model.User{Name: fmt.Sprint("user", i), Roles: slices.Compact(append([]string{name("role")}, team.Roles...)), Groups: []string{team.Name}}
		if g.oneIn(2 * places) {
			user.Roles = append(user.Roles, "root")
		} else if g.oneIn(places) {
			user.Builtin = slices.Clone(user.Roles[:1])
		}
		d.Users = append(d.Users, team, user)
	}
	return d
}
