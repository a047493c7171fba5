package model

import "slices"

// memberPlan says which declarations of methods, or of attributes, each type has.
type memberPlan struct {
	declarations []declaration
	// lists has positions in declarations, for each type: its own, then those of each
	// supertype in the order listed. A type that adds nothing shares its supertype's list.
	lists [][]int32
	owner []TypeID // for each type, the one that its list was made for
	count int      // the length of all lists together

	nameIDs  map[string]int32
	taken    []TypeID // for each name, 1 + the last type that took it
	included []TypeID // for each owner of a list, 1 + the last type that took it in
	scratch  []int32
}

// declaration is a method or an attribute where it is written.
type declaration struct {
	name             string
	declarer         TypeID
	position, nameID int32 // position is in the declarer's Methods or Attributes
}

// planMembers works out what each type inherits. If that passes [MaxMembers], it
// stops and also returns the type at which it did.
func planMembers(cat *Catalog, supersFirst []TypeID) (methods, attributes *memberPlan, past *Type) {
	methods = newMemberPlan(cat, func(t *Type) int { return len(t.Methods) })
	attributes = newMemberPlan(cat, func(t *Type) int { return len(t.Attributes) })
	for _, id := range supersFirst {
		t := &cat.Types[id]
		planType(methods, id, t.Methods, t.Supers)
		planType(attributes, id, t.Attributes, t.Supers)
		if methods.count+attributes.count > MaxMembers {
			return methods, attributes, t.Type
		}
	}
	return methods, attributes, nil
}

func newMemberPlan(cat *Catalog, declared func(*Type) int) *memberPlan {
	types, declarations := len(cat.Types), 0
	for i := range cat.Types {
		declarations += declared(cat.Types[i].Type)
	}
	return &memberPlan{
		declarations: make([]declaration, 0, declarations), nameIDs: map[string]int32{},
		lists: make([][]int32, types), owner: make([]TypeID, types), included: make([]TypeID, types),
	}
}

func planType[T Part](p *memberPlan, id TypeID, own []T, supers []TypeID) {
	list := p.scratch[:0]
	for i, part := range own {
		name := NameOf(part)
		if nameID := p.nameID(name); p.taken[nameID] != id+1 {
			p.taken[nameID], list = id+1, append(list, int32(len(p.declarations)))
			p.declarations = append(p.declarations, declaration{name, id, int32(i), nameID})
		}
	}
	for _, super := range supers {
		if p.included[p.owner[super]] == id+1 {
			continue // the other side of a diamond
		}
		p.included[p.owner[super]] = id + 1
		for _, i := range p.lists[super] {
			if nameID := p.declarations[i].nameID; p.taken[nameID] != id+1 {
				p.taken[nameID], list = id+1, append(list, i)
			}
		}
	}
	p.scratch, p.count = list, p.count+len(list)
	if same := slices.IndexFunc(supers, func(super TypeID) bool { return slices.Equal(p.lists[super], list) }); same >= 0 {
		p.lists[id], p.owner[id] = p.lists[supers[same]], p.owner[supers[same]]
	} else {
		p.lists[id], p.owner[id] = slices.Clone(list), id
	}
}

func (p *memberPlan) nameID(name string) int32 {
	id, known := p.nameIDs[name]
	if !known {
		id = int32(len(p.taken))
		p.nameIDs[name], p.taken = id, append(p.taken, 0)
	}
	return id
}
