package analysis

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// Access says how something is within a subject's reach.
type Access string

// The kinds of access.
const (
	Direct   Access = "direct"   // an operation is allowed
	Indirect Access = "indirect" // it is only reached, through calls
)

// Capability is all that a node or user can reach. Its lists are sorted and never nil.
type Capability struct {
	Subject     Subject            `json:"subject"`
	Types       []TypeUse          `json:"types"`
	Methods     []MethodUse        `json:"methods"`
	Data        []DataUse          `json:"data"`
	Prohibited  []Prohibition      `json:"prohibited"`
	Blocked     []string           `json:"blocked"` // assigned, and taken back by a prohibition
	Conditional []ConditionalGrant `json:"conditional"`
	Roles       []string           `json:"roles"` // a user's roles, or a node's parents
	// RolesIf words the condition of each role that a user holds only under one.
	RolesIf   map[string]string `json:"roles_if,omitempty"`
	Relations []Relation        `json:"relations"` // of a node
	Holders   []Holding         `json:"holders"`   // of a node
	// Gaps is [Result.Gaps]. Unless it is 0, the subject may reach more in the imported source.
	Gaps int `json:"gaps,omitempty"`
	// Abridged says that of a large cluster's resources that are treated alike in a namespace, only some are listed.
	Abridged bool `json:"abridged,omitempty"`
}

// TypeUse is a type whose methods or data are reached.
type TypeUse struct {
	Name   string `json:"name"`
	Access Access `json:"access"`
}

// MethodUse is an operation that is allowed or reached.
type MethodUse struct {
	Name   string       `json:"name"`
	Access Access       `json:"access"`
	Grants []Derivation `json:"grants,omitempty"` // if direct: its derivations
	Entry  string       `json:"entry,omitempty"`  // if indirect: the nearest allowed operation that leads to it
	// When is set if only some requests get there. It words the condition of Entry.
	When string `json:"when,omitempty"`
}

// DataUse is a field that is read or written. Access is direct if an allowed
// operation does it itself.
type DataUse struct {
	Name   string     `json:"name"`
	Mode   model.Mode `json:"mode"`
	Access Access     `json:"access"`
	By     string     `json:"by"`             // the nearest operation that does it
	Entry  string     `json:"entry"`          // the allowed operation that leads there
	When   string     `json:"when,omitempty"` // as in [MethodUse]
}

// Prohibition is a prohibition that counts for a subject.
type Prohibition struct {
	Node       string `json:"node"`
	Selector   string `json:"selector"`
	Operations int    `json:"operations"` // how many it covers
	If         string `json:"if,omitempty"`
}

// Can is the capability analysis of a node or a user.
func (r *Result) Can(s Subject) (*Capability, error) {
	h, err := r.principal(s)
	if err != nil {
		return nil, err
	}
	r, abridged := r.withTypesOf(h)
	h, _ = r.principal(s)
	sometimes := r.sometimes(h, r.graph.public)
	c := &Capability{
		Abridged: abridged,
		Subject:  s, Prohibited: r.prohibitions(h.prohibiting), Blocked: r.Names(h.Assigned.Intersect(h.Blocked).Minus(sometimes)),
		Conditional: r.conditionals(h, r.graph.public), Relations: []Relation{}, Holders: []Holding{}, Gaps: r.Gaps(),
	}
	r.describeReach(c, h, sometimes)
	if s.User {
		id, _ := r.User(s.Name)
		c.Roles = sorted(r.nodeNames(r.Users[id].Held))
		for _, role := range r.Users[id].HeldConditionally {
			if c.RolesIf == nil {
				c.RolesIf = map[string]string{}
			}
			c.RolesIf[r.Nodes[role].Name] = r.HeldIf(id, role)
		}
	} else {
		id := h.granting[0]
		c.Roles, c.Relations, c.Holders = sorted(r.nodeNames(r.Nodes[id].ParentIDs)), r.Relations(id), r.Holders(id)
		slices.SortFunc(c.Holders, func(a, b Holding) int { return cmp.Compare(a.User, b.User) })
	}
	return c, nil
}

func (r *Result) describeReach(c *Capability, h principal, sometimes OperationSet) {
	g := r.graph
	s := g.newSearch(h.Allowed).exhaust(&g.out)
	defer s.release()
	// What only some requests reach comes last. Their entries are listed as conditional grants.
	outright := len(s.found)
	s.resume(sometimes, &g.out)
	conditions := map[vertex]string{}
	c.Types, c.Methods, c.Data = []TypeUse{}, []MethodUse{}, []DataUse{}
	entry := make(map[vertex]vertex, len(s.found))
	types := map[model.TypeID]bool{}
	use := func(t model.TypeID, access Access) { // direct uses are found first
		if !types[t] {
			types[t], c.Types = true, append(c.Types, TypeUse{r.Types[t].Name, access})
		}
	}
	for i, v := range s.found {
		by := s.from[v]
		switch entry[v] = entry[by]; {
		case by == v && i >= outright:
			entry[v] = v
			_, conditions[v] = r.shownInWords(h, model.OperationID(v))
			use(r.Operations[v].Type, Direct)
		case by == v:
			entry[v] = v
			grants := r.grants(h, model.OperationID(v), maxDerivations)
			for i := range grants {
				grants[i] = grants[i].shortened()
			}
			c.Methods = append(c.Methods, MethodUse{Name: r.Operations[v].Name, Access: Direct, Grants: grants})
			use(r.Operations[v].Type, Direct)
		case v < g.reads:
			c.Methods = append(c.Methods, MethodUse{Name: r.Operations[v].Name, Access: Indirect, Entry: r.Operations[entry[v]].Name, When: conditions[entry[v]]})
			use(r.Operations[v].Type, Indirect)
		default:
			mode, field := g.fieldAt(v)
			data := DataUse{r.Fields[field].Name, mode, Indirect, r.Operations[by].Name, r.Operations[entry[v]].Name, conditions[entry[v]]}
			if entry[v] == by {
				data.Access = Direct
			}
			c.Data = append(c.Data, data)
			use(r.Fields[field].Type, Indirect)
		}
	}
	slices.SortFunc(c.Types, func(a, b TypeUse) int { return cmp.Compare(a.Name, b.Name) })
	slices.SortFunc(c.Methods, func(a, b MethodUse) int { return cmp.Compare(a.Name, b.Name) })
	slices.SortFunc(c.Data, func(a, b DataUse) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Mode, b.Mode)) })
}

func (r *Result) prohibitions(nodes []model.NodeID) []Prohibition {
	list := []Prohibition{}
	for _, id := range r.Ancestors(nodes...) {
		for _, text := range r.Nodes[id].Prohibited {
			list = append(list, Prohibition{r.Nodes[id].Name, text, r.covered(text).Len(), ""})
		}
		for _, entry := range r.Nodes[id].Conditional {
			if entry.Prohibit != "" {
				list = append(list, Prohibition{r.Nodes[id].Name, entry.Prohibit, r.covered(entry.Prohibit).Len(), entry.If})
			}
		}
	}
	slices.SortFunc(list, func(a, b Prohibition) int {
		return cmp.Or(cmp.Compare(a.Selector, b.Selector), cmp.Compare(a.Node, b.Node), cmp.Compare(a.If, b.If))
	})
	return slices.Compact(list)
}

// Relation is a criterion that holds between a node and another.
type Relation struct {
	Criterion Criterion `json:"criterion"` // never Subsumes, which two of the others imply
	Other     string    `json:"other"`
	Declared  bool      `json:"declared"` // DeclaredAs is not empty
	// DeclaredAs is what the node states of the other: Criterion itself, or the weaker Subsumes.
	DeclaredAs Criterion `json:"declared_as,omitempty"`
}

// Relations compares what a node is allowed, request by request, with every other node that is allowed anything.
func (r *Result) Relations(id model.NodeID) []Relation {
	relations := []Relation{}
	n, own := r.Nodes[id].Node, r.possibleFor(id)
	for i, other := range r.Nodes {
		theirs := r.nodes[i].possible
		if other.Node == n || own.Empty() || theirs.Empty() {
			continue
		}
		relation := Relation{Other: other.Name}
		switch covers, within := r.includes(id, model.NodeID(i)), r.includes(model.NodeID(i), id); {
		case covers && within:
			relation.Criterion = EquivalentTo
		case covers:
			relation.Criterion = SuperiorTo
		case within:
			relation.Criterion = InferiorTo
		default:
			continue
		}
		if slices.Contains(*entriesOf(n, string(relation.Criterion)), other.Name) {
			relation.DeclaredAs = relation.Criterion
		} else if relation.Criterion != InferiorTo && slices.Contains(n.Subsumes, other.Name) {
			relation.DeclaredAs = Subsumes
		}
		relation.Declared = relation.DeclaredAs != ""
		relations = append(relations, relation)
	}
	slices.SortFunc(relations, func(a, b Relation) int {
		return cmp.Or(cmp.Compare(a.Criterion, b.Criterion), cmp.Compare(a.Other, b.Other))
	})
	return relations
}
