package dataflow

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
	"github.com/rolewright/rolewright/internal/text/words"
)

func (f *frame) literal(e *ast.CompositeLit) *value {
	t := f.info.TypeOf(e)
	if t == nil && e.Type != nil {
		t = f.info.TypeOf(e.Type)
	}
	if t != nil && isStruct(gotypes.Pointee(t)) && f.structIn(t) != nil {
		return f.structLiteral(e, f.instantiated(gotypes.Pointee(t)))
	}
	var all *value
	var keys texts
	hasFields := false
	for _, item := range e.Elts {
		if pair, ok := item.(*ast.KeyValueExpr); ok {
			id, _ := pair.Key.(*ast.Ident)
			v, _ := f.info.Uses[id].(*types.Var)
			if item = pair.Value; id != nil && (f.info.Uses[id] == nil || v != nil && v.IsField()) {
				hasFields = true
			} else {
				keys = keys.join(f.evaluate(pair.Key).get().texts)
			}
		}
		all = f.join(all, f.evaluate(item))
	}
	v := all.get()
	if v.keys, v.home = v.keys.join(keys), nil; hasFields {
		v.mixed, v.handle, v.texts = true, nil, ""
	}
	return f.intern(v)
}

func (f *frame) structLiteral(e *ast.CompositeLit, t types.Type) *value {
	s := t.Underlying().(*types.Struct)
	var items []field
	for i, item := range e.Elts {
		if pair, ok := item.(*ast.KeyValueExpr); ok {
			key, _ := pair.Key.(*ast.Ident)
			for item, i = pair.Value, 0; i < s.NumFields() && (key == nil || s.Field(i).Name() != key.Name); {
				i++
			}
		}
		if v := f.argument(item); i < s.NumFields() && !slices.ContainsFunc(items, func(had field) bool { return had.index == i }) {
			items = append(items, field{index: i, value: f.shallow(v), changed: true})
		}
	}
	slices.SortFunc(items, func(a, b field) int { return a.index - b.index })
	return f.ofRecord(record{typ: t, source: t, fields: f.listOf(items)})
}

// closure returns a function literal, with the variables that it captures as they are now.
func (f *frame) closure(fn *function) *value {
	if fn == nil {
		return nil
	}
	var captured []field
	for i, object := range fn.inputs() {
		if i >= fn.parameters {
			captured = append(captured, field{index: i, value: f.shallow(f.local(object))})
		}
	}
	return f.ofRecord(record{function: fn, fields: f.listOf(captured)})
}

// withCurrentCaptures brings up to date the closures in a value that this function made.
func (f *frame) withCurrentCaptures(v *value) *value {
	return f.editRecords(v, func(r *record) bool {
		if r.function != nil && r.function.parent == f.function {
			r.fields = f.closure(r.function).records.fields
		}
		return true
	})
}

// takeCaptures sets the variables that a closure of this function has changed.
func (f *frame) takeCaptures(v *value) {
	for r := v.get().records; r != nil; r = r.next {
		for c := r.fields; r.function != nil && r.function.parent == f.function && c != nil; c = c.next {
			if c.changed {
				f.changeLocal(f.slot(r.function.variables[c.index]), c.value, true)
			}
		}
	}
}

func (f *frame) conversion(e *ast.CallExpr) *value {
	v, to := f.joinAll(f.evaluateAll(e.Args, 1)), f.structIn(f.info.TypeOf(e.Fun))
	if to == nil {
		return v
	} else if len(e.Args) == 1 && f.info.Types[e.Args[0]].IsNil() {
		return f.zero(f.info.TypeOf(e.Fun)) // as an ORM is told its model
	}
	return f.editRecords(v, func(r *record) bool {
		if r.function == nil && r.structure().NumFields() == to.Underlying().(*types.Struct).NumFields() {
			r.typ = to
		}
		return true
	})
}

func (f *frame) builtin(name string, e *ast.CallExpr) *value {
	if len(e.Args) == 0 || name == "make" {
		return nil
	} else if name == "new" && f.info.Types[e.Args[0]].IsType() {
		return f.zero(f.info.TypeOf(e.Args[0]))
	}
	arguments := f.evaluateAll(e.Args, 1)
	switch name {
	case "append":
		return f.join(arguments[0], f.elementOf(f.joinAll(arguments[1:])))
	case "new", "min", "max":
		return f.joinAll(arguments)
	case "copy":
		f.change(e.Args[0], f.joinAll(arguments), true)
	case "delete", "clear":
		f.writeInMemory(arguments[0].get().home, arguments[0])
	case "panic":
		f.live = false
	}
	return nil
}

// writeInMemory records that elements are put into, or taken out of, a long-lived map or slice.
func (f *frame) writeInMemory(home *labelSet, elements *value) {
	for _, holder := range f.labelsIn(home) {
		if isBookkeeping(holder.Attribute) {
			continue
		}
		f.writes = append(f.writes, f.only(holder))
		for _, r := range elements.structs() {
			if name := nameOf(r.typ); name != nil && f.schema.hold(name) {
				f.schema.changed[name] = true
				f.writes = append(f.writes, f.only(label{Attribute: Attribute{Type: name}, inMemory: true}))
			}
		}
	}
}

// noteHeld marks as stored the elements of a long-lived map.
func (f *frame) noteHeld(holder *types.Var, t types.Type) {
	if name := nameOf(f.structIn(t)); name != nil && is[*types.Map](t) && !isBookkeeping(Attribute{Field: holder}) {
		f.schema.hold(name)
	}
}

// isBookkeeping reports whether long-lived state is named as a copy of data, or as the server's own machinery.
func isBookkeeping(a Attribute) bool {
	names := a.Field.Name() + " " + a.Field.Pkg().Name()
	if a.Type != nil {
		names += " " + a.Type.Name()
	}
	return strings.Contains(names, "i18n") || slices.ContainsFunc(words.OfName(names), func(word string) bool {
		return slices.Contains(bookkeepingWords, strings.TrimSuffix(word, "s"))
	})
}

var bookkeepingWords = strings.Fields("cache cached lru limiter ratelimit throttle visitor metric lock mutex pool once logger locale lang translation")
