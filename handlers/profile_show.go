package handlers

import (
	"errors"
	"net/http"
	"slices"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/ui/diagram"
	"github.com/rolewright/rolewright/internal/ui/drawing"
	"github.com/rolewright/rolewright/internal/ui/profile"
	"github.com/rolewright/rolewright/web"
)

func showProfile(c *call) error {
	r, f := c.rev.Result, c.frame()
	p, err := profile.Of(r, profile.Kind(c.value("kind")), c.value("name"))
	if err != nil {
		return notFound("%s", sentence(err.Error()))
	}
	v := web.ProfileView{Profile: p}
	if list, ok := p.Find(c.value("list")); ok {
		return c.render(http.StatusOK, web.ProfileListPage(f, v, list))
	}
	for _, target := range p.Targets {
		who, err := r.BriefWho(target.Selector)
		if err != nil && !errors.Is(err, analysis.ErrUnknown) { // as for a type without methods
			return err
		}
		v.Who = append(v.Who, who)
	}
	if p.Kind == profile.Role || p.Kind == profile.User {
		subject := analysis.Subject{Name: p.Name, User: p.Kind == profile.User}
		sets, _ := r.SetsOf(subject) // it has a profile, so none of these fails
		grants, _ := r.Conditionals(subject)
		v.Reach = profile.Reach(r, sets.Allowed)
		if v.AllowedIf = slices.DeleteFunc(grants, func(g analysis.ConditionalGrant) bool { return g.If == "" }); len(v.AllowedIf) > 0 {
			sometimes, _ := r.Sometimes(subject)
			v.MayReach = r.Reach(sets.Allowed.Union(sometimes))
		}
	}
	if id, ok := r.Node(p.Name); ok && p.Kind == profile.Role {
		v.Suggestions = profile.Suggest(r, id)
	}
	if g := surroundings(r, p); len(g.Edges) > 0 {
		diagram.Link(g, func(kind profile.Kind, name string) string { return f.ProfileURL(web.PartKind(kind), name) })
		if v.Picture, err = drawGraph(c, g); err != nil {
			return err
		}
	}
	return c.render(http.StatusOK, web.ProfilePage(f, v))
}

func surroundings(r *analysis.Result, p *profile.Profile) drawing.Graph {
	const steps, nodes = 1, 16
	switch centre := diagram.ID(p.Kind, p.Name); p.Kind {
	case profile.Role:
		return diagram.Neighbourhood(diagram.Roles(r), centre, steps, nodes)
	case profile.Type, profile.Relationship:
		return diagram.Neighbourhood(diagram.Types(r), centre, steps, nodes)
	case profile.Method:
		op, _ := r.FindOperation(p.Name) // it has a profile
		return diagram.Calls(r, op)
	}
	return drawing.Graph{}
}
