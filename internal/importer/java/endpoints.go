package java

import (
	"context"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// addAccess adds the endpoints, and the roles that their guards and other methods' annotations name.
func (b *builder) addAccess(ctx context.Context, configuration []source.File) error {
	modules := project.New(configuration)
	b.noteFaults(modules)
	a := newAccessReader(b, modules)
	var routes []*route
	var hierarchy []inclusion
	for _, app := range a.apps {
		own := slices.Concat(a.springRoutes(app), a.functionRoutes(app), a.repositoryRoutes(app), a.resourceRoutes(app), a.servletRoutes(app))
		if own != nil {
			routes, hierarchy = append(routes, a.guardRoutes(app, own)...), append(hierarchy, a.hierarchyOf(app)...)
		}
	}
	a.noteOtherFrameworks()
	nameOf := a.addRoles(routes, hierarchy)
	bodies := newBodies(a, configuration)
	endpoints := make([]*model.Endpoint, len(routes))
	for i, r := range routes {
		if err := ctx.Err(); err != nil {
			return err
		}
		e := &model.Endpoint{Source: source.Place(r.at)}
		if r.handler != nil {
			e.Handler, e.Description = model.Ref(r.on.design.Name, r.handler.design.Name), r.handler.design.Description
		}
		for _, g := range r.guards {
			e.Guards = append(e.Guards, g.inDesign(nameOf)...)
		}
		bodies.describe(e, r)
		endpoints[i] = e
	}
	nameEndpoints(routes, endpoints)
	bodies.finish()
	code.AddEndpoints(b.result, endpoints, b.meanings...)
	a.wordHandlers(routes, endpoints, nameOf)
	return nil
}

// noteFaults records a gap for each packaged file whose settings or rules are not all read.
func (b *builder) noteFaults(p *project.Project) {
	for _, m := range p.Modules {
		for _, f := range m.Packaged() {
			if err := project.Fault(f); err != nil {
				b.result.Gapf(f.At(1), "not all of this file is read (%v), so routes or rules may be missing; mend it, or import it as the build writes it", err)
			}
		}
	}
}

// guardRoutes adds the URL rules and the guards of called beans. A route for any method
// gets a twin for each method that the URL rules treat in a way of its own.
func (a *accessReader) guardRoutes(app *application, routes []*route) (all []*route) {
	firewalls, dormant := a.firewallsOf(app)
	firewalls = append(firewalls, a.impliedFirewall(routes, firewalls))
	rulesFor := func(r *route, method string) (guards []guard) {
		for _, f := range firewalls {
			guards = append(guards, f.guards(r, method)...)
		}
		return append(guards, dormant.beyond(guards, r, method)...)
	}
	inner := &innerGuards{accessReader: a, app: app, reached: map[*syntax.Method][]guard{}, guarded: map[*syntax.Method][]guard{}}
	for _, r := range routes {
		if r.handler != nil {
			hasOwn := slices.ContainsFunc(r.guards, func(g guard) bool { return g.notInForce == "" })
			for _, g := range inner.of(a.declared[r.handler]) {
				if g.notInForce == "" || !hasOwn { // a handler with a guard of its own does not count on another
					r.guards = withGuard(r.guards, g)
				}
			}
		}
		rules := rulesFor(r, r.method)
		for _, method := range []string{"GET", "POST", "PUT", "DELETE", "PATCH"} {
			if r.method != model.AnyMethod {
				break
			}
			isMapped := func(other *route) bool { return other.method == method && other.path == r.path }
			if own := rulesFor(r, method); !slices.EqualFunc(own, rules, guard.asksTheSameAs) && !slices.ContainsFunc(routes, isMapped) {
				twin := *r
				twin.method, twin.guards = method, slices.Concat(own, r.guards)
				all = append(all, &twin)
			}
		}
		r.guards, all = append(rules, r.guards...), append(all, r)
	}
	return all
}

// nameEndpoints names each endpoint for its route. Where routes differ only in their media
// types or their application, that becomes the variant.
func nameEndpoints(routes []*route, endpoints []*model.Endpoint) {
	name := func(r *route) string { return model.Route{Method: r.method, Path: r.path, Variant: r.variant}.String() }
	for _, label := range []func(*route) string{func(r *route) string { return r.media }, func(r *route) string { return r.app.name }} {
		twins := map[string][]*route{}
		for _, r := range routes {
			twins[name(r)] = append(twins[name(r)], r)
		}
		for _, same := range twins {
			first := same[0]
			if slices.ContainsFunc(same, func(r *route) bool {
				return label(r) != label(first) && (r.handler != first.handler || !slices.EqualFunc(r.guards, first.guards, guard.asksTheSameAs))
			}) {
				for _, r := range same {
					r.variant = strings.Trim(r.variant+", "+label(r), ", ")
				}
			}
		}
	}
	for i, r := range routes {
		endpoints[i].Name = name(r)
	}
}
