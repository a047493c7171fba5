package analysis

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/internal/parallel"
	"github.com/rolewright/rolewright/model"
)

// Rule is one check of a design.
type Rule struct {
	ID       string // stable; it also names the rule's help page and fixture
	Level    Level
	Severity Severity // a finding may have another
	Summary  string

	run   func(*pass)
	local bool // see [Result.isLocal]
}

// Rules returns every rule, grouped by level.
func Rules() []Rule { return slices.Clone(rules) }

// rules is filled at start-up because fixes, which rules offer, run the rules.
var rules []Rule

func init() {
	rules = slices.Concat(endpointRules, riskRules, []Rule{
		assignedAndProhibited,
		reachesProhibited,
		hiddenByCall,
		dataStillReachable,
		exclusiveMethods,
		needUnmet,
		excessPrivilege,
		emptyRole,
		emptySelector,
		conditionImpossible,
		conditionBypassed,
		conditionSelfServed,

		inheritedProhibition,
		parentsDisagree,
		narrowsParent,
		criterionBroken,
		redundantAssignment,
		conditionVoid,

		criteriaContradict,
		unholdableRole,
		duplicateRole,
		commonAssignment,
		unreachedMethod,

		holdsProhibitedRole,
		rolesConflict,
		exclusiveRoles,
		userExclusiveMethods,
		unusedRole,
		userWithoutRole,

		expectationFailed,
		mistypedType,
		missingDescription,
		unusedAttribute,
	}, layerRules)
}

// pass is the run of one rule over a resolved design. Rules run at once.
type pass struct {
	*Result
	ctx      context.Context
	rule     *Rule
	findings []Finding
	paths    pathFinder
	trial    *trial // nil for a whole analysis
	// The subjects that the rule looks at. Each is nil for all.
	onlyNodes []model.NodeID
	onlyUsers []model.UserID

	// Work that several rules share, done for the first that asks.
	losses         func() map[string][]loss
	userViolations func() map[model.UserID][]violation
	layered        func() *layerPass
	risks          func() []Finding
}

// report adds a finding of the current rule.
func (p *pass) report(f Finding) {
	f.Rule, f.Level, f.graph = p.rule.ID, p.rule.Level, p.graph
	f.Grounds = f.Derivations
	if f.Severity == "" {
		f.Severity = p.rule.Severity
	}
	p.findings = append(doubled(p.findings), f)
}

// doubled gives a list that is full twice the room. append would grow a long one by only a quarter.
func doubled[T any](list []T) []T {
	if len(list) < cap(list) {
		return list
	}
	return slices.Grow(list, len(list))
}

// eachNode yields the nodes, until the context ends.
func (p *pass) eachNode(yield func(model.NodeID, *model.ResolvedNode) bool) {
	for id := range each(p.onlyNodes, len(p.Nodes)) {
		if !p.running(int(id)) || !yield(id, &p.Nodes[id]) {
			return
		}
	}
}

// parentsFirst returns the nodes that the rule looks at, in an order in which each comes after its parents.
func (p *pass) parentsFirst() []model.NodeID {
	if p.onlyNodes == nil {
		return p.Order
	}
	only := SetOf(p.onlyNodes...)
	return slices.DeleteFunc(slices.Clone(p.Order), func(id model.NodeID) bool { return !only.Has(id) })
}

// eachUser yields the users, until the context ends.
func (p *pass) eachUser(yield func(model.UserID, *model.ResolvedUser) bool) {
	for id := range each(p.onlyUsers, len(p.Users)) {
		if !p.running(int(id)) || !yield(id, &p.Users[id]) {
			return
		}
	}
}

// each yields some ids or, if they are nil, all below a count.
func each[ID ~int32](some []ID, count int) iter.Seq[ID] {
	if some != nil {
		return slices.Values(some)
	}
	return func(yield func(ID) bool) {
		for id := range ID(count) {
			if !yield(id) {
				return
			}
		}
	}
}

// running reports whether the context is still live. It asks only at every 64th step.
func (p *pass) running(step int) bool { return step%64 != 0 || p.ctx.Err() == nil }

func (r *Result) check(ctx context.Context, rules []Rule, t *trial) []Finding {
	shared := &pass{Result: r, ctx: ctx, trial: t}
	local, ofRisks := shared, shared
	if t != nil {
		if local = (&pass{Result: r, ctx: ctx, trial: t, onlyNodes: t.nodes, onlyUsers: t.users}); !t.index.risksSpanUsers {
			ofRisks = local
		}
	}
	shared.losses = sync.OnceValue(local.findLosses)
	shared.userViolations = sync.OnceValue(local.findUserViolations)
	shared.layered = sync.OnceValue(func() *layerPass { return newLayerPass(shared) })
	shared.risks = sync.OnceValue(ofRisks.findRisks)
	byRule := make([][]Finding, len(rules))
	parallel.Each(len(rules), func(turn int) {
		i := len(rules) - 1 - turn // the rules on users take longest, and stand late in the list
		if p := *shared; ctx.Err() == nil {
			if p.rule = &rules[i]; t != nil && t.index.local[p.rule.ID] {
				p.onlyNodes, p.onlyUsers = t.nodes, t.users
			}
			p.paths.graph = r.graph
			p.rule.run(&p)
			byRule[i] = r.foldNotes(p.rule, p.findings)
		}
	})
	findings := slices.Concat(byRule...)
	rankRisks(findings)
	markAccepted(findings, r.Design.Accepted)
	return findings
}

func roleAt(n *model.ResolvedNode, steps ...string) model.Path {
	return append(model.Path{"roles", n.Name}, steps...)
}
