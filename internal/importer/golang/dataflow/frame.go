package dataflow

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
	"github.com/rolewright/rolewright/internal/stop"
)

// frame is one interpretation of a function.
type frame struct {
	*tracer
	*function
	key   callKey
	info  *types.Info
	level int // in the stack
	state
	aliases map[int]alias
	// rebound has what each parameter pointed to when it was made to point elsewhere.
	rebound map[int]*value

	breaks, continues *state // the states that leave the innermost loop or switch
	onError           int    // how many tests for an error the current statement is under
	exits, failures   exit

	reads, writes, returns []*labelSet
	callees                []*function
	outward                int       // counts its uses of a database and of the response
	steering               *labelSet // the placeholders that reach those
	// cutAt is the lowest level of the stack at which a recursive call was not followed, plus one.
	cutAt int
}

// state is the values of a function's variables, by slot, at one point.
type state struct {
	locals []*value
	live   bool // the point can be reached
}

// alias is a place that holds the same pointer as a variable. If it is a part of the place, it holds others too.
type alias struct {
	place  ast.Expr
	isPart bool
}

// exit is what a function ends with.
type exit struct {
	state   // of its inputs
	results []*value
}

// summary is what a call does.
type summary struct {
	effects
	results   []*value
	inputs    []*value // as they are afterwards
	callees   []*function
	isOutward bool
	steering  *labelSet
	cutAt     int
}

type callKey struct {
	function *function
	inputs   *field
}

func (s state) clone() state { return state{slices.Clone(s.locals), s.live} }

// include makes a state cover another too.
func (f *frame) include(into *state, other state) {
	if !other.live {
		return
	} else if !into.live {
		*into = other.clone()
		return
	}
	for i := range min(len(into.locals), len(other.locals)) {
		into.locals[i] = f.join(into.locals[i], other.locals[i])
	}
	for _, v := range other.locals[min(len(into.locals), len(other.locals)):] {
		into.locals = append(into.locals, f.join(nil, v))
	}
}

func (f *frame) slot(object types.Object) int {
	slot, known := f.slots[object]
	if !known {
		slot = len(f.slots)
		f.slots[object] = slot
	}
	for len(f.locals) <= slot {
		f.locals = append(f.locals, nil)
	}
	return slot
}

func (f *frame) local(object types.Object) *value {
	slot := f.slot(object)
	return f.locals[slot]
}

func (f *frame) setLocal(object types.Object, v *value) {
	slot := f.slot(object)
	f.locals[slot] = v
}

func (f *frame) effects() effects {
	return effects{f.unionOf(f.reads), f.unionOf(f.writes), f.unionOf(f.returns)}
}

// effectsMark is how many effects a frame had at some point.
type effectsMark [3]int

func (f *frame) mark() effectsMark { return effectsMark{len(f.reads), len(f.writes), len(f.returns)} }

// forget drops the effects since a mark.
func (f *frame) forget(m effectsMark) {
	f.reads, f.writes, f.returns = f.reads[:m[0]], f.writes[:m[1]], f.returns[:m[2]]
}

// doubt turns the effects since a mark into guesses.
func (f *frame) doubt(m effectsMark) {
	for i, sets := range [...][]*labelSet{f.reads, f.writes, f.returns} {
		for j := m[i]; j < len(sets); j++ {
			sets[j] = f.asGuess(sets[j])
		}
	}
}

func (t *tracer) keyOf(fn *function, inputs []*value) callKey {
	items := make([]field, 0, len(inputs))
	for i, v := range inputs {
		if v != nil {
			items = append(items, field{index: i, value: v})
		}
	}
	return callKey{fn, t.listOf(items)}
}

func (t *tracer) summaryOf(key callKey, inputs []*value) *summary {
	if s := t.summaries[key]; s != nil {
		return s
	}
	return t.summarise(key, inputs)
}

// invoke calls a function, and adds its effects to the frame's.
func (f *frame) invoke(fn *function, inputs []*value) *summary {
	key := f.keyOf(fn, inputs)
	s := f.summaries[key]
	if f.steps++; s == nil {
		if s = f.generalSummary(fn, inputs); s != nil && s.cutAt == 0 {
			f.summaries[key] = s
		}
	}
	if s == nil {
		stop.If(f.ctx)
		before := f.steps
		s = f.summaryOf(key, inputs)
		fn.calls, fn.cost = fn.calls+1, fn.cost+f.steps-before
	}
	if f.callees = append(f.callees, fn); fn.object == nil {
		f.callees = append(f.callees, s.callees...)
	}
	f.absorb(s)
	return s
}

// absorb adds what a call does to what the frame does.
func (f *frame) absorb(s *summary) {
	if f.steering = f.union(f.steering, s.steering); s.isOutward {
		f.outward++
	}
	f.reads, f.writes, f.returns = append(f.reads, s.reads), append(f.writes, s.writes), append(f.returns, s.returns)
	if s.cutAt > 0 && (f.cutAt == 0 || s.cutAt < f.cutAt) {
		f.cutAt = s.cutAt
	}
}

func (f *frame) summaryWith(inputs, results []*value) *summary {
	return &summary{effects: f.effects(), inputs: inputs, results: results, callees: f.callees, isOutward: f.outward > 0, steering: f.steering, cutAt: f.cutAt}
}

// cutLevel returns the level of the stack that keeps a call from being followed, or -1.
// A function that is given a callback may be entered again: it is a helper, and need not be recursive.
func (t *tracer) cutLevel(key callKey, inputs []*value) int {
	if t.spent() > t.limit || len(t.stack) > maxCallDepth {
		return 0
	}
	const mostEntries = 3
	allowed := 1
	if takesFunction(inputs) {
		allowed = mostEntries
	}
	for level, f := range t.stack {
		if f.function == key.function {
			if allowed--; allowed == 0 || f.key == key {
				return level
			}
		}
	}
	return -1
}

func (t *tracer) summarise(key callKey, inputs []*value) *summary {
	fn := key.function
	if level := t.cutLevel(key, inputs); level >= 0 {
		return &summary{inputs: inputs, results: make([]*value, fn.signature.Results().Len()), cutAt: level + 1}
	}
	f := &frame{tracer: t, function: fn, key: key, info: fn.pkg.Info, level: len(t.stack), state: state{slices.Clone(inputs), true}}
	provisional := len(t.provisional)
	t.stack = append(t.stack, f)
	f.block(fn.body.List)
	if f.live {
		f.leave(nil, false)
	}
	t.stack = t.stack[:f.level]

	// A function that fails may leave its work half done, but its caller then sends none of it.
	end := f.exits
	if !end.live {
		end = f.failures
	}
	s := f.summaryWith(end.locals, end.results)
	if !end.live {
		s.inputs, s.results = inputs, make([]*value, fn.signature.Results().Len())
	}
	if s.cutAt > 0 && s.cutAt <= f.level {
		t.provisional = append(t.provisional, key)
	} else {
		t.closeCycle(t.provisional[provisional:], s, takesFunction(inputs))
		t.provisional, s.cutAt = t.provisional[:provisional], 0
	}
	if t.spent() <= t.limit {
		t.summaries[key] = s
	}
	return s
}

func takesFunction(inputs []*value) bool {
	return slices.ContainsFunc(inputs, func(v *value) bool { return v != nil && v.records != nil && v.records.function != nil })
}

// closeCycle completes the summaries of the calls that led back to a function, which has now
// returned: they do all that it does. If it is a helper, what it does depends on its callback, so they are dropped.
func (t *tracer) closeCycle(calls []callKey, head *summary, isHelper bool) {
	for _, key := range calls {
		if s := t.summaries[key]; s == nil || isHelper {
			delete(t.summaries, key)
		} else {
			s.effects = effects{t.union(s.reads, head.reads), t.union(s.writes, head.writes), s.returns}
			s.isOutward, s.cutAt = s.isOutward || head.isOutward, 0
		}
	}
}

// leave ends the function with some results or, if there are none, with its named ones.
func (f *frame) leave(results []*value, failed bool) {
	end, declared := &f.exits, f.signature.Results()
	if failed {
		end = &f.failures
	}
	first := !end.live
	if first {
		end.results = make([]*value, declared.Len())
	}
	for i := range declared.Len() {
		var v *value
		if results == nil {
			v = f.local(declared.At(i))
		} else if i < len(results) {
			v = results[i]
		}
		if declared.At(i).Type() != gotypes.Error {
			end.results[i] = f.join(end.results[i], v)
		}
	}
	inputs := state{make([]*value, len(f.variables)), true}
	copy(inputs.locals, f.locals)
	for slot, v := range f.rebound {
		inputs.locals[slot] = v
	}
	f.include(&end.state, inputs)
	f.live = false
}
