// Package endpoints makes the table of routes that the Go middleware and the servlet
// filter enforce, and says what they leave undecided.
package endpoints

import (
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/enforce/middleware"
	"github.com/rolewright/rolewright/internal/route"
	"github.com/rolewright/rolewright/model"
)

// Enforced reports whether an export has a table: the design has endpoints, and the
// export has one enforcer with the whole policy.
func Enforced(p *policy.Policy, o target.Options) bool {
	whole := o.Target == target.Java || o.Target == target.Go && (o.Architecture == target.LS1 || o.GuardOnly)
	return len(p.Design.Endpoints) > 0 && whole && o.Mechanism == target.GEA
}

func routesOf(all []policy.Endpoint) []*route.Route {
	routes := make([]model.Route, len(all))
	for i, e := range all {
		routes[i] = e.Route
	}
	return route.Compile(routes)
}

// Row is a row of the table.
type Row struct {
	middleware.Endpoint
	Type, Member string // its Operation, taken apart
}

// Table returns a row for each endpoint, in the design's order.
func Table(p *policy.Policy) []Row {
	all := p.Endpoints()
	routes, rows := routesOf(all), make([]Row, len(all))
	for i, e := range all {
		r, row := routes[i], &rows[i]
		row.Endpoint = middleware.Endpoint{Name: e.Name, Method: r.Method, Pattern: r.Pattern, Parameters: r.Parameters, Public: e.Public}
		if r.Certain != r.Plain {
			row.Certain = r.Certain
		}
		if r.Possible != r.Plain {
			row.Possible = r.Possible
		}
		for j, other := range routes {
			if r.Precedes(other) {
				row.Precedes = append(row.Precedes, all[j].Name)
			}
		}
		// What the bundle holds is left to it, so that a newer one counts.
		if e.Handler != nil && e.Handler.Method.Private {
			row.Blocking = policy.Names(e.Blocking)
		} else if e.Handler != nil {
			row.Operation, row.Type, row.Member = e.Handler.Name, p.TypeOf(e.Handler), e.Handler.Method.Name
		}
		if e.ByAssignment {
			row.Checks = append(row.Checks, middleware.Check{Admits: "assigned"})
		}
		for _, c := range e.Checks {
			row.Checks = append(row.Checks, middleware.Check{Name: c.Name, Admits: string(c.Admitted()), Roles: policy.Names(c.Passing), Object: c.Object, When: c.When})
		}
	}
	return rows
}
