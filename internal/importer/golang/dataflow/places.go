package dataflow

import (
	"go/ast"
	"go/types"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// structsOf returns a value that has a record. If it has none, and its type is an own
// struct, then it came from somewhere that is not followed.
func (f *frame) structsOf(v *value, e ast.Expr) *value {
	if v != nil && v.records != nil {
		return v
	}
	if t := f.info.TypeOf(e); t != nil && isStruct(gotypes.Pointee(t)) {
		return f.join(v, f.unknown(t, loaded))
	}
	return v
}

func (f *frame) selector(e *ast.SelectorExpr) *value {
	if packageNamed(f.info, e.X) != nil {
		return f.name(e.Sel)
	}
	holder := f.structsOf(f.evaluate(e.X), e.X)
	if selection := f.info.Selections[e]; selection != nil && selection.Kind() != types.FieldVal {
		var methods *value
		for _, m := range f.methodsOf(e, holder) {
			if selection.Kind() == types.MethodVal {
				methods = f.join(methods, f.ofRecord(record{function: m.function, fields: f.put(nil, field{value: f.shallow(m.receiver)})}))
			}
		}
		return methods
	}
	var result *value
	found := false
	for r := holder.get().records; r != nil; r = r.next {
		if r.function != nil {
			continue
		}
		m := f.lookUp(r.typ, f.pkg.Types, e.Sel.Name)
		if _, isMethod := m.object.(*types.Func); isMethod || m.path == nil {
			continue
		}
		v := f.follow(r, m.path)
		if m.object == nil {
			v = f.libraryField(v, e.Sel.Name)
		}
		if found {
			v = f.join(result, v)
		}
		result, found = v, true
	}
	if !found {
		return f.libraryField(holder, e.Sel.Name)
	}
	return f.withLabels(result, holder.labels)
}

// follow reads a field of a record, through the embedded ones that lead to it.
func (f *frame) follow(r *record, path []int) *value {
	declared := r.structure().Field(path[0]).Origin()
	v := f.fieldOf(r, path[0])
	if r.origin >= loaded && r.fields.find(path[0]) == nil {
		if f.reads = append(f.reads, v.get().labels); r.origin == shared {
			f.noteHeld(declared, declared.Type())
		}
		if f.sources[declared] != nil {
			v = f.join(v, f.constant(declared))
		}
	}
	if len(path) == 1 {
		return f.asFamily(v, f.declared[declared])
	}
	if v == nil || v.records == nil {
		v = f.join(v, f.unknown(declared.Type(), loaded))
	}
	for _, inner := range v.structs() {
		if nameOf(inner.typ) == nameOf(gotypes.Pointee(declared.Type())) {
			return f.withLabels(f.follow(inner, path[1:]), v.labels)
		}
	}
	return nil
}

// assign interprets "place = v".
func (f *frame) assign(place ast.Expr, v *value) {
	switch place := ast.Unparen(place).(type) {
	case *ast.Ident:
		if variable, ok := f.info.ObjectOf(place).(*types.Var); ok {
			f.assignVariable(variable, v)
		}
	case *ast.SelectorExpr:
		if variable, ok := f.info.Uses[place.Sel].(*types.Var); ok && variable.Kind() == types.PackageVar {
			f.assignVariable(variable, v)
			return
		}
		holder := f.structsOf(f.evaluate(place.X), place.X)
		if id, ok := place.X.(*ast.Ident); !ok || !isLocal(f.info.Uses[id]) || !isStruct(f.info.TypeOf(id)) {
			f.writeField(holder, place.Sel.Name, v)
		}
		f.changeField(place, holder, v, true)
	case *ast.IndexExpr:
		f.assignElement(place, v)
	case *ast.StarExpr:
		f.change(place.X, v, true)
	}
}

func (f *frame) assignVariable(variable *types.Var, v *value) {
	if variable.Kind() == types.PackageVar {
		if f.own[variable.Pkg()] {
			f.writeState(label{Attribute: Attribute{Field: variable}, inMemory: true}, v)
		}
		return
	}
	slot := f.slot(variable)
	if _, again := f.rebound[slot]; slot < f.parameters && !again {
		if f.rebound == nil {
			f.rebound = map[int]*value{}
		}
		f.rebound[slot] = f.locals[slot]
	}
	if delete(f.aliases, slot); variable.Type() == gotypes.Error {
		v = nil
	}
	f.locals[slot] = v
}

// writeField records the setting of a field, if its struct is long-lived.
func (f *frame) writeField(holder *value, name string, v *value) {
	for _, r := range holder.structs() {
		if l, found := f.labelOf(r, name); found && r.origin == shared {
			f.writeState(l, v)
		}
	}
}

func (f *frame) writeState(l label, v *value) {
	if !isCollection(l.Field.Type()) {
		v = nil
	}
	f.writeInMemory(f.only(l), v)
}

// labelOf returns the label of a record's field, which may be in an embedded struct.
func (f *frame) labelOf(r *record, name string) (l label, found bool) {
	field, found := f.lookUp(r.source, f.pkg.Types, name).object.(*types.Var)
	if !found || r.owner() == nil {
		return l, false
	}
	return label{Attribute: Attribute{Type: r.owner(), Field: field.Origin()}, inMemory: r.origin == shared}, true
}

func (f *frame) assignElement(place *ast.IndexExpr, v *value) {
	container, key := f.evaluate(place.X).get(), f.evaluate(place.Index).get()
	if container.handle != nil && container.handle.family == viewData {
		f.sendViewData(key.texts, v)
		return
	}
	f.writeInMemory(container.home, v)
	if index, ok := place.Index.(*ast.Ident); ok && is[*types.Slice](f.info.TypeOf(place.X)) && isLocal(f.info.Uses[index]) && v != nil && v.records != nil {
		container.records = nil // as a loop replaces each element in turn
	}
	container.keys = container.keys.join(key.texts)
	f.change(place.X, f.join(f.intern(container), f.elementOf(v)), true)
}

// change records that what a place holds, or points to, is now v. Unless assigned is set,
// that was learnt from a condition and the code did not change it.
func (f *frame) change(place ast.Expr, v *value, assigned bool) {
	switch place := place.(type) {
	case *ast.Ident:
		if object := f.info.ObjectOf(place); isLocal(object) {
			f.takeCaptures(v)
			f.changeLocal(f.slot(object), v, assigned)
		}
	case *ast.FuncLit:
		f.takeCaptures(v)
	case *ast.SelectorExpr:
		if _, isCall := place.X.(*ast.CallExpr); !isCall && packageNamed(f.info, place.X) == nil {
			f.changeField(place, f.structsOf(f.peek(place.X), place.X), v, assigned)
		}
	case *ast.IndexExpr:
		if container := f.peek(place.X); is[*types.Slice](f.info.TypeOf(place.X)) && container.get().home == nil {
			f.change(place.X, v, assigned)
		} else {
			f.change(place.X, f.join(container, v), assigned)
		}
	case *ast.ParenExpr:
		f.change(place.X, v, assigned)
	case *ast.StarExpr:
		f.change(place.X, v, assigned)
	case *ast.UnaryExpr:
		f.change(place.X, v, assigned)
	case *ast.SliceExpr:
		f.change(place.X, v, assigned)
	case *ast.TypeAssertExpr:
		f.change(place.X, v, assigned)
	}
}

func (f *frame) changeLocal(slot int, v *value, assigned bool) {
	f.locals[slot] = v
	other, isAliased := f.aliases[slot]
	if !isAliased || other.isPart && !assigned {
		return
	}
	delete(f.aliases, slot) // aliases may form a cycle
	if other.isPart {
		v = f.join(f.peek(other.place), v)
	}
	f.change(other.place, v, assigned)
	f.aliases[slot] = other
}

func (f *frame) changeField(place *ast.SelectorExpr, holder, v *value, assigned bool) {
	found := false
	edited := f.editRecords(holder, func(r *record) bool {
		if r.function == nil {
			if m := f.lookUp(r.typ, f.pkg.Types, place.Sel.Name); len(m.path) > 0 {
				found = true
				f.setField(r, m, v, assigned)
			}
		}
		return true
	})
	if !found && assigned && holder.get().handle == nil { // it is a library's struct
		mixed := f.join(holder, v).get()
		mixed.mixed, mixed.handle, mixed.texts = true, nil, ""
		edited = f.intern(mixed)
	}
	if edited != holder {
		f.change(place.X, edited, assigned)
	}
}

// setField sets a member in a copy of a record.
func (f *frame) setField(r *record, m member, v *value, assigned bool) {
	index := m.path[0]
	if old := f.fieldOf(r, index); len(m.path) > 1 {
		embedded := nameOf(gotypes.Pointee(r.structure().Field(index).Type()))
		inner := v
		v = f.editRecords(old, func(r *record) bool {
			if r.function == nil && nameOf(r.typ) == embedded {
				f.setField(r, member{m.object, m.path[1:]}, inner, assigned)
			}
			return true
		})
	} else if m.object == nil {
		v = f.withLabels(old, v.get().labels)
	}
	had := r.fields.find(index)
	r.fields = f.put(r.fields, field{index: index, value: f.shallow(v), changed: assigned || had != nil && had.changed})
}
