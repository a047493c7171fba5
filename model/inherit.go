package model

import "strings"

// inherit gives every type its operations and fields: its own, then those of each
// supertype in the order listed. If they would not fit the limit, it builds none and reports false.
func (c *checker) inherit(cat *Catalog, supersFirst []TypeID) bool {
	methods, attributes, past := planMembers(cat, supersFirst)
	if past != nil {
		c.fail(Path{"types", past.Name}, "with what they inherit, the types have more than the limit of %d operations and fields", MaxMembers)
		return false
	}
	cat.Operations = make([]Operation, 0, methods.count)
	cat.Fields = make([]Field, 0, attributes.count)
	var names refWriter
	for _, id := range supersFirst {
		c.step()
		t := &cat.Types[id]
		t.methods = members{int32(len(cat.Operations)), methods.table(id, cat.Types[methods.owner[id]].methods)}
		t.attributes = members{int32(len(cat.Fields)), attributes.table(id, cat.Types[attributes.owner[id]].attributes)}
		checkDeclared(c, t, "methods", t.Methods, methods, id)
		c.checkParams(t.Type)
		checkDeclared(c, t, "attributes", t.Attributes, attributes, id)

		names.prefix = EscapeType(t.Name) + "."
		for _, i := range methods.lists[id] {
			d := &methods.declarations[i]
			cat.Operations = append(cat.Operations, Operation{Name: names.ref(d.name), Type: id, Declarer: d.declarer, Method: cat.Types[d.declarer].Methods[d.position]})
		}
		for _, i := range attributes.lists[id] {
			d := &attributes.declarations[i]
			cat.Fields = append(cat.Fields, Field{Name: names.ref(d.name), Type: id, Declarer: d.declarer, Attribute: cat.Types[d.declarer].Attributes[d.position]})
		}
	}
	return true
}

// table returns the names of a type's members. ofOwner are the members of the owner of its list.
func (p *memberPlan) table(id TypeID, ofOwner members) nameTable {
	if p.owner[id] != id {
		return ofOwner.nameTable
	}
	names := make([]string, len(p.lists[id]))
	for i, declared := range p.lists[id] {
		names[i] = p.declarations[declared].name
	}
	return newNameTable(names)
}

// checkDeclared checks the names of a type's own members. A repeat is one that the plan left out.
func checkDeclared[T Part](c *checker, t *ResolvedType, key string, own []T, p *memberPlan, id TypeID) {
	list := p.lists[id]
	for i, part := range own {
		kept := len(list) > 0 && p.declarations[list[0]].declarer == id && int(p.declarations[list[0]].position) == i
		if kept {
			list = list[1:]
		}
		if err := nameError(NameOf(part), !kept); err != nil {
			c.report(Path{"types", t.Name, key, NameOf(part)}, err)
		}
	}
}

func (c *checker) checkParams(t *Type) {
	for _, m := range t.Methods {
		if len(m.Params) > 0 {
			indexNames[int](c, Path{"types", t.Name, "methods", m.Name, "params"}, m.Params)
		}
	}
}

// refWriter is [Ref] for the members of one type after another. Their names share
// a few large allocations.
type refWriter struct {
	prefix string
	block  strings.Builder
}

func (w *refWriter) ref(member string) string {
	const blockSize = 8 << 10
	member = Ref("", member)
	if size := len(w.prefix) + len(member); w.block.Cap()-w.block.Len() < size {
		w.block.Reset()
		w.block.Grow(max(size, blockSize))
	}
	start := w.block.Len()
	w.block.WriteString(w.prefix)
	w.block.WriteString(member)
	return w.block.String()[start:]
}
