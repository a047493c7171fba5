package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/internal/text/distinct"
)

// effects resolves what each operation calls, reads and writes.
type effects struct {
	*checker
	design *Design
	cat    *Catalog

	excerpts *excerpts // made when a method first calls one

	op     *Operation
	skip   target    // whose effects are left out
	bodies []*Method // taken in so far, through "super"

	onReceiver bool // some effect of op is on its receiver, and so differs from type to type
	// Scratch lists for op, copied to shared blocks when it is done.
	calls, callBlock           []Call
	reads, writes, accessBlock []Access
}

func (c *checker) resolveEffects(d *Design, cat *Catalog) {
	e := effects{checker: c, design: d, cat: cat}
	alike := map[*Method]*Operation{} // the declared operations whose effects are the same on every subtype
	for i := range cat.Operations {
		op := &cat.Operations[i]
		if declared := alike[op.Method]; declared != nil && declared.Declarer == op.Declarer {
			op.Calls, op.Reads, op.Writes = declared.Calls, declared.Reads, declared.Writes
			continue
		}
		e.resolve(OperationID(i))
		if !e.onReceiver && op.Type == op.Declarer && len(cat.Types[op.Type].Subs) > 0 {
			alike[op.Method] = op
		}
	}
}

func (e *effects) resolve(id OperationID) {
	e.step()
	e.op, e.onReceiver = &e.cat.Operations[id], false
	e.calls, e.reads, e.writes, e.bodies = e.calls[:0], e.reads[:0], e.writes[:0], e.bodies[:0]
	e.addEffects(e.op.Declarer, e.op.Method)
	e.op.Calls = pack(&e.callBlock, distinct.InPlace(e.calls))
	e.op.Reads = pack(&e.accessBlock, distinct.InPlace(e.reads))
	e.op.Writes = pack(&e.accessBlock, distinct.InPlace(e.writes))
}

// pack copies items to the end of a block, so that many short lists share one allocation.
func pack[T any](block *[]T, items []T) []T {
	const blockSize = 1024
	if len(items) == 0 {
		return nil
	}
	if cap(*block)-len(*block) < len(items) {
		*block = make([]T, 0, max(blockSize, len(items)))
	}
	*block = append(*block, items...)
	return slices.Clip((*block)[len(*block)-len(items):])
}

// addEffects adds a method's effects, on the receiver of the current operation.
func (e *effects) addEffects(declarer TypeID, m *Method) {
	if slices.Contains(e.bodies, m) {
		return
	}
	e.bodies = append(e.bodies, m)
	for i, text := range m.Reads {
		e.reportOnce(m, "reads", i, e.access(&e.reads, ParseReference(text)))
	}
	for i, text := range m.Writes {
		e.reportOnce(m, "writes", i, e.access(&e.writes, ParseReference(text)))
	}
	for i, text := range m.Calls {
		e.reportOnce(m, "calls", i, e.call(ParseReference(text)))
	}
	for i, excerpt := range m.CallsAs {
		e.reportOnce(m, "calls_as", i, e.callExcerpt(excerpt))
	}
	for i, statement := range m.Body {
		e.reportOnce(m, "body", i, e.statement(declarer, m, statement))
	}
}

// reportOnce gives an error once: where the method is declared, not where it is inherited.
func (e *effects) reportOnce(m *Method, key string, i int, err error) {
	if err != nil && m == e.op.Method && e.op.Type == e.op.Declarer {
		e.report(Path{"types", e.cat.Types[e.op.Type].Name, "methods", m.Name}.Item(key, i), err)
	}
}

// target returns the type that a reference is on, and whether subtypes come into it.
func (e *effects) target(ref Reference) (t TypeID, subtypes bool, err error) {
	e.onReceiver = e.onReceiver || ref.Type == "" || ref.Super
	if ref.Type == "" {
		return e.op.Type, false, nil
	}
	t, err = e.findType(e.cat, ref.Type)
	return t, err == nil && len(e.cat.Types[t].Subs) > 0, err
}

func (e *effects) access(list *[]Access, ref Reference) (err error) {
	if ref.Super {
		return errors.New(`"super" stands only in calls`)
	}
	t, subtypes, err := e.target(ref)
	if err != nil {
		return err
	}
	field, err := e.findField(e.cat, t, ref.Member)
	if err == nil && targetOf(ref) != e.skip {
		*list = append(*list, Access{field, subtypes})
	}
	return err
}

func (e *effects) call(ref Reference) (err error) {
	t, subtypes, err := e.target(ref)
	if err != nil {
		return err
	}
	op, err := e.findOperation(e.cat, t, ref.Member)
	switch {
	case err != nil:
		return err
	case !ref.Super:
		if targetOf(ref) != e.skip {
			e.calls = append(e.calls, Call{op, subtypes})
		}
		return nil
	case !slices.Contains(e.cat.Types[e.op.Type].Supers, t) && !slices.Contains(e.cat.Supertypes(e.op.Type)[1:], t):
		return fmt.Errorf("%q is not a supertype of %q", ref.Type, e.cat.Types[e.op.Type].Name)
	}
	e.addEffects(e.cat.Operations[op].Declarer, e.cat.Operations[op].Method)
	return e.call(Reference{Member: ref.Member})
}

// statement adds what a statement of a body implies. A name in it is a
// parameter, else an attribute, else a local.
func (e *effects) statement(declarer TypeID, m *Method, s *Statement) (err error) {
	use := func(list *[]Access, name string) {
		if _, isAttribute := e.cat.Field(declarer, name); isAttribute && Find(m.Params, name) == nil {
			_ = e.access(list, Reference{Member: name}) // the receiver inherits what its declarer has
		}
	}
	for _, name := range slices.Concat(s.From, s.Args, s.Return) {
		use(&e.reads, name)
	}
	use(&e.writes, s.Set)
	if s.Call == "" {
		return nil
	}
	ref := ParseReference(s.Call)
	if ref.Type == "" {
		return e.call(ref)
	}
	types := e.typesOfObject(declarer, m, ref.Type)
	if len(types) == 0 {
		return fmt.Errorf("%q is neither a parameter whose type is an object type, nor an end of one of this type's relationships", ref.Type)
	}
	// Ends of one name may have different types, and the method need not be on all.
	called := false
	for _, name := range types {
		err = e.call(Reference{Type: name, Member: ref.Member})
		called = called || err == nil
	}
	if called {
		return nil
	}
	return err
}

// typesOfObject returns the types that a parameter or an end may have.
func (e *effects) typesOfObject(declarer TypeID, m *Method, object string) (types []string) {
	if param := Find(m.Params, object); param != nil {
		if _, isObject := e.cat.Type(param.Type); isObject {
			return []string{param.Type}
		}
		return nil
	}
	related := func(end *End) bool {
		t, ok := e.cat.Type(end.Type)
		return ok && slices.ContainsFunc(e.cat.Subtypes(declarer), func(sub TypeID) bool {
			return slices.Contains(e.cat.Supertypes(sub), t)
		})
	}
	for _, r := range e.design.Relationships {
		if end := Find(r.Ends, object); end != nil && slices.ContainsFunc(r.Ends, related) {
			types = append(types, end.Type)
		}
	}
	return types
}
