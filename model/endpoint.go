package model

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Endpoint is a route that callers reach over HTTP.
//
// Its guards say who may call it. If none is in force, anybody may call an endpoint
// that is Public, and any other is for whoever is allowed its Handler.
type Endpoint struct {
	Name        string   `json:"name" file:"key,block"` // see [Route]
	Description string   `json:"description,omitempty" file:"remark"`
	Handler     string   `json:"handler,omitempty" ref:"method"` // empty if a library serves it, or it is not coded yet
	Public      bool     `json:"public,omitempty"`
	Guards      []*Guard `json:"guards,omitempty" file:"ordered"` // a request must pass them all
	// Objects are the types of the objects that it finds by an id from the request.
	Objects []string `json:"objects,omitempty" ref:"type"`
	// Traced says that Reads and Writes are complete, as an importer traced them for this
	// route. Otherwise they add to all that the handler reads and writes along its calls.
	Traced  bool     `json:"traced,omitempty"`
	Reads   []string `json:"reads,omitempty" ref:"attribute"`
	Writes  []string `json:"writes,omitempty" ref:"attribute"`
	Returns []string `json:"returns,omitempty" ref:"attribute"` // what can end up in the response
	Guessed *Guessed `json:"guessed,omitempty"`
	Source  string   `json:"source,omitempty" file:"position"` // where the route is registered
}

// Guessed is the data that an endpoint touches only along calls that are guesses.
type Guessed struct {
	Reads   []string `json:"reads,omitempty" ref:"attribute"`
	Writes  []string `json:"writes,omitempty" ref:"attribute"`
	Returns []string `json:"returns,omitempty" ref:"attribute"`
}

// Admits says which callers a guard lets through. Empty means [AdmitsRoles].
type Admits string

// The callers that a guard can let through.
const (
	AdmitsRoles    Admits = "roles"     // whoever holds one of its roles; with none listed, nobody
	AdmitsSignedIn Admits = "signed-in" // any caller who is known
	AdmitsOwner    Admits = "owner"     // a caller who is tied to the object, or holds one of its roles
	AdmitsAnybody  Admits = "anybody"
	AdmitsNobody   Admits = "nobody"
	AdmitsUnknown  Admits = "unknown" // it is not understood; any roles that it lists are sure to pass
)

// takesRoles reports whether a guard that admits these callers may list roles.
func (a Admits) takesRoles() bool {
	return a != AdmitsSignedIn && a != AdmitsAnybody && a != AdmitsNobody
}

// Guard is a check that can end a request before its handler's work.
type Guard struct {
	// Name is what the code calls it: a function, an annotation or a URL rule.
	Name   string   `json:"name,omitempty"`
	Admits Admits   `json:"admits,omitempty" file:"roles|signed-in|owner|anybody|nobody|unknown"`
	Roles  []string `json:"roles,omitempty" ref:"role"`
	Object string   `json:"object,omitempty"` // the name of the type that an owner's check ties to the caller, if known
	// Compares names what an owner's check requires to equal the caller's identity, if it is
	// exactly that: an attribute of Object or, where there is no Object, a parameter of the request.
	Compares string `json:"compares,omitempty"`
	// When names the requests that it checks, if it stands on one branch of the handler.
	When string `json:"when,omitempty"`
	// Callee names the method that it guards, if that is one which the handler calls.
	Callee string `json:"callee,omitempty"`
	// Assumed says that the code does not show whether it is switched on.
	Assumed bool `json:"assumed,omitempty"`
	// NotInForce says why a guard that is written does nothing.
	NotInForce string `json:"not_in_force,omitempty"`
	// Digest is a hash of the code of a guard that is not understood, or known only by its name, so that a change to it shows.
	Digest string `json:"digest,omitempty"`
	Source string `json:"source,omitempty" file:"position"`
}

// Admitted returns Admits, with the default filled in.
func (g *Guard) Admitted() Admits {
	switch {
	case g.Admits != "" && g.Admits != AdmitsRoles:
		return g.Admits
	case len(g.Roles) == 0:
		return AdmitsNobody
	}
	return AdmitsRoles
}

// GuardMeaning says what a function or an annotation asks for, where an importer
// cannot tell or guesses wrongly. It holds for every guard of that name.
type GuardMeaning struct {
	Name        string   `json:"name" file:"key"`
	Description string   `json:"description,omitempty" file:"remark"`
	Admits      Admits   `json:"admits,omitempty" file:"roles|signed-in|owner|anybody|nobody|unknown"`
	Roles       []string `json:"roles,omitempty" ref:"role"`
	// Arguments says that its constant arguments name roles, of which a caller needs "any" or "all".
	Arguments string `json:"arguments,omitempty" file:"none|any|all"`
}

// Apply returns a guard as the meaning has it: one guard or, where a caller needs all
// of its arguments, one for each. A nil meaning returns the guard itself. Importers
// list a guard's constant arguments as its roles; a guard that has none stays as it is.
// Arguments count for nothing in a meaning that admits whoever is signed in, anybody or nobody.
func (m *GuardMeaning) Apply(g *Guard) []*Guard {
	byArguments := m != nil && m.Admits.takesRoles() && (m.Arguments == "any" || m.Arguments == "all")
	if m == nil || byArguments && len(g.Roles) == 0 {
		return []*Guard{g}
	}
	with := func(roles ...string) *Guard {
		meant := *g
		if meant.Admits, meant.Roles = m.Admits, append(slices.Clone(m.Roles), roles...); m.Admits != AdmitsUnknown {
			meant.Digest = ""
		}
		return &meant
	}
	if !byArguments {
		return []*Guard{with()}
	}
	arguments := slices.DeleteFunc(slices.Clone(g.Roles), func(role string) bool { return slices.Contains(m.Roles, role) })
	if m.Arguments == "any" || len(arguments) == 0 {
		return []*Guard{with(arguments...)}
	}
	guards := make([]*Guard, len(arguments))
	for i, role := range arguments {
		guards[i] = with(role)
	}
	return guards
}

// AnyMethod is the method of a route that takes every HTTP method.
const AnyMethod = "ANY"

// Route is the name of an endpoint, taken apart: "GET /users/{id}", or with a
// variant, "GET /history [search=exact]".
//
// The path is written as its router has it. A segment such as {id} or :id matches any
// one segment, and a last segment such as *, **, *rest, {rest...} or {*rest} matches the rest.
type Route struct {
	Method, Path string
	// Variant tells apart routes of one method and path: by what else a request must
	// have, or by the program that serves each.
	Variant string
}

var httpMethod = regexp.MustCompile(`^[A-Z][A-Z_-]*$`)

// ParseRoute reads the name of an endpoint.
func ParseRoute(name string) (Route, error) {
	var r Route
	r.Method, r.Path, _ = strings.Cut(name, " ")
	if path, variant, has := strings.Cut(r.Path, " ["); has && strings.HasSuffix(variant, "]") {
		r.Path, r.Variant = path, strings.TrimSuffix(variant, "]")
	}
	switch {
	case strings.HasPrefix(name, "/") || r.Path == "":
		return r, errors.New(`write an HTTP method, or ANY, and then a path, as in "GET /users/{id}"`)
	case !httpMethod.MatchString(r.Method):
		return r, fmt.Errorf("%q is not an HTTP method; write it in capitals, as in GET, or write ANY", r.Method)
	case !strings.HasPrefix(r.Path, "/"):
		return r, fmt.Errorf("the path %q must start with a slash", r.Path)
	}
	return r, nil
}

// String writes the route as the name of an endpoint.
func (r Route) String() string {
	if r.Variant == "" {
		return r.Method + " " + r.Path
	}
	return r.Method + " " + r.Path + " [" + r.Variant + "]"
}

// Route takes apart the name of an endpoint of a design that has been resolved.
func (e *Endpoint) Route() Route {
	route, _ := ParseRoute(e.Name) // resolving refuses a name that does not parse
	return route
}

func (c *checker) checkEndpoints(d *Design) {
	indexNames[int](c, Path{"endpoints"}, d.Endpoints)
	indexNames[int](c, Path{"guards"}, d.Guards)
	for _, e := range d.Endpoints {
		at := Path{"endpoints", e.Name}
		if _, err := ParseRoute(e.Name); err != nil {
			c.fail(at, "%q is not a route: %v", e.Name, err)
		}
		for i, g := range e.Guards {
			c.checkGuardRoles(at.Item("guards", i), g.Admits, g.Roles)
		}
	}
	for _, g := range d.Guards {
		c.checkGuardRoles(Path{"guards", g.Name}, g.Admits, g.Roles)
	}
}

func (c *checker) checkGuardRoles(at Path, admits Admits, roles []string) {
	if len(roles) > 0 && !admits.takesRoles() {
		c.fail(at.To("roles"), "a guard that admits %s lists no roles; leave out admits, or the roles", admits)
	}
}
