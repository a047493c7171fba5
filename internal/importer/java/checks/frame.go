package checks

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// frame is one run of a method's body on what is known of its arguments.
type frame struct {
	*Analysis
	method syntax.Callee
	this   value
	locals []value
	exits  []exit
	// entry says how the method ends a request, if a framework calls it or its result is such a method's.
	entry   entryKind
	depth   int
	lookups []lookup
	// statement is the last expression that was run as a statement.
	statement *syntax.Node
	invoking  []*syntax.Node // the functions that are being run for a parameter
	traits
}

// traits is what a run did, in its callees too.
type traits struct {
	work, verified int  // how many calls it made of collaborators, and of checks of a credential
	looked         bool // it looked at the caller
	byRoute        bool // it depends on the route at hand
	cut            bool // it did not follow some call
}

type entryKind uint8

const (
	helper      entryKind = iota
	handler               // it refuses by throwing, or by answering with an error or nothing
	wrapper               // it refuses unless it calls the next in its chain
	interceptor           // it refuses by returning false
	advice                // it refuses by throwing or aborting
)

type exitKind uint8

const (
	returned  exitKind = iota
	passed             // the request is handed on
	bound              // no way out: a feature of JAX-RS binds a filter to the route
	changed            // no way out either: something is changed
	thrown             // this and those below refuse the request
	refused            // an error is returned
	signalled          // an error is sent, and the method has yet to return
)

// verdict says what a refusal is for. The innermost condition around it decides.
type verdict uint8

const (
	undecided verdict = iota
	forCaller
	forOther
)

// exit is a way out of a method.
type exit struct {
	kind      exitKind
	when      *formula
	value     value
	verdict   verdict
	exception *syntax.Type
	explicit  bool // the code itself says that access is denied
	reported  bool // the error is put into an answer, which the method's caller is taken to heed
	empty     bool // it returns null, false, an empty list or nothing
	work      int  // the frame's count at that point
	// name, method and line are those of the check that decided it.
	name   string
	method *syntax.Method
	line   int
}

func (e *exit) refuses() bool { return e.kind >= thrown }

// mark is a point in a run.
type mark struct{ exits, work int }

func (f *frame) mark() mark { return mark{len(f.exits), f.work} }

// ends reports whether the code since a mark is sure to leave the method.
func (f *frame) ends(since mark) bool {
	return slices.ContainsFunc(f.exits[since.exits:], func(e exit) bool {
		return e.when == always && e.kind != signalled && e.kind != bound && e.kind != changed
	})
}

// restrict says that the exits since a mark are reached only if a condition holds. An early
// return that has nothing to do with access does not make later guards conditional.
func (f *frame) restrict(since mark, c *formula, at *syntax.Node, afterReturn bool) {
	if c == always {
		return
	}
	caller := f.aboutCaller(c)
	bypassed := f.excuses(c) && f.letsSomePass(since, afterReturn)
	for i := since.exits; i < len(f.exits); i++ {
		e := &f.exits[i]
		if e.empty && caller && f.entry == handler && e.work == since.work && f.lacksSomething(c) {
			e.kind = refused
		}
		switch e.empty = false; {
		case e.kind == changed && caller && e.method == nil:
			e.name, e.method, e.line = f.method.Class.Name+"."+f.method.Name, f.method.Method, at.Line
		case !e.refuses():
		case e.verdict == forCaller && afterReturn && !f.matters(c):
			continue
		case e.verdict == undecided && caller:
			e.verdict, e.name, e.method, e.line = forCaller, f.method.Class.Name+"."+f.method.Name, f.method.Method, at.Line
			f.Conditions[at] = true
		case e.verdict == undecided && e.value.severity < denial:
			e.verdict = forOther
		}
		if bypassed && e.refuses() {
			e.when = f.essential(e.when)
		}
		e.when = and(c, e.when)
	}
}

// refuseUnless records that the code refuses the request here, unless a condition holds.
func (f *frame) refuseUnless(c *formula, e exit, at *syntax.Node) {
	if since := f.mark(); c != always {
		e.when = always
		f.exits = append(f.exits, e)
		f.restrict(since, not(c), at, false)
	}
}

func (f *frame) set(slot int, v value) {
	for len(f.locals) <= slot {
		f.locals = append(f.locals, value{})
	}
	f.locals[slot] = v
}
