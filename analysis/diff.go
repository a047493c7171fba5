package analysis

import (
	"context"
	"slices"
)

// Difference is all that an export would enforce differently between two designs.
// Its lists are sorted, and leave out whatever is the same in both.
type Difference struct {
	Roles, Users []Change
	// Parts are the changes to tools, files, relationships and method bodies.
	Parts []PartChange `json:",omitempty"`
	// Endpoints are those whose callers or data differ.
	Endpoints []EndpointChange `json:",omitempty"`
	// Abridged is as in [Capability]. Everybody whose access differs is listed.
	Abridged bool `json:",omitempty"`
}

// Change is what one node or user gains and loses.
type Change struct {
	Name           string `json:"-"`
	Added, Removed bool   `json:"-"` // it is in only one of the designs
	Delta                 // of the allowed operations
	Reached        Delta  `json:"reached"`
	Reads          Delta  `json:"reads"`
	Writes         Delta  `json:"writes"`
	Conditional    Delta  `json:"conditional"` // each written "T.m if CONDITION" or "T.m when TEXT"
	// Conditions say, where either design has an `if`, how the requests differ that are allowed of each
	// operation. Every operation that is gained, for all requests or for some, has one with an example.
	Conditions []ConditionChange `json:"conditions,omitempty"`
	// Details are the further differences, such as a user's roles or a node's prohibitions.
	Details []Detail `json:"details,omitempty"`
}

// PartChange is a change to something other than a node or user. It has only Details.
type PartChange struct {
	// Kind is "tool", "system", "file role", "file subject", "relationship", "method" or "setting".
	Kind string
	Change
}

// Detail is a list of facts of one kind that differs between two designs.
type Detail struct {
	// Kind says what is listed, such as "role", "prohibition" or "reader". The
	// manual's page on the workbench has all the kinds; later releases may add some.
	Kind string `json:"kind"`
	// Of is the attribute or method whose readers or writers are listed.
	Of string `json:"of,omitempty"`
	Delta
	// Widens and Narrows say whether it permits more, or less, than before. Gaining a
	// name need not widen: a new label takes access away.
	Widens  bool `json:"widens"`
	Narrows bool `json:"narrows"`
}

// Delta is the names gained and lost.
type Delta struct {
	Gained Names `json:"gained"`
	Lost   Names `json:"lost"`
}

func deltaOf(older, newer Set[int32], name func(int32) string) Delta {
	if older.Equal(newer) {
		older, newer = Set[int32]{}, Set[int32]{}
	}
	return Delta{Gained: Names{newer.Minus(older), name}, Lost: Names{older.Minus(newer), name}}
}

func (d Delta) empty() bool { return d.Gained.Empty() && d.Lost.Empty() }

func (d Delta) equal(other Delta) bool {
	return d.Gained.ids.Equal(other.Gained.ids) && d.Lost.ids.Equal(other.Lost.ids)
}

func (c Change) deltas() []Delta {
	return []Delta{c.Delta, c.Reached, c.Reads, c.Writes, c.Conditional}
}

// Gains reports whether the change permits anything that was not permitted.
func (c Change) Gains() bool {
	return !c.Gained.Empty() || !c.Reached.Gained.Empty() || !c.Reads.Gained.Empty() || !c.Writes.Gained.Empty() || !c.Conditional.Gained.Empty() ||
		slices.ContainsFunc(c.Details, func(d Detail) bool { return d.Widens })
}

// Loses reports whether the change takes away anything that was permitted. A change
// may neither gain nor lose, as when a user is given a role that adds nothing.
func (c Change) Loses() bool {
	return !c.Lost.Empty() || !c.Reached.Lost.Empty() || !c.Reads.Lost.Empty() || !c.Writes.Lost.Empty() || !c.Conditional.Lost.Empty() ||
		slices.ContainsFunc(c.Details, func(d Detail) bool { return d.Narrows })
}

// addDetail appends a detail unless it lists nothing.
func (c *Change) addDetail(d Detail) {
	if !d.empty() {
		c.Details = append(c.Details, d)
	}
}

// permits returns the detail for a list of permissions, where gaining one widens.
func permits(kind string, delta Delta) Detail {
	return Detail{Kind: kind, Delta: delta, Widens: !delta.Gained.Empty(), Narrows: !delta.Lost.Empty()}
}

// Indirect returns Reached without the operations that the subject also gains or
// loses the right to invoke.
func (c Change) Indirect() Delta {
	d := c.Reached
	d.Gained.ids, d.Lost.ids = d.Gained.ids.Minus(c.Gained.ids), d.Lost.ids.Minus(c.Lost.ids)
	return d
}

// Alike reports whether two changes of one [Difference] are the same but for their names.
func (c Change) Alike(other Change) bool {
	return c.Added == other.Added && c.Removed == other.Removed && slices.EqualFunc(c.deltas(), other.deltas(), Delta.equal) &&
		slices.EqualFunc(c.Conditions, other.Conditions, func(a, b ConditionChange) bool {
			return a.Operation == b.Operation && a.Before == b.Before && a.After == b.After
		}) &&
		slices.EqualFunc(c.Details, other.Details, func(a, b Detail) bool {
			return a.Kind == b.Kind && a.Of == b.Of && a.Widens == b.Widens && a.Narrows == b.Narrows && a.equal(b.Delta)
		})
}

// Empty reports whether nothing differs. Every export of the two designs then
// decides every request alike.
func (d *Difference) Empty() bool {
	return len(d.Roles)+len(d.Users)+len(d.Parts)+len(d.Endpoints) == 0
}

// Gains reports whether the newer design permits anything that the older does not.
func (d *Difference) Gains() bool {
	return slices.ContainsFunc(d.Roles, Change.Gains) || slices.ContainsFunc(d.Users, Change.Gains) ||
		slices.ContainsFunc(d.Parts, PartChange.Gains) || slices.ContainsFunc(d.Endpoints, EndpointChange.Widens)
}

// Diff compares what two designs permit. Things are matched by name, so a renamed
// one is lost under one name and gained under the other.
func Diff(older, newer *Result) *Difference {
	d, _ := DiffContext(context.Background(), older, newer)
	return d
}

// DiffContext is [Diff]. It fails only if the context ends.
func DiffContext(ctx context.Context, older, newer *Result) (*Difference, error) {
	if d := compareWhole(ctx, older, newer, false).difference(); ctx.Err() == nil {
		return d, nil
	}
	return nil, ctx.Err()
}

// compareWhole returns the comparison of any two results.
func compareWhole(ctx context.Context, older, newer *Result, brief bool) *comparison {
	older, newer, abridged := aligned(older, newer)
	c := newComparison(older, newer, brief)
	c.ctx, c.abridged = ctx, abridged
	return c
}

func (c *comparison) difference() *Difference {
	d := &Difference{Roles: c.changes(false), Users: c.changes(true), Abridged: c.abridged}
	if c.ctx.Err() == nil {
		d.Parts, d.Endpoints = c.otherChanges()
	}
	return d
}

func (c *comparison) otherChanges() ([]PartChange, []EndpointChange) {
	return slices.Concat(c.toolChanges(), c.fileChanges(), c.layerChanges(), c.outsideChanges()), c.endpoints().changes()
}

// GainsAccess is the [Difference.Gains] of [Diff]. It stops at the first gain, and keeps no difference in memory.
func GainsAccess(older, newer *Result) bool {
	return compareWhole(context.Background(), older, newer, true).gains()
}

// GainsAccessContext is [GainsAccess]. It fails only if the context ends.
func GainsAccessContext(ctx context.Context, older, newer *Result) (bool, error) {
	gains := compareWhole(ctx, older, newer, true).gains()
	return gains && ctx.Err() == nil, ctx.Err()
}

func (c *comparison) gains() bool {
	for _, users := range [...]bool{false, true} {
		for change := range c.compare(c.candidates(users), users) {
			if change.Gains() {
				return true
			}
		}
	}
	var rest Difference
	rest.Parts, rest.Endpoints = c.otherChanges()
	return rest.Gains()
}
