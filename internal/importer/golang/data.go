package golang

import (
	"context"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/code"
	"github.com/rolewright/rolewright/internal/importer/golang/dataflow"
	"github.com/rolewright/rolewright/internal/importer/golang/routes"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// traceData finds the stored types and the data of each route. It adds the tables that have
// no struct to the design, and each function's queries to its effects.
func (a *analysis) traceData(ctx context.Context, found []*routes.Route) error {
	program := dataflow.Program{Packages: a.ownPackages(), Implementers: a.implementers, Callees: a.calleesAt, IsSensitive: a.isSensitive}
	traced, err := dataflow.Trace(ctx, program, found)
	if err != nil {
		return err
	}
	for name := range traced.Stored {
		if k := a.byName[name]; k != nil {
			k.Stored = true
		}
	}
	a.addTables(traced)
	a.recordQueries(traced)
	for i, route := range found {
		if route.Handler != (routes.Func{}) {
			a.fillData(route.Endpoint, traced.Routes[i])
		}
	}
	return nil
}

func (a *analysis) implementers(wanted *types.Interface, method string) []types.Type {
	return slices.DeleteFunc(slices.Clone(a.typesByMethod[method]), func(t types.Type) bool { return !satisfies(t, wanted) })
}

// calleesAt returns the places of the functions with a body that the call of a function value may reach.
func (a *analysis) calleesAt(call token.Pos) (places []token.Pos) {
	for _, f := range source.Closure(a.valueCallees[call], func(f *function) (forwarded []*function) {
		for e := range f.effects {
			if len(f.bodies) == 0 && e.callee != nil && !e.guessed {
				forwarded = append(forwarded, e.callee)
			}
		}
		return forwarded
	}) {
		if len(f.bodies) > 0 {
			places = append(places, f.pos)
		}
	}
	slices.Sort(places)
	return places
}

func (a *analysis) isSensitive(v *types.Var) bool {
	k := a.owners[v]
	return k != nil && slices.ContainsFunc(k.Attributes, func(attribute *model.Attribute) bool { return attribute.Sensitive && attribute.Name == v.Name() })
}

// addTables makes a type of each table that has columns for which the code has no field.
func (a *analysis) addTables(traced *dataflow.Result) {
	all := slices.Collect(maps.Values(traced.Queries))
	for _, route := range traced.Routes {
		all = append(all, route.Data, route.Guessed)
	}
	columns := map[string][]string{}
	for _, data := range all {
		for _, list := range [...][]dataflow.Attribute{data.Reads, data.Writes} {
			for _, attribute := range list {
				if attribute.Table != "" {
					columns[attribute.Table] = source.Include(columns[attribute.Table], source.Legal(attribute.Column))
				}
			}
		}
	}
	var names source.Names
	for _, k := range a.classes {
		names.Take(k.Name)
	}
	for _, table := range slices.Sorted(maps.Keys(columns)) {
		k := &class{Class: code.NewClass(&model.Type{Name: names.Take("table." + table), Description: "Columns that no struct has a field for.", Stored: true})}
		for _, column := range slices.Sorted(slices.Values(columns[table])) {
			// Its type is not known. A column that is named like a credential is taken for text.
			k.AddAttribute(&model.Attribute{Name: column, Type: "string"})
			k.Attributes[len(k.Attributes)-1].Type = ""
		}
		a.tables[table], a.classes = k, append(a.classes, k)
	}
}

// effectOn returns the use of an attribute, with no mode. It reports false if the design lacks the attribute.
func (a *analysis) effectOn(attribute dataflow.Attribute) (effect, bool) {
	if k := a.tables[attribute.Table]; k != nil {
		return effect{owner: k.Class, field: attribute.Column}, true
	} else if k = a.byName[attribute.Type]; k != nil && k.Declares(fieldNamed(attribute.Field.Name())) {
		return effect{owner: k.Class, field: attribute.Field.Name()}, true
	} else if owner := a.owners[attribute.Field]; owner != nil {
		return effect{owner: owner.Class, field: attribute.Field.Name(), objectInfo: objectInfo{static: k}}, true
	}
	return effect{}, false
}

// recordQueries adds what each function reads and writes in a database to its effects.
// Decoding a stored record is a read of it, and no write.
func (a *analysis) recordQueries(traced *dataflow.Result) {
	for _, f := range slices.Concat(a.declared, a.closures) {
		for e, pos := range f.effects {
			if e.mode == model.Write && traced.Loads[pos] {
				delete(f.effects, e)
				recordAccess(f, e, reading, pos)
			}
		}
	}
	for object, data := range traced.Queries {
		f := a.functions[object]
		for how, list := range map[access][]dataflow.Attribute{reading: data.Reads, writing: data.Writes} {
			for _, attribute := range list {
				if e, ok := a.effectOn(attribute); ok && f != nil {
					recordAccess(f, e, how, f.pos)
				}
			}
		}
	}
}

func (a *analysis) fillData(e *model.Endpoint, data dataflow.RouteData) {
	references := func(list []dataflow.Attribute, except []string) (texts []string) {
		seen := map[dataflow.Attribute]bool{}
		for _, attribute := range list {
			if seen[attribute] {
				continue
			}
			seen[attribute] = true
			if use, ok := a.effectOn(attribute); ok {
				text := code.Ref(use.static.codeClass(), use.owner, fieldNamed(use.field)).String()
				if _, isSure := slices.BinarySearch(except, text); !isSure {
					texts = append(texts, text)
				}
			}
		}
		slices.Sort(texts)
		return slices.Compact(texts)
	}
	e.Traced, e.Reads, e.Writes, e.Returns = !data.Incomplete, references(data.Reads, nil), references(data.Writes, nil), references(data.Returns, nil)
	guessed := &model.Guessed{Reads: references(data.Guessed.Reads, e.Reads), Writes: references(data.Guessed.Writes, e.Writes), Returns: references(data.Guessed.Returns, e.Returns)}
	if len(guessed.Reads)+len(guessed.Writes)+len(guessed.Returns) > 0 {
		e.Guessed = guessed
	}
}

// handlerOf returns the function that serves a route, or nil if a library does.
func (a *analysis) handlerOf(route *routes.Route) *function {
	if object := route.Handler.Object; object != nil {
		if f := a.functions[object.Origin()]; f != nil {
			return f
		} else if receiver := object.Signature().Recv(); receiver != nil && a.classOf(receiver.Type()) != nil {
			return a.classOf(receiver.Type()).methods[object.Name()]
		}
	}
	return a.literals[route.Handler.Literal]
}

// addEndpoints puts the routes into the design, once their handlers have names.
func (a *analysis) addEndpoints(found []*routes.Route, meanings []*model.GuardMeaning) {
	endpoints := make([]*model.Endpoint, len(found))
	for i, route := range found {
		endpoints[i] = route.Endpoint
		if f := a.handlerOf(route); f != nil {
			route.Endpoint.Handler = model.Reference{Type: f.class.Name, Member: f.method.Name}.String()
		}
	}
	code.AddEndpoints(a.result, endpoints, meanings...)
	var untraced []string
	for _, e := range a.result.Design.Endpoints {
		if !e.Traced && e.Handler != "" {
			untraced = append(untraced, e.Name)
		}
	}
	if untraced != nil {
		a.result.Gapf(model.Position{}, "the code behind %s (%s) could not be traced to its end, so each is taken to touch all that its handler's calls do, and may return more than the design says",
			words.Count(len(untraced), "endpoint"), words.Some(untraced, 3))
	}
}
