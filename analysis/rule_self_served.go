package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

var conditionSelfServed = Rule{
	ID: "condition-self-served", Level: IntraRole, Severity: Warning,
	Summary: "A node may write an attribute that its own grant tests, on an object for which that grant is not true.",
	local:   true,
	run: func(p *pass) {
		if !p.anyClause {
			return
		}
		s := selfService{p, map[model.FieldID]*cover{}, map[model.FieldID]*ways{}, map[*Clause][]tested{}}
		served := make([]FieldSet, len(p.nodes)) // by their declarations
		if p.served = served; p.onlyNodes != nil {
			copy(served, p.trial.before.served)
		}
		for step, id := range p.parentsFirst() {
			if !p.running(step) {
				return
			}
			served[id] = s.checkNode(id, unionOf(p.Nodes[id].ParentIDs, func(parent model.NodeID) FieldSet { return served[parent] }))
		}
		slices.SortStableFunc(p.findings, p.inOrderOfNodes)
	},
}

// selfService remembers, for each field, the operations that write it and the ways to those.
type selfService struct {
	*pass
	writers map[model.FieldID]*cover
	ways    map[model.FieldID]*ways
	tested  map[*Clause][]tested
}

func (s selfService) writersOf(field model.FieldID) *cover {
	if s.writers[field] == nil {
		s.writers[field] = &cover{mode: model.Write, all: SetOf(s.Using(model.Write, []model.FieldID{field})...), fields: SetOf(field)}
	}
	return s.writers[field]
}

// checkNode reports the fields by which a node serves itself, and returns them with those that are served already.
func (s selfService) checkNode(id model.NodeID, served FieldSet) FieldSet {
	n := s.nodes[id]
	if n.sometimes.Empty() {
		return served
	}
	// Most operations of a pattern are granted alike.
	type attempt struct {
		field              model.FieldID
		grant, prohibition *cond.Expr
	}
	var found [][]opening // by declared field
	for ancestor := range s.ancestry()[id].All() {
		for kind, clauses := range [...][]Clause{s.nodes[ancestor].grants, s.nodes[ancestor].prohibitions} {
			for i := range clauses {
				c, last, prohibits := &clauses[i], attempt{}, kind == 1
				for _, t := range s.testedBy(c) {
					if served.Has(t.declared) || !n.mayReach.Writes.Has(t.field) {
						continue
					}
					o, ops := opening{clause: c, tested: t}, t.operations.Intersect(n.sometimes)
					find := s.liftingEntries
					if !prohibits {
						find, ops = s.servingEntries, ops.Minus(n.Assigned)
					}
					if ops.any(func(op model.OperationID) bool {
						previous := last
						if last = (attempt{t.field, s.grantOf(id, op), s.prohibitionOf(id, op)}); last != previous {
							o.op, o.entries = op, find(id, c, op, t.field)
						}
						return !o.entries.Empty()
					}) {
						found = addOpening(found, o)
					}
				}
			}
		}
	}
	for _, openings := range found {
		if !s.stands(id, s.Fields[openings[0].declared].Name) {
			s.reportOpenings(id, openings)
		}
		served = served.Union(SetOf(openings[0].declared))
	}
	return served
}

// opening is an operation that a node can get by writing a field that a clause tests.
type opening struct {
	tested
	clause  *Clause
	op      model.OperationID
	entries OperationSet // by which it writes
}

func addOpening(byField [][]opening, o opening) [][]opening {
	i := slices.IndexFunc(byField, func(others []opening) bool { return others[0].declared == o.declared })
	if i < 0 {
		return append(byField, []opening{o})
	}
	byField[i] = append(byField[i], o)
	return byField
}

// tested is a field that a clause tests, for those of its operations that are on the field's type.
type tested struct {
	field, declared model.FieldID
	operations      OperationSet
}

func (s selfService) testedBy(c *Clause) []tested {
	all, known := s.tested[c]
	if known {
		return all
	}
	for rest := c.Operations; !rest.Empty(); {
		t := s.Operations[rest.first()].Type
		ops := rest.Intersect(SetOf(slices.Collect(s.OperationsOf(t))...))
		for ref := range c.If.Refs() {
			if field, known := s.Field(t, ref.Name); known && ref.Source == cond.Resource {
				declared, _ := s.Field(s.Fields[field].Declarer, ref.Name)
				all = append(all, tested{field, declared, ops})
			}
		}
		rest = rest.Minus(ops)
	}
	s.tested[c] = all
	return all
}

// servingEntries returns the operations by which a node can write a field so as to get another that a clause grants.
func (s selfService) servingEntries(id model.NodeID, c *Clause, op model.OperationID, field model.FieldID) OperationSet {
	n, grant := s.nodes[id], s.grantOf(id, op)
	written := cond.Ref{Source: cond.Resource, Name: s.Fields[field].Attribute.Name}
	if n.reach.Writes.Has(field) && !n.mayBlock.Has(op) && needs(grant, written) {
		return n.Allowed
	}
	return s.changingEntries(id, field, grant, cond.And(c.If, cond.Not(s.prohibitionOf(id, op))))
}

// liftingEntries is [selfService.servingEntries] for a prohibition. Only an operation with a parameter of the
// field's type counts: one that takes no value, such as sign or lock, mostly brings the prohibition about.
func (s selfService) liftingEntries(id model.NodeID, c *Clause, op model.OperationID, field model.FieldID) OperationSet {
	t := condition.TypeNamed(s.Fields[field].Attribute.Type)
	entries := s.changingEntries(id, field, cond.Not(c.If), s.accessOf(id, op))
	if entries.Empty() {
		return entries
	}
	return entries.Intersect(s.waysToWrite(field).all()).filter(func(entry model.OperationID) bool {
		return slices.ContainsFunc(s.Operations[entry].Method.Params, func(p *model.Param) bool { return condition.TypeNamed(p.Type) == t })
	})
}

func (s selfService) waysToWrite(field model.FieldID) *ways {
	if s.ways[field] == nil {
		s.ways[field] = new(s.divideWays(s.writersOf(field), s.leadingTo(s.writersOf(field).all)))
	}
	return s.ways[field]
}

// changingEntries returns the operations by which a node can write a field of an object for which before
// is not true, so that after is.
func (s selfService) changingEntries(id model.NodeID, field model.FieldID, before, after *cond.Expr) OperationSet {
	n, written := s.nodes[id], cond.Ref{Source: cond.Resource, Name: s.Fields[field].Attribute.Name}
	writesAny := n.reach.Writes.Has(field)
	// The later request has arguments of its own.
	before = apart(before, "later", func(ref cond.Ref) bool { return ref.Source == cond.Args })
	after = apart(after, "later", func(ref cond.Ref) bool { return ref.Source == cond.Args || ref == written })
	if writesAny && !s.prover.Implies(after, before) {
		return n.Allowed
	} else if writesAny {
		return OperationSet{}
	}
	w := s.waysToWrite(field)
	return n.sometimes.Intersect(w.all()).filter(func(entry model.OperationID) bool {
		if w.onOthers.Has(entry) { // the request's object is not the one that is written
			return !s.prover.Implies(cond.And(apartFromObject(s.accessOf(id, entry)), after), before)
		}
		return !s.prover.Implies(cond.And(s.accessOf(id, entry), after), before)
	})
}

// needs reports that a condition plainly cannot be true while a value is unknown.
func needs(e *cond.Expr, value cond.Ref) bool {
	return e.Map(func(test *cond.Expr) *cond.Expr {
		if test.Left != nil && test.Left.Ref == value || test.Right != nil && test.Right.Ref == value {
			return cond.Const(cond.Unknown)
		}
		return test
	}).AsGrant().Op == cond.OpFalse
}

// reportOpenings makes one finding of all that a node can get by writing one field.
func (s selfService) reportOpenings(id model.NodeID, all []opening) {
	r, node, o := s.Result, &s.Nodes[id], all[0]
	writers := s.writersOf(o.field)
	path := s.graph.shortestPath(o.entries, writers.all.Intersect(s.nodes[id].mayReach.Operations))
	entry, selector := s.clauseDerivation(id, o.clause, o.op), "write "+s.Fields[o.declared].Name
	claim, needed := " is granted "+r.Operations[o.op].Name+" if "+r.Sentence(o.clause.If, o.op), o.clause.If
	if entry.Effect == Prohibits {
		needed = cond.Not(o.clause.If)
		claim = " is prohibited " + r.Operations[o.op].Name + " unless " + r.Sentence(needed, o.op)
	}
	f := Finding{
		Subject: node.Name, Entry: r.Fields[o.declared].Name, At: entryAt(node, entry), Path: r.graph.pathNames(path),
		Related: []string{r.Fields[o.declared].Name}, operations: SetOf(o.op), Derivations: []Derivation{entry, r.derivation(id, Assigns, path[0])},
		Message: node.Name + claim + ", but can make that true: " + r.Operations[path[0]].Name + " writes " + r.Fields[o.field].Name + ".",
		remedies: func() []Fix {
			var limit Fix
			if !s.waysToWrite(o.field).onOthers.Has(path[0]) { // else it could not test the object, and would cancel the entry
				limit = r.prohibitIf([]model.NodeID{id}, selector, unless(needed))
			}
			entries := unionOf(all, func(o opening) OperationSet { return o.entries.Intersect(s.waysToWrite(o.field).all()) })
			return []Fix{limit, r.unassignAbove([]model.NodeID{id}, entries), addEntries(node.Name, "prohibited", []string{selector})}
		},
	}
	// A subtype's operation is no news beside its supertype's.
	var more []model.OperationID
	methods := map[*model.Method]bool{r.Operations[o.op].Method: true}
	for _, other := range all {
		if method := r.Operations[other.op].Method; !methods[method] {
			methods[method], more = true, append(more, other.op)
		}
	}
	if more != nil {
		f.Message += " It can get " + r.some(SetOf(more...)) + " that way too."
	}
	s.report(f)
}

func apartFromObject(e *cond.Expr) *cond.Expr {
	return apart(e, "other", func(ref cond.Ref) bool { return slices.Contains(ofObject, ref.Source) })
}

// apart returns a condition in which some values are others than the request's, of the same types.
// They are the same in the conditions that have the same label.
func apart(e *cond.Expr, label string, picked func(cond.Ref) bool) *cond.Expr {
	rename := func(o *cond.Operand) *cond.Operand {
		if o == nil || !picked(o.Ref) {
			return o
		}
		return &cond.Operand{Ref: cond.Ref{Source: cond.Context, Name: label + "\x00" + o.String()}} // no design has such a name
	}
	return e.Map(func(test *cond.Expr) *cond.Expr {
		renamed := *test
		renamed.Left, renamed.Right = rename(test.Left), rename(test.Right)
		return &renamed
	})
}
