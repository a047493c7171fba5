package checks

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// summary is the outcome of a run, as its caller sees it.
type summary struct {
	result  value
	exits   []exit
	lookups []lookup
	params  []*syntax.Node // the handler's, in its own run
	traits
}

type runKey struct {
	callee   syntax.Callee
	values   string
	entry    entryKind
	pathKeys keySet
	inFilter bool
	depth    int // of a run that was cut, else 0
}

// summarise runs a method, or recalls a run on the same values. It returns nil if the call is not followed.
func (f *frame) summarise(callee syntax.Callee, c *call) *summary {
	if callee.Body() == nil { // a record's accessor
		return &summary{result: f.property(c.receiver, callee.Name, callee.Returns)}
	}
	inner := &frame{Analysis: f.Analysis, method: callee, this: c.receiver, entry: c.entry, depth: f.depth + 1}
	if inner.this.bean || callee.IsStatic {
		inner.this = value{}
	}
	values := f.number(nil, inner.this)
	for i, param := range callee.Params {
		arg := c.arg(i)
		if callee.IsVariadic && i == len(callee.Params)-1 && i < len(c.args) {
			arg = joinAll(c.args[i:])
		}
		inner.set(param.Slot, arg)
		values = f.number(values, arg)
	}
	key := runKey{callee, string(values), c.entry, f.pathKeys, f.inFilter, 0}
	deep := key
	deep.depth = inner.depth
	if s := cmp.Or(f.runs[key], f.runs[deep], f.routeRuns[key], f.routeRuns[deep]); s != nil {
		return s
	}
	if inner.depth > deepest || f.running[callee.Method] || f.steps > mostStepsPerRun {
		return nil
	}
	s := inner.runBody()
	if f.steps > mostStepsPerRun {
		return s // another route must not take it for whole
	}
	if s.cut {
		key = deep
	}
	if s.byRoute {
		f.routeRuns[key] = s
	} else {
		f.runs[key] = s
	}
	return s
}

// number appends a number that stands for a value.
func (a *Analysis) number(to []byte, v value) []byte {
	if v.holds != nil && !v.holds.constant() {
		v.property, v.holds = v.property+fmt.Sprint(v.holds.yes), nil
	}
	n, known := a.numbers[v]
	if !known {
		n = len(a.numbers)
		a.numbers[v] = n
	}
	return append(strconv.AppendInt(to, int64(n), 36), ' ')
}

// endOfBody stands for the return at the end of a method.
var endOfBody = &syntax.Node{Kind: syntax.Return}

func (f *frame) runBody() *summary {
	f.running[f.method.Method] = true
	defer delete(f.running, f.method.Method)
	body := f.method.Body()
	if f.method.Returns == nil && body != nil {
		f.block(append(slices.Clip(body.Kids), endOfBody))
	} else {
		f.run(body)
	}
	s := &summary{lookups: f.lookups, traits: f.traits}
	if f.entry > handler && f.looked {
		f.doubt()
	}
	s.result, s.exits = f.conclude(f.exits, body)
	return s
}

// doubt keeps a filter from passing for none, if it looks at the caller and denies for a reason that is not understood.
func (f *frame) doubt() {
	if slices.ContainsFunc(f.exits, func(e exit) bool { return e.verdict == forCaller }) {
		return
	}
	for i := range f.exits {
		if e := &f.exits[i]; e.refuses() && e.verdict == undecided && e.explicit && !f.has(e.when, onMarker) && !f.has(e.when, onInput) {
			e.when, e.verdict, e.method = and(e.when, f.formulaOf(test{kind: isSomething, node: f.method.Body()})), forCaller, f.method.Method
		}
	}
}

// conclude returns the result of a method or lambda, and those of its exits that its caller must know of.
func (f *frame) conclude(exits []exit, at *syntax.Node) (result value, kept []exit) {
	var failing []literal // each of these is enough for the request to fail
	for _, e := range exits {
		for _, term := range e.when.yes {
			if e.refuses() && len(term) == 1 && f.testOf(term[0]).kind < onRoute {
				failing = append(failing, term[0])
			}
		}
	}
	var yes, no terms
	returns, known, least := 0, false, denial
	for _, e := range exits {
		switch {
		case e.when == never || e.kind == changed:
		case e.kind == returned || e.kind == refused && e.when == always || e.kind == refused && e.value.holds == never:
			holds := f.present(e.value, at)
			if f.method.Returns.Is("boolean", "Boolean") {
				holds = f.isTrue(e.value, at)
			}
			yes, no = append(yes, product(e.when.yes, holds.yes)...), append(no, product(e.when.yes, holds.no)...)
			result, returns, known, least = join(result, e.value), returns+1, known || e.value.holds != nil, min(least, e.value.severity)
			if e.kind == refused && f.method.Returns == nil {
				e.kind = signalled
				kept = append(kept, e)
			}
		case e.verdict == forCaller:
			if e.reported {
				e.kind = refused
			}
			if e.when = f.assumeNone(e.when, failing); !slices.ContainsFunc(kept, func(other exit) bool {
				return other.kind == e.kind && other.value.severity == e.value.severity && slices.EqualFunc(other.when.yes, e.when.yes, slices.Equal)
			}) {
				kept = append(kept, e)
			}
		case e.kind == passed || e.kind == bound || e.when == always:
			kept = append(kept, e)
		}
	}
	if change := f.anyChange(exits); change.when != never {
		kept = append(kept, change)
	}
	if result.severity = min(result.severity, least); known {
		if holds := newFormula(simplify(yes), simplify(no)); holds.constant() && returns == 1 || f.matters(holds) || holds.constant() && f.byRoute {
			result.holds = holds
		}
	}
	return result, kept
}

// assumeNone leaves out of a guard's condition what only says that the request has not failed
// already, and what is incidental.
func (f *frame) assumeNone(c *formula, failing []literal) *formula {
	var yes terms
	for _, term := range c.yes {
		if slices.ContainsFunc(term, func(l literal) bool { return f.testOf(l).kind >= isSignedIn }) && !f.precedesOwnerCheck(term, c) && !f.followsCheck(term, c) {
			yes = append(yes, slices.DeleteFunc(slices.Clone(term), func(l literal) bool {
				return slices.Contains(failing, l^1) || f.testOf(l).kind == incidental
			}))
		}
	}
	return newFormula(simplify(yes), terms{{}})
}
