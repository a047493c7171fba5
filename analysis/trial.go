package analysis

import (
	"context"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// trial is the analysis of a design after a fix, as far as its errors and warnings differ from
// those before. A local rule is run only on the subjects that the fix can affect, and need not word
// a finding that was there before. So the cost follows the change, and not the design.
type trial struct {
	before *Result
	index  *findingIndex // of before
	// nodes and users are the subjects that the fix can affect. Each is nil where that may be all.
	nodes []model.NodeID
	users []model.UserID
	// standing marks the findings of before that a rule has found again.
	standing []bool
	// onlyCalls says that the types differ in no more than the calls of their methods, and the declarations not at all.
	onlyCalls bool
	// sameUsers says that the users have the same ids as before.
	sameUsers bool
}

// outcome is what a fix comes to.
type outcome struct {
	after                *Result // it may lack findings
	introduced, resolved []Finding
	users                []model.UserID // whose access may differ; nil for all
}

// try analyses a design after a fix of a finding.
func (r *Result) try(ctx context.Context, f Finding, fix Fix) (o outcome, err error) {
	fixed := fix.Apply(r.Design)
	if fix.retry != nil {
		if o.after, err = fix.retry(ctx, fixed); err == nil {
			o.introduced, o.resolved = CompareFindings(r, o.after)
		}
		return o, err
	}
	ix, err := model.UpdateContext(ctx, r.Index, fixed)
	if err != nil {
		return o, err
	}
	t := &trial{before: r, index: r.findingIndex(), standing: make([]bool, len(r.Findings))}
	t.onlyCalls = slices.EqualFunc(r.Design.Types, fixed.Types, sameButForCalls) && sameDeclarations(r.Design, fixed)
	var e edit
	o.after, e = resolved(ctx, ix, r, t.onlyCalls)
	t.sameUsers = slices.EqualFunc(r.Design.Users, fixed.Users, func(a, b *model.User) bool { return a == b || a.Name == b.Name })
	if t.onlyCalls && !r.usesLayers() && fixed.System == nil && len(fixed.Scenarios) == 0 && slices.Equal(r.Design.Relationships, fixed.Relationships) {
		o.after.usesLayers = r.usesLayers // to ask again would read every method
	}
	t.findAffected(o.after, e)
	tried := slices.DeleteFunc(Rules(), func(rule Rule) bool { return rule.ID != f.Rule && !t.mayChange(rule, o.after) })
	found := o.after.check(ctx, tried, t)
	o.users = t.users
	o.introduced, o.resolved = compareFindings(t.retried(tried), found)
	return o, ctx.Err()
}

// mayChange reports whether a rule may give other errors or warnings after the fix.
func (t *trial) mayChange(rule Rule, after *Result) bool {
	d, sameTypes := t.before.Design, t.before.Catalog == after.Catalog
	switch {
	case rule.Severity == Note:
		return false
	case rule.Level == Layers:
		return !t.onlyCalls || !sameTypes && t.before.usesLayers() || len(d.Scenarios) > 0 || !slices.Equal(d.Relationships, after.Design.Relationships)
	case rule.ID == mistypedType.ID:
		return !t.onlyCalls
	}
	return true
}

// findAffected finds the nodes whose resolution or whose ancestors' differs, and the users who hold one or are edited.
func (t *trial) findAffected(after *Result, e edit) {
	r := t.before
	if e.earlier == nil || r.anyIf != after.anyIf || !t.onlyCalls || !t.sameUsers || r.Design.Activation != after.Design.Activation ||
		!slices.Equal(r.Design.Exclusions, after.Design.Exclusions) || r.anyClause && len(r.Design.Endpoints) > 0 ||
		!slices.Equal(r.Design.Accepted, after.Design.Accepted) {
		return
	}
	rewired, affected := e.rewired, make([]bool, len(r.nodes))
	touched := rewired // what a prohibited method reads and writes shows in data-still-reachable
	if !rewired.any(func(op model.OperationID) bool { return !sameData(&r.Operations[op], &after.Operations[op]) }) {
		touched = OperationSet{}
	}
	anyAccepted := len(r.Design.Accepted) > 0
	for _, id := range after.Order {
		a, b := r.nodes[id], after.nodes[id]
		affected[id] = r.Design.Roles[id] != after.Design.Roles[id] ||
			after.takesFrom(id, affected) || r.anyClause && e.stale != nil && e.stale[id] ||
			a != b && (!a.Blocked.Equal(b.Blocked) || !a.own.Blocked.Equal(b.own.Blocked) || b.mayReach.Operations.Intersects(rewired) || b.conditionalReach.Intersects(rewired)) ||
			anyAccepted && (b.Assigned.Intersects(rewired) || b.granted.Intersects(rewired) || b.withheld.Intersects(rewired)) || // the paths in its evidence
			!touched.Empty() && b.byName.Intersects(touched)
	}
	t.nodes, t.users = []model.NodeID{}, []model.UserID{}
	holds := make([]bool, len(r.Users))
	for id, is := range affected {
		if is {
			t.nodes = append(t.nodes, model.NodeID(id))
		}
	}
	for _, user := range r.holdersOf(t.nodes) {
		holds[user] = true
	}
	for id, u := range after.Design.Users {
		if holds[id] || u != r.Design.Users[id] {
			t.users = append(t.users, model.UserID(id))
		}
	}
}

func sameDeclarations(a, b *model.Design) bool {
	return slices.Equal(a.Subject, b.Subject) && slices.Equal(a.Context, b.Context)
}

// sameButForCalls reports whether two types differ in no more than the calls of their methods.
func sameButForCalls(a, b *model.Type) bool {
	if a == b {
		return true
	}
	a, b = model.Copy(a), model.Copy(b)
	for _, m := range slices.Concat(a.Methods, b.Methods) {
		m.Calls, m.Guessed = nil, nil
	}
	return reflect.DeepEqual(a, b)
}
