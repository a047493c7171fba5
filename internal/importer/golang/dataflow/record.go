package dataflow

import (
	"go/types"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
)

// record is an own struct or an own function, and the head of a list of them.
type record struct {
	typ types.Type // of a struct: it may be named
	// source is the type that it had before any conversion, and outer the outermost type
	// that embeds it. They name its fields.
	source types.Type
	outer  *types.TypeName
	origin origin
	// overwritten says that a request was decoded into it, so any field may have changed.
	overwritten bool

	function *function // its fields are its inputs: a bound receiver, or captured variables

	fields *field // those that differ from what its origin implies, by index
	next   *record
}

// origin is where a struct came from, which says what the fields hold that nothing has set.
type origin int8

const (
	created origin = iota // here; they are zero
	decoded               // from a request or the like; they hold nothing stored
	loaded                // from a database or a cache; each holds its own attribute
	shared                // it is a long-lived object, so setting a field is a write
)

type field struct {
	index   int
	value   *value
	changed bool // the code has assigned to it
	next    *field
}

func (f *field) find(index int) *field {
	for ; f != nil && f.index <= index; f = f.next {
		if f.index == index {
			return f
		}
	}
	return nil
}

// put returns a list of fields with one added or replaced.
func (vs *values) put(list *field, item field) *field {
	switch {
	case list == nil || list.index > item.index:
		item.next = list
	case list.index == item.index:
		item.next = list.next
	default:
		item = field{list.index, list.value, list.changed, vs.put(list.next, item)}
	}
	return vs.allItems.of(item)
}

// listOf returns the fields in a slice, which is sorted by index, as a list.
func (vs *values) listOf(items []field) (list *field) {
	for _, item := range slices.Backward(items) {
		item.next = list
		list = vs.allItems.of(item)
	}
	return list
}

func (vs *values) ofRecord(r record) *value {
	r.next = nil
	return vs.intern(value{records: vs.allRecs.of(r)})
}

// unknown returns a struct of which only the origin is known, or nil if the type holds no own struct.
func (vs *values) unknown(t types.Type, from origin) *value {
	if t = vs.code.structIn(t); t == nil {
		return nil
	}
	return vs.ofRecord(record{typ: t, source: t, origin: from})
}

// structs returns the records of a value that are structs.
func (v *value) structs() (found []*record) {
	for r := v.get().records; r != nil; r = r.next {
		if r.function == nil {
			found = append(found, r)
		}
	}
	return found
}

// editRecords returns a value with each record changed, and without those for which edit says false.
func (vs *values) editRecords(v *value, edit func(r *record) bool) *value {
	if v == nil || v.records == nil {
		return v
	}
	var rebuild func(r *record) *record
	rebuild = func(r *record) *record {
		if r == nil {
			return nil
		}
		next := *r
		keep := edit(&next)
		if next.next = rebuild(r.next); !keep {
			return next.next
		} else if next == *r {
			return r
		}
		return vs.allRecs.of(next)
	}
	edited := *v
	if edited.records = rebuild(v.records); edited.records == v.records {
		return v
	}
	return vs.intern(edited)
}

func (r *record) structure() *types.Struct { return r.typ.Underlying().(*types.Struct) }

// owner returns the named type whose attributes the record's fields are, or nil.
func (r *record) owner() *types.TypeName {
	if r.outer != nil {
		return r.outer
	}
	return nameOf(r.source)
}

func (r *record) label(index int) label {
	declared := r.source.Underlying().(*types.Struct).Field(index).Origin()
	return label{Attribute: Attribute{Type: r.owner(), Field: declared}, inMemory: r.origin == shared}
}

// fieldOf returns what a field of a record holds.
func (vs *values) fieldOf(r *record, index int) *value {
	if set := r.fields.find(index); set != nil {
		return set.value
	} else if r.function != nil {
		return nil
	}
	key := defaultKey{r.source, r.outer, r.origin, index}
	v, known := vs.defaults[key]
	if !known {
		v = vs.implied(r, index)
		vs.defaults[key] = v
	}
	return v
}

type defaultKey struct {
	source types.Type
	outer  *types.TypeName
	origin origin
	index  int
}

// implied returns what a field holds that nothing has set.
func (vs *values) implied(r *record, index int) *value {
	declared := r.source.Underlying().(*types.Struct).Field(index)
	t := declared.Type()
	inner := vs.unknown(t, r.origin)
	switch {
	case declared.Embedded() && inner != nil:
		return vs.editRecords(inner, func(embedded *record) bool { embedded.outer = r.owner(); return true })
	case r.origin == created && (inner == nil || !isStruct(t)):
		// What is not a pointer, slice or map can be filled in by its own methods.
		if _, isBasic := t.Underlying().(*types.Basic); isBasic && gotypes.IsKnown(t) || element(t) != nil {
			return vs.intern(value{known: isZero})
		}
		return nil
	case r.origin < loaded || r.owner() == nil:
		return inner
	case r.origin == shared && (inner != nil && !isCollection(t) || types.IsInterface(t) && gotypes.IsKnown(t)):
		return inner // it only leads to other long-lived objects
	}
	v := inner.get()
	if v.labels = vs.only(r.label(index)); r.origin == shared && (isCollection(t) || isSyncMap(t)) {
		v.home = v.labels
	}
	return vs.intern(v)
}

// joinRecords keeps one record for each type or function.
func (vs *values) joinRecords(a, b *record) *record {
	if a == nil || a == b {
		return b
	}
	var list []record
	for r := a; r != nil; r = r.next {
		list = append(list, *r)
	}
	for r := b; r != nil; r = r.next {
		at := slices.IndexFunc(list, func(had record) bool { return had.typ == r.typ && had.source == r.source && had.function == r.function })
		if at < 0 {
			list = append(list, *r)
		} else {
			list[at] = vs.merge(&list[at], r)
		}
	}
	var head *record
	for _, r := range slices.Backward(list) {
		r.next = head
		head = vs.allRecs.of(r)
	}
	return head
}

func (vs *values) merge(a, b *record) record {
	both := *a
	if b.origin > a.origin {
		both = *b
	}
	both.overwritten, both.fields = a.overwritten || b.overwritten || a.origin != b.origin && min(a.origin, b.origin) == decoded, nil
	var items []field
	for x, y := a.fields, b.fields; x != nil || y != nil; {
		var item field
		if y == nil || x != nil && x.index <= y.index {
			item.index, item.changed, x = x.index, x.changed, x.next
		} else {
			item.index = y.index
		}
		if y != nil && y.index == item.index {
			item.changed, y = item.changed || y.changed, y.next
		}
		if item.value = vs.join(vs.fieldOf(a, item.index), vs.fieldOf(b, item.index)); item.changed || item.value != vs.fieldOf(&both, item.index) {
			items = append(items, item)
		}
	}
	both.fields = vs.listOf(items)
	return both
}
