package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// findingIndex is what all the trials of one result look up. It knows findings by their positions.
type findingIndex struct {
	// The findings of local rules by their subjects, and all the others by their rules.
	ofNode [][]int32
	ofUser [][]userFinding
	others map[string][]int32
	// open are the findings on nodes that are not accepted. One node may have thousands.
	open           map[identity]int32
	local          map[string]bool // by the rule's id; see [Result.isLocal]
	risksSpanUsers bool
}

// userFinding has all that a trial asks of a user's finding, so that the thousands that stand are never read.
type userFinding struct {
	rule, entry string
	position    int32
	witness     model.OperationID // the first of its operations, if it has any
	accepted    bool
}

func (r *Result) indexFindings() *findingIndex {
	ix := &findingIndex{
		ofNode: make([][]int32, len(r.Nodes)), ofUser: make([][]userFinding, len(r.Users)), others: map[string][]int32{}, open: map[identity]int32{},
		local: map[string]bool{}, risksSpanUsers: r.risksSpanUsers(),
	}
	for i := range rules {
		ix.local[rules[i].ID] = r.isLocal(&rules[i], ix.risksSpanUsers)
	}
	for i := range r.Findings {
		f, position := &r.Findings[i], int32(i)
		if user, is := r.User(f.Subject); is && ix.local[f.Rule] && f.At[0] == "users" {
			brief := userFinding{rule: f.Rule, entry: f.Entry, position: position, accepted: f.Accepted != nil}
			if !f.operations.Empty() {
				brief.witness = f.operations.first()
			}
			ix.ofUser[user] = append(ix.ofUser[user], brief)
		} else if node, is := r.Node(f.Subject); is && ix.local[f.Rule] && f.Level != Risk {
			if ix.ofNode[node] = append(ix.ofNode[node], position); f.Accepted == nil {
				ix.open[f.identity()] = position
			}
		} else {
			ix.others[f.Rule] = append(ix.others[f.Rule], position)
		}
	}
	return ix
}

// isLocal reports whether a rule's findings on a node depend only on that node and its ancestors, and
// those on a user only on the user and the roles that it holds. The risks of public nodes are not local.
// Nor is it whether a grant is possible, once an exclusion may keep a role that it tests from being active.
func (r *Result) isLocal(rule *Rule, risksSpanUsers bool) bool {
	return rule.local && !r.folds(rule) && (rule.Level != Risk || !risksSpanUsers) && (rule.ID != conditionImpossible.ID || !r.anyActiveExclusion)
}

// folds reports whether a rule's findings may be folded into one note, which then stands for them.
func (r *Result) folds(rule *Rule) bool { return folds[rule.ID] != nil && len(r.Design.Imports) > 0 }

// stands reports, in a trial, that the current rule had this finding on a node before the fix. The rule then
// does not report it. It must not call this for a finding that it does not find. An accepted
// finding never stands, since an acceptance rests on the evidence.
func (p *pass) stands(node model.NodeID, entry string) bool {
	if p.trial == nil {
		return false
	}
	position, had := p.trial.index.open[identity{p.rule.ID, p.Nodes[node].Name, entry}]
	if had {
		p.trial.standing[position] = true
	}
	return had
}

// standsOnUser is [pass.stands] for a user's finding.
func (p *pass) standsOnUser(user model.UserID, entry string) bool {
	return p.trial != nil && p.trial.standsOnUser(user, p.rule.ID, entry)
}

func (t *trial) standsOnUser(user model.UserID, rule, entry string) bool {
	if !t.sameUsers {
		return false
	}
	for _, f := range t.index.ofUser[user] {
		if f.rule == rule && f.entry == entry && !f.accepted {
			t.standing[f.position] = true
			return true
		}
	}
	return false
}

// retried returns the earlier findings that some rules have looked for again, but for those that stand.
func (t *trial) retried(rules []Rule) (findings []Finding) {
	var positions []int32
	tried := map[string]bool{}
	for i := range rules {
		tried[rules[i].ID], positions = true, append(positions, t.index.others[rules[i].ID]...)
	}
	add := func(position int32) {
		if !t.standing[position] && tried[t.before.Findings[position].Rule] {
			positions = append(positions, position)
		}
	}
	for id := range each(t.nodes, len(t.index.ofNode)) {
		for _, position := range t.index.ofNode[id] {
			add(position)
		}
	}
	for id := range each(t.users, len(t.index.ofUser)) {
		for _, f := range t.index.ofUser[id] {
			add(f.position)
		}
	}
	slices.Sort(positions)
	for _, i := range positions {
		findings = append(findings, t.before.Findings[i])
	}
	return findings
}
