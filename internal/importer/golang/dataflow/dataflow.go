// Package dataflow works out which stored data each route of a Go server reads, writes
// and returns.
//
// It interprets a route's handler on abstract values, statement by statement and into
// every call. A value is the set of attributes that it was made from, with what is known
// of its fields, its constant text and the library that it belongs to. Values are
// immutable and interned, so a function is interpreted once for each distinct list of
// arguments, whichever route calls it, until that has cost too much: see general.go. What
// it changes through a pointer is copied back to its caller.
//
// The interpreter is in frame.go, statements.go, expressions.go, places.go and calls.go, and its
// values are in value.go, record.go and labels.go. library.go hands each call of a library to the
// model of its family (families.go): storage.go, sql.go and ent.go for databases, and responses.go
// for what is sent. schema.go learns on the way which types are stored, and resolve.go then keeps
// the labels that are their attributes.
//
// Libraries are known by import path and method name, and never by their types, so that
// the answers are the same whether or not they are present.
package dataflow

import (
	"cmp"
	"context"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/golang/routes"
)

// Program is own code, with what the call graph knows of it.
type Program struct {
	Packages []*routes.Package
	// Implementers returns the own types that have a method and satisfy its interface, in a new slice.
	Implementers func(wanted *types.Interface, method string) []types.Type
	// Callees returns the functions that the call of a function value may call. A call is at its
	// opening parenthesis, a declared function at its name, and a literal at its start.
	Callees func(call token.Pos) []token.Pos
	// IsSensitive reports whether a field or a package's variable holds a credential.
	IsSensitive func(*types.Var) bool
}

// Attribute is a field of a type, a package's variable (with no Type), or a column of
// a table for which the code has no field.
type Attribute struct {
	Type          *types.TypeName // it may have the field by embedding
	Field         *types.Var
	Table, Column string
}

// Data is what some code touches of the data that outlives a request, in no order.
type Data struct{ Reads, Writes, Returns []Attribute }

// RouteData is the data of a route.
type RouteData struct {
	Data
	Guessed Data // it may repeat what is in Data
	// Incomplete says that tracing stopped at a limit, or at code that it cannot read.
	Incomplete bool
}

// Result is what [Trace] finds.
type Result struct {
	Routes []RouteData // one for each route, in order
	Stored map[*types.TypeName]bool
	// Queries has what each function itself reads and writes in a database.
	Queries map[*types.Func]Data
	// Loads are the calls that fill their arguments from a database, and change nothing in it.
	Loads map[token.Pos]bool
}

// The limits on interpreting, in steps, and on the depth of calls.
const (
	maxSteps       = 4_000_000
	lastRouteSteps = 5_000 // for each route, once maxSteps are spent, and until twice as many are
	maxCallDepth   = 200
)

// tracer is the state that all routes share.
type tracer struct {
	Program
	*index
	*values
	schema       *schema
	checks       map[ast.Node]bool
	summaries    map[callKey]*summary
	provisional  []callKey // summaries that hold only until a recursive call returns
	stack        []*frame
	constants    map[*types.Var]*value
	visible      map[visibleKey]*labelSet
	outlines     map[outlineKey]outline
	valueCallees map[*ast.CallExpr][]*function
	getters      map[getterKey]*summary
	implementers map[methodKey][]types.Type
	loads        map[token.Pos]bool
	instances    *types.Context
	ctx          context.Context
	steps, limit int
}

// Trace returns the data of each route, and the types that are stored.
func Trace(ctx context.Context, p Program, found []*routes.Route) (*Result, error) {
	t := &tracer{
		Program: p, ctx: ctx, index: newIndex(p.Packages), checks: map[ast.Node]bool{}, summaries: map[callKey]*summary{}, instances: types.NewContext(),
		constants: map[*types.Var]*value{}, visible: map[visibleKey]*labelSet{}, loads: map[token.Pos]bool{}, outlines: map[outlineKey]outline{},
		getters: map[getterKey]*summary{}, valueCallees: map[*ast.CallExpr][]*function{}, implementers: map[methodKey][]types.Type{},
	}
	t.values, t.schema = newValues(t.index), newSchema(t.index)
	for _, route := range found {
		for _, check := range route.Checks {
			t.checks[check] = true
		}
	}
	result := &Result{Routes: make([]RouteData, len(found)), Queries: map[*types.Func]Data{}, Loads: t.loads}
	traced := make([]effects, len(found))
	for i, route := range found {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		result.Routes[i].Incomplete = !t.attempt(func(f *frame) { traced[i] = f.traceRoute(route) })
	}
	queries, err := t.traceQueries(ctx)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	t.schema.settle()
	r := newResolver(t, traced)
	for i, e := range traced {
		result.Routes[i].Data, result.Routes[i].Guessed = r.data(e, false), r.data(e, true)
	}
	for f, e := range queries {
		result.Queries[f] = r.data(e, false)
	}
	result.Stored = t.schema.stored
	return result, nil
}

// spent returns the steps so far. New values count too, since they take the memory.
func (t *tracer) spent() int {
	const bytesPerStep = 200
	return t.steps + len(t.all) + len(t.allRecs) + len(t.allItems) + len(t.joins) + t.textBytes/bytesPerStep
}

// attempt runs some work in a frame of no function, and reports whether it was completed.
// Code with type errors can have any shape, and go/types panics on some. That must cost
// only the route that it is in. Work whose context has ended is not completed either.
func (t *tracer) attempt(work func(*frame)) (completed bool) {
	defer func() {
		if recover() != nil {
			completed = false
		}
		for _, key := range t.provisional {
			delete(t.summaries, key)
		}
		t.stack, t.provisional = nil, nil
	}()
	t.limit = min(max(maxSteps, t.spent()+lastRouteSteps), 2*maxSteps)
	work(&frame{tracer: t, function: &function{}})
	return t.spent() <= t.limit
}

func (f *frame) traceRoute(route *routes.Route) effects {
	var fn *function
	if handler := route.Handler; handler.Literal != nil {
		fn = f.functions[handler.Literal.Pos()]
	} else if handler.Object != nil {
		fn = f.functions[handler.Object.Pos()]
	}
	if fn != nil {
		for _, result := range f.invoke(fn, f.unknownInputs(fn)).results {
			f.send(result, "json")
		}
	}
	return f.effects()
}

// unknownInputs returns the inputs of a function whose caller is not known.
func (f *frame) unknownInputs(fn *function) []*value {
	if fn.anyInputs != nil {
		return slices.Clone(fn.anyInputs)
	}
	inputs := make([]*value, len(fn.inputs()))
	for i, input := range fn.inputs() {
		v, isVariable := input.(*types.Var)
		if !isVariable {
			continue
		}
		switch typ := f.structIn(v.Type()); {
		case i >= fn.parameters:
			inputs[i] = f.join(f.unknown(v.Type(), shared), f.constant(v))
		case isStream(v.Type()):
			inputs[i] = f.withHandle(nil, handle{family: response})
		case typ == nil:
		case v.Kind() == types.RecvVar && !f.embedsLibrary(typ, web):
			inputs[i] = f.unknown(typ, shared)
		case hasTag(typ, "protobuf", "form", "query", "binding"):
			inputs[i] = f.unknown(typ, decoded)
		default:
			inputs[i] = f.unknown(typ, loaded)
		}
	}
	fn.anyInputs = slices.Clone(inputs)
	return inputs
}

// traceQueries interprets each function of the packages that use a database. That finds the
// stored types that no route reaches, and what each function adds to the queries of those it calls.
func (t *tracer) traceQueries(ctx context.Context) (map[*types.Func]effects, error) {
	alone := map[*function]*summary{}
	for _, fn := range t.nearStorage {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		alone[fn] = &summary{}
		t.attempt(func(f *frame) { alone[fn] = f.invoke(fn, f.unknownInputs(fn)) })
	}
	queries := map[*types.Func]effects{}
	for _, fn := range t.nearStorage {
		own := alone[fn].effects
		for _, callee := range alone[fn].callees {
			if s := alone[callee]; s != nil && callee != fn {
				own.reads, own.writes = t.without(own.reads, s.reads), t.without(own.writes, s.writes)
			}
		}
		inMemory := func(l label) bool { return l.inMemory }
		queries[fn.object] = effects{
			reads:  t.setOf(slices.DeleteFunc(t.labelsIn(own.reads), inMemory)...),
			writes: t.setOf(slices.DeleteFunc(t.labelsIn(own.writes), inMemory)...),
		}
	}
	return queries, nil
}
