package routes

import (
	"context"
	"go/ast"
	"go/token"

	"github.com/rolewright/rolewright/model"
)

// The steps that one starting point of set-up, one request and a whole import may take.
const (
	maxSetUpSteps   = 5_000_000
	maxRequestSteps = 100_000
	maxSteps        = 100_000_000
)

// machine interprets own code: first the set-up, and then one request for each route.
type machine struct {
	Program
	*index
	*logic
	*frame
	ctx context.Context

	path       cond // under which the current statement runs
	uncertain  int  // the undecided tests around it, during set-up
	digression int  // the calls since the last one that was sure to matter
	steps      int
	stepLimit  int
	sites      []*ast.CallExpr // the calls that look like registrations
	visited    map[ast.Node]bool
	instances  map[*namedType]*object // the last that set-up made of each type

	routers    []*router
	defaults   map[routerKind]*router
	adopted    map[any]*router // for values that absent code has made
	served     []value         // the handlers that are given to a server
	offered    []value         // the results of the set-up functions that nothing is seen to call
	order      int             // counts routes, groups and middleware, as they are added
	registered int             // counts the routes alone

	request  *request // nil during set-up
	requests int      // the number of the current request, and 0 during set-up
	begun    int
	heavy    map[any]bool // middleware that is too complex to follow
	undo     []func()     // takes back what the request did to the objects of set-up

	lazy
}

func (m *machine) step() {
	if m.steps++; m.steps > m.stepLimit || m.steps%4096 == 0 && m.ctx.Err() != nil {
		panic(tooComplex{})
	}
}

// attempt runs a piece of work within a bound, and reports whether it got to the end. Code
// that does not compile can hold anything, so any panic only abandons that piece.
func (m *machine) attempt(steps int, work func()) (finished bool) {
	defer func() {
		m.steps += m.work()
		if cause := recover(); cause != nil && panicsOnFault && cause != any(tooComplex{}) {
			panic(cause)
		}
	}()
	m.logic, m.path, m.uncertain, m.digression = newLogic(), always, 0, 0
	m.stepLimit = min(m.steps+steps, maxSteps)
	m.frame = &frame{function: &function{}}
	work()
	return true
}

// panicsOnFault is set by this package's tests, so that attempt hides no fault from them.
var panicsOnFault bool

// asSetUp runs the initialiser of a package's variable, whatever is going on.
func (m *machine) asSetUp(in *function, run func()) {
	f, path, uncertain, digression, r, n := m.frame, m.path, m.uncertain, m.digression, m.request, m.requests
	defer func() {
		m.frame, m.path, m.uncertain, m.digression, m.request, m.requests = f, path, uncertain, digression, r, n
	}()
	m.frame, m.path, m.uncertain, m.digression, m.request, m.requests = &frame{function: in, depth: f.depth / 2}, always, 0, 0, nil, 0
	run()
}

func (m *machine) position(pos token.Pos) model.Position {
	at := m.Fset.PositionFor(pos, false)
	return model.Position{File: at.Filename, Line: at.Line}
}

func (m *machine) gap(pos token.Pos, format string, args ...any) {
	m.Result.Gapf(m.position(pos), format, args...)
}

// lazy is what the machine reads only if the code asks for it.
type lazy struct {
	included        []func() // beego's controllers whose routes are in comments
	knownProcedures []*procedure
	serviceHomes    map[string][]string // the packages that hold each procedure's generated code
	policy          [][]string
	policyRead      bool
	exports         *exports
	digests         map[*function]string
}
