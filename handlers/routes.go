package handlers

import (
	"cmp"
	"net/http"

	"github.com/rolewright/rolewright/internal/auth/access"
)

// The actions that guard routes. Which roles may take each is said by
// Rolewright's own design, in internal/auth/access.
const (
	anyone       = access.Enter  // needs no sign-in
	mayBrowse    = access.Browse // any account: pages that show no design that it may not view
	mayCreate    = access.Create
	mayManageOwn = access.ManageOwn
	mayAdmin     = access.Administer
	mayMonitor   = access.Monitor
	mayAudit     = access.Audit

	// These concern the design in the route's URL.
	mayView      = access.View
	mayEdit      = access.Edit
	mayExport    = access.Export
	mayDelete    = access.Delete
	mayPublish   = access.Publish
	mayFetch     = access.Fetch
	mayApprove   = access.Approve
	mayReview    = access.Review
	mayConfigure = access.Configure
)

// Limits on the body of a request.
const (
	maxForm   = 2 << 20
	maxUpload = 64 << 20
)

// route is a handler with the action that guards it.
type route struct {
	method, pattern string
	action          access.Action
	handle          func(*call) error

	large   bool // its body may be as large as maxUpload
	machine bool // for programs: errors are JSON, tokens are accepted, and the body is left unread
	open    bool // for anyone, and it does not even ask who is calling
	load    bool // call.rev is loaded for it
	// unanalysed marks a route that must work for a design that is too large to load. Then call.rev is nil.
	unanalysed bool
	effort     effort // of its work on the design, if it has any
}

// routes is filled from the init functions of the files named *_routes.go.
var routes []route

func get(pattern string, action access.Action, handle func(*call) error) route {
	return route{method: http.MethodGet, pattern: pattern, action: action, handle: handle}
}

func post(pattern string, action access.Action, handle func(*call) error) route {
	return route{method: http.MethodPost, pattern: pattern, action: action, handle: handle}
}

// upload lets a route take files, or a form as large as a whole design.
func (r route) upload() route {
	r.large = true
	return r
}

// loaded gives a route for programs the design's newest revision in call.rev.
func (r route) loaded() route {
	if r.load = true; r.method == http.MethodGet {
		r.effort = cmp.Or(r.effort, reading)
	} else {
		r.effort = cmp.Or(r.effort, comparing)
	}
	return r
}

// takes says how much memory a route's work takes. Without it, a GET is reading and any other request is comparing.
func (r route) takes(work effort) route {
	r.effort = work
	return r
}

// ofAnySize lets a route under a design work for one that is too large for the memory budget.
func (r route) ofAnySize() route {
	r.unanalysed = true
	return r
}

// unidentified lets a route for anyone work without the database.
func (r route) unidentified() route {
	r.open = true
	return r
}

// globalRoutes declares routes that load no design.
func globalRoutes(list ...route) { routes = append(routes, list...) }

// designRoutes declares routes under /designs/{id}. Their handlers find the
// design's newest revision in call.rev.
func designRoutes(list ...route) {
	for _, r := range list {
		r.pattern = "/designs/{id}" + r.pattern
		routes = append(routes, r.loaded())
	}
}

// machineRoutes declares routes for programs. An {id} in the pattern is a design's.
func machineRoutes(list ...route) {
	for _, r := range list {
		r.machine = true
		routes = append(routes, r)
	}
}

// FormRoutes returns the patterns of the routes to which pages post their forms.
func FormRoutes() (patterns []string) {
	for _, r := range routes {
		if r.method == http.MethodPost && !r.machine {
			patterns = append(patterns, r.pattern)
		}
	}
	return patterns
}
