// Package analysis works out what a design means: who may invoke what, what
// that reaches, and where the design contradicts itself.
//
// Access is resolved here and nowhere else. [Of] gives a [Result], which every
// report, page and export asks.
package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

// Result is an analysed design. It must not be changed, and is safe for
// concurrent use.
type Result struct {
	*model.Index
	// Findings start with the risks, the worst first. The others are in the order of
	// [Rules], and within a rule in the design's.
	Findings []Finding

	resolution
	anyIf        bool // some node, user or expectation has an `if`
	hasItsTypes  bool // see [Result.WithTypes]
	usersByName  func() []model.UserID
	holders      func() [][]int32 // of each role, as positions in usersByName
	endpoints    func() []*Endpoint
	survey       func() *survey
	usesLayers   func() bool
	findingIndex func() *findingIndex
	expectedOn   func() *Result

	// What two rules have reported on each node or an ancestor. A trial starts from these.
	served   []FieldSet
	bypassed []OperationSet
}

// resolution is what the design means for its nodes. Users have no part in it.
type resolution struct {
	graph       *graph
	covers      map[string]*cover // of every selector in the design, and perhaps of some that it had before
	nodes       []*node           // shared with the result that this is an update of, where they are the same
	members     []member          // of all exclusions
	firstMember []memberID        // of each exclusion, and then the number of all
	prover      *condition.Prover

	ancestry           func() []Set[model.NodeID] // of each node, itself included
	anyActiveExclusion bool                       // some exclusion has "when: active"
	anyConditional     bool                       // some node has a grant with `when`
	anyClause          bool                       // some node has an entry with `if`
	anyEmptyCover      bool                       // some selector among covers has no public operation
	anyDataCover       bool                       // some selector among covers is of data
}

// Sets are the operations of a user, or of a node together with those that it inherits.
type Sets struct {
	Assigned   OperationSet
	Prohibited OperationSet
	Blocked    OperationSet // prohibited, or calling one that is, for some request or for all
	Allowed    OperationSet // what it may invoke, whatever the request says
}

// node is all that is resolved for a node.
type node struct {
	Sets                   // Blocked has only what the prohibitions without a condition block
	own       Sets         // by its own selectors; Allowed is not used
	byName    OperationSet // prohibited by selectors of methods, not of data
	ownByName OperationSet // those among own.Prohibited
	reach     Reach
	sweeps    bool          // it is itself granted a wildcard over all types
	counts    Set[memberID] // the members of exclusions that count for it
	// countsAs are the roles among those: itself and its ancestors.
	countsAs Set[memberID]

	nodeClauses
	// Blocked, Allowed and reach, with what holds for some requests only.
	withheld, possible OperationSet
	mayReach           Reach

	// What its grants with `when` and its ancestors' cover, less what it blocks; what that
	// leads to; and counts, with the members that are reached so. All are empty without such grants.
	conditional, conditionalReach OperationSet
	conditionalCounts             Set[memberID]

	assigned, prohibited entries // its own
	excerpts             []excerpt
	excerpted            OperationSet // what they assign it
}

// Of validates and analyses a design. Its error is [model.Problems], or the context's.
func Of(ctx context.Context, d *model.Design) (*Result, error) {
	ix, err := model.ResolveContext(ctx, d)
	if err != nil {
		return nil, err
	}
	return Run(ctx, ix)
}

// Run analyses a resolved design. It fails only if the context ends.
func Run(ctx context.Context, ix *model.Index) (*Result, error) { return run(ctx, ix, nil, rules) }

// Resolve is [Run] without the rules, for a caller that only asks about access. The result has no findings.
func Resolve(ctx context.Context, ix *model.Index) (*Result, error) { return run(ctx, ix, nil, nil) }

// Update is [Of] for a fork of this result's design. It gives the same result,
// and reuses the work on the parts that the fork shares.
func (r *Result) Update(ctx context.Context, d *model.Design) (*Result, error) {
	ix, err := model.UpdateContext(ctx, r.Index, d)
	if err != nil {
		return nil, err
	}
	return run(ctx, ix, r, rules)
}

func run(ctx context.Context, ix *model.Index, earlier *Result, rules []Rule) (*Result, error) {
	r, _ := resolved(ctx, spelledOut(ix, earlier), earlier, false)
	r.Findings = r.check(ctx, rules, nil)
	if err := ctx.Err(); err != nil {
		return nil, fmt.Errorf("analyse the design: %w", err)
	}
	return r, nil
}

// resolved returns a result that has no findings yet, and how it differs from earlier. It is incomplete if the context has ended.
// See [Result.editSince] for keepClauses.
func resolved(ctx context.Context, ix *model.Index, earlier *Result, keepClauses bool) (r *Result, e edit) {
	r = &Result{Index: ix}
	r.usersByName, r.findingIndex = sync.OnceValue(r.sortUsers), sync.OnceValue(r.indexFindings)
	r.holders, r.expectedOn = sync.OnceValue(r.findHolders), sync.OnceValue(r.withExpectedTypes)
	r.usesLayers = sync.OnceValue(ix.Design.UsesLayers)
	r.endpoints, r.survey = sync.OnceValue(r.resolveEndpoints), sync.OnceValue(r.newSurvey)
	if earlier.sameButForUsers(ix) {
		r.resolution, e = earlier.resolution, edit{earlier: earlier}
	} else {
		e = r.resolve(ctx, earlier, keepClauses)
	}
	var plainUsers []*model.User
	if earlier != nil && !earlier.anyIf {
		plainUsers = earlier.Design.Users
	}
	r.anyIf = r.anyClause || anyEdited(plainUsers, ix.Design.Users, func(u *model.User) bool { return len(u.Conditional) > 0 }) ||
		slices.ContainsFunc(ix.Design.Expect, func(e *model.Expectation) bool { return e.If != "" })
	return r, e
}

// Gaps returns the number of gaps that the design's imports list: things in their
// sources that bear on access, and that they left out or guessed. Unless it is 0, an
// answer that denies access is true of the design, and perhaps not of those sources.
// An import by a release that recorded no gaps counts as one.
func (r *Result) Gaps() (n int) {
	for _, record := range r.Design.Imports {
		if n += len(record.Gaps); record.Generation == 0 {
			n++
		}
	}
	return n
}

// OfNode returns a node's sets.
func (r *Result) OfNode(id model.NodeID) Sets {
	sets := r.nodes[id].Sets
	sets.Blocked = r.nodes[id].withheld
	return sets
}

// ReachOf returns what a node's allowed operations lead to.
func (r *Result) ReachOf(id model.NodeID) Reach { return r.nodes[id].reach }

// Own returns what a node's own selectors cover, without its ancestors'.
func (r *Result) Own(id model.NodeID) (assigned, prohibited OperationSet) {
	return r.nodes[id].own.Assigned, r.nodes[id].own.Prohibited
}

// Names returns the sorted "T.m" names of some operations. It is never nil.
func (r *Result) Names(ops OperationSet) []string { return r.graph.names(ops) }

func (g *graph) names(ops OperationSet) []string {
	return sortedNames(ops, func(op model.OperationID) string { return g.Operations[op].Name })
}

// FieldNames returns the sorted "T.a" names of some fields. It is never nil.
func (r *Result) FieldNames(fields FieldSet) []string {
	return sortedNames(fields, func(field model.FieldID) string { return r.Fields[field].Name })
}

func sortedNames[ID ~int32](ids Set[ID], name func(ID) string) []string {
	names := make([]string, 0, ids.Len())
	for id := range ids.All() {
		names = append(names, name(id))
	}
	slices.Sort(names)
	return names
}

// Subject is a node or a user. The two may share a name.
type Subject struct {
	Name string `json:"name"`
	User bool   `json:"user"`
}

// Role returns the subject for a node of any kind.
func Role(name string) Subject { return Subject{Name: name} }

// User returns the subject for a user.
func User(name string) Subject { return Subject{Name: name, User: true} }

// ErrUnknown marks an error for a question about something that the design does not have.
var ErrUnknown = errors.New("not in the design")

type unknownError struct{ error }

func (unknownError) Is(target error) bool { return target == ErrUnknown }

// principal is a node or a user, reduced to its sets and the nodes whose entries decide for it.
type principal struct {
	Sets
	granting    []model.NodeID // whose assignments count
	prohibiting []model.NodeID // whose prohibitions count
	concurrent  bool
	user        *model.ResolvedUser // nil for a node
}

func (r *Result) principal(s Subject) (principal, error) {
	if s.User {
		id, err := r.FindUser(s.Name)
		if err != nil && r.Design.OutsideUsers {
			err = fmt.Errorf("%w; an outside user has only the roles that a request names, so ask about a role or a request", err)
		}
		if err != nil {
			return principal{}, unknownError{err}
		}
		return r.userPrincipal(id), nil
	}
	id, err := r.FindNode(s.Name)
	if err != nil {
		return principal{}, unknownError{err}
	}
	return r.nodePrincipal(id), nil
}

func (r *Result) nodePrincipal(id model.NodeID) principal {
	return principal{Sets: r.OfNode(id), granting: []model.NodeID{id}, prohibiting: []model.NodeID{id}}
}

// SetsOf returns the sets of a node or a user.
func (r *Result) SetsOf(s Subject) (Sets, error) {
	h, err := r.principal(s)
	return h.Sets, err
}
