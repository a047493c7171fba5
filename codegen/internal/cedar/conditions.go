package cedar

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/engine"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

// statement is one policy of an export with conditions.
type statement struct {
	Effect, ID string
	If         string // the design's condition, for the reader
	Principal  string
	Operations []*model.Operation // nil for all
	When       []string
	Unless     string
	WellTyped  string
}

// writer makes the policies of a design with conditions. Those of a role serve all who have it
// outright. A user with conditional roles gets policies of their own for what those roles touch.
type writer struct {
	*policy.Policy
	terms      []engine.Terms
	Attributes values // those of subject.X that some user has
	Statements []statement
	tested     []values // by operation: what its policies test
	forbidden  []values // the same, of the forbids alone
	ids        map[string]int
}

var always, never = cond.Const(cond.True), cond.Const(cond.False)

func newWriter(p *policy.Policy) *writer {
	n := len(p.Index.Operations)
	w := &writer{Policy: p, terms: engine.TermsOf(p), Attributes: values{}, tested: make([]values, n), forbidden: make([]values, n), ids: map[string]int{}}
	for _, d := range p.Design.Subject {
		if slices.ContainsFunc(p.Users, func(u *policy.User) bool { return u.Attributes()[d.Name] != nil }) {
			w.Attributes[keyOf(cond.Ref{Source: cond.Subject, Name: d.Name})] = condition.TypeNamed(d.Type)
		}
	}
	// The forbids come first, since a permit checks the types of what they test.
	w.addExclusions()
	policy.Each(p, p.Roles, w.addForbids)
	policy.Each(p, p.Users, w.addForbidsOfUser)
	policy.Each(p, p.Roles, w.addPermits)
	policy.Each(p, p.Users, w.addPermitsOfUser)
	return w
}

func (w *writer) grants(role *policy.Role) []policy.Clause {
	return append([]policy.Clause{{Operations: w.terms[role.ID].Assigned, If: always}}, w.terms[role.ID].Grants...)
}

func (w *writer) prohibitions(role *policy.Role) []policy.Clause {
	return append([]policy.Clause{{Operations: w.terms[role.ID].Blocked, If: always}}, w.terms[role.ID].Prohibitions...)
}

func (w *writer) addExclusions() {
	for _, e := range w.BreakableExclusions() {
		w.add(statement{Effect: "forbid", ID: "exclusion " + e.Name, Principal: "principal", When: []string{overLimit(e)}})
	}
	if w.Design.OutsideUsers {
		for _, e := range policy.Breakable(w.HeldExclusions()) {
			w.add(statement{Effect: "forbid", ID: "exclusion " + e.Name, Principal: "principal is User", When: []string{overLimit(e)}, Unless: isListed})
		}
	}
}

func (w *writer) addForbids(role *policy.Role) {
	for _, c := range w.prohibitions(role) {
		s := statement{ID: "blocked by " + role.Name, Principal: w.principalsOf(role)}
		s.When = []string{w.forSubjects(role, prohibiting(role), "context has roles")}
		w.forbid(s, c.Operations, c.If)
	}
}

func (w *writer) addPermits(role *policy.Role) {
	for _, c := range w.grants(role) {
		listed := activated(role)
		if condition.TestsRoles(c.If) {
			listed = "principal.outrightOnly && " + listed
		}
		s := statement{ID: "allowed to " + role.Name, Principal: w.principalsOf(role), When: []string{w.forSubjects(role, listed, isOutside)}}
		x := w.newExpression()
		x.actsAs = w.actsAs
		w.permit(s, c.Operations, c.If, x)
	}
}

func (w *writer) newExpression() *expression {
	return &expression{attributes: w.Attributes, tested: values{}}
}

// forbid adds a policy that applies to some operations unless a condition is false.
func (w *writer) forbid(s statement, operations policy.OperationSet, e *cond.Expr) {
	x, lifted := w.newExpression(), engine.WhenFalse(e)
	if operations.Empty() || lifted.Op == cond.OpTrue {
		return
	}
	if s.Effect, s.Operations = "forbid", w.Operations(operations); e.Op != cond.OpTrue {
		s.If = e.String()
	}
	if lifted.Op != cond.OpFalse {
		s.Unless = x.write(lifted)
	}
	record(w.forbidden, operations, x.tested)
	record(w.tested, operations, x.tested)
	w.add(s)
}

// permit adds the policies that allow some operations if a condition is true. Cedar skips a forbid
// that fails, so each of them fails too if a value that a forbid tests has the wrong type.
func (w *writer) permit(s statement, operations policy.OperationSet, e *cond.Expr, x *expression) {
	met := engine.WhenTrue(e)
	if met.Op == cond.OpFalse {
		return
	}
	if s.Effect = "permit"; met.Op != cond.OpTrue {
		s.If, s.When = e.String(), append(s.When, x.write(met))
	}
	record(w.tested, operations, x.tested)
	for _, group := range groupByValues(operations, w.forbidden) {
		checked := maps.Clone(x.tested)
		maps.Copy(checked, group.Values)
		s.Operations, s.WellTyped = w.Operations(group.Operations), checked.wellTyped(w.Attributes)
		w.add(s)
	}
}

// add gives a policy an id of its own. Each ends in a number, so that no name can take another's.
func (w *writer) add(s statement) {
	w.ids[s.ID]++
	s.ID = fmt.Sprintf("%s (%d)", s.ID, w.ids[s.ID])
	w.Statements = append(w.Statements, s)
}

func record(byOperation []values, operations policy.OperationSet, tested values) {
	if len(tested) == 0 {
		return
	}
	for op := range operations.All() {
		if byOperation[op] == nil {
			byOperation[op] = values{}
		}
		maps.Copy(byOperation[op], tested)
	}
}

// group is some operations that have the same values.
type group struct {
	Operations policy.OperationSet
	Values     values
}

func groupByValues(operations policy.OperationSet, byOperation []values) []group {
	var members [][]model.OperationID
	positions := map[string]int{}
	for op := range operations.All() {
		key := byOperation[op].declarations("")
		if _, known := positions[key]; !known {
			positions[key], members = len(members), append(members, nil)
		}
		members[positions[key]] = append(members[positions[key]], op)
	}
	groups := make([]group, len(members))
	for i, ops := range members {
		groups[i] = group{policy.SetOf(ops...), byOperation[ops[0]]}
	}
	return groups
}

// Actions returns the public operations, by the values that their context may have.
func (w *writer) Actions() []group { return groupByValues(w.Public(), w.tested) }

// valueTable lists the values that each action's context may have, with their types.
func (w *writer) valueTable() ([]byte, error) {
	table := map[string]map[string]string{}
	for op, tested := range w.tested {
		if len(tested) == 0 {
			continue
		}
		types := map[string]string{}
		for key, t := range tested {
			types[key] = t.String()
		}
		table[w.Index.Operations[op].Name] = types
	}
	return engine.JSON(table)
}
