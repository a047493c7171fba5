package model

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/parallel"
	"github.com/rolewright/rolewright/internal/stop"
)

// NodeID is a position in a design's Roles.
type NodeID int32

// UserID is a position in a design's Users.
type UserID int32

// Index is a well-formed design with its names resolved. It must not be changed,
// and is safe for concurrent use.
type Index struct {
	Design *Design
	*Catalog
	Nodes []ResolvedNode
	Users []ResolvedUser
	Order []NodeID // every node after its parents, and after the nodes of its excerpts

	nodeIDs map[string]NodeID
	userIDs map[string]UserID

	conditions      map[string]*parsedCondition // by their text
	representatives *sync.Map                   // see [Index.Representatives]
	samples         *sync.Map                   // see [conditionChecker.sample]; indexes with one catalog share it
	isPlain         func() bool                 // see the function of that name
}

// ResolvedNode is a node with its place in the hierarchy.
type ResolvedNode struct {
	*Node
	// ParentIDs and ChildIDs are its direct parents and children. [Node.Parents] has the parents' names.
	ParentIDs, ChildIDs []NodeID `json:"-"`

	// Above and Below equal ParentIDs and ChildIDs.
	//
	// Deprecated: Use ParentIDs and ChildIDs.
	Above, Below []NodeID
}

// ResolvedUser is a user with the nodes that it names.
type ResolvedUser struct {
	*User
	Held []NodeID // its roles, the conditional ones last
	// HeldConditionally are those of Held that it has only under a condition.
	HeldConditionally []NodeID `json:",omitempty"`
	// AttributeValues are its Attributes, as a request would hold them.
	AttributeValues map[string]any `json:",omitempty"`
	// ProhibitedIDs are the nodes prohibited to it. [User.Prohibited] has their names.
	ProhibitedIDs []NodeID `json:"-"`

	// Barred equals ProhibitedIDs.
	//
	// Deprecated: Use ProhibitedIDs.
	Barred []NodeID

	Concurrent bool // by its own activation, or else the design's
}

// Resolve validates a design. Its error is [Problems], with every problem found.
func Resolve(d *Design) (*Index, error) { return ResolveContext(context.Background(), d) }

// ResolveContext is [Resolve], and stops with the context's error when that ends.
func ResolveContext(ctx context.Context, d *Design) (*Index, error) {
	return UpdateContext(ctx, nil, d)
}

// Update is [Resolve] for a fork of this index's design. If the fork shares all
// its types and relationships, the new index shares the [Catalog].
func (ix *Index) Update(d *Design) (*Index, error) { return UpdateContext(context.Background(), ix, d) }

// UpdateContext is [Index.Update], and stops with the context's error when that ends.
func UpdateContext(ctx context.Context, ix *Index, d *Design) (_ *Index, err error) {
	defer stop.Catch(&err)
	index, problems := resolve(ctx, d, ix)
	if len(problems) > 0 {
		return nil, problems
	}
	return index, nil
}

// Node finds a node by name.
func (ix *Index) Node(name string) (NodeID, bool) {
	id, ok := ix.nodeIDs[name]
	return id, ok
}

// User finds a user by name.
func (ix *Index) User(name string) (UserID, bool) {
	id, ok := ix.userIDs[name]
	return id, ok
}

// Ancestors returns the given nodes, which must differ, and then all their
// ancestors, the nearest first.
func (ix *Index) Ancestors(nodes ...NodeID) []NodeID {
	return breadthFirst(slices.Clip(nodes), func(n NodeID) []NodeID { return ix.Nodes[n].ParentIDs })
}

// Descendants returns the given nodes, which must differ, and then all their
// descendants, the nearest first.
func (ix *Index) Descendants(nodes ...NodeID) []NodeID {
	return breadthFirst(slices.Clip(nodes), func(n NodeID) []NodeID { return ix.Nodes[n].ChildIDs })
}

// resolve needs a deferred [stop.Catch].
func resolve(ctx context.Context, d *Design, earlier *Index) (*Index, Problems) {
	c := checker{ctx: ctx}
	ix := &Index{Design: d}
	if c.checkHeader(d) {
		var newCatalog bool
		if ix.Catalog = c.catalogFrom(earlier, d); ix.Catalog == nil {
			if ix.Catalog, newCatalog = c.resolveTypes(d); !newCatalog {
				return ix, c.located(d) // without members, every reference would seem wrong
			}
		}
		// Nodes and users need the names of operations, but not their effects.
		subjects := checker{ctx: ctx}
		unchecked := d
		parallel.Do(func() {
			if newCatalog {
				c.resolveEffects(d, ix.Catalog)
			}
		}, func() {
			if !nodesFrom(earlier, ix) {
				subjects.resolveNodes(ix)
			}
			if !subjects.usersFrom(earlier, ix) {
				subjects.resolveUsers(ix)
			} else if ix.outline == earlier.outline {
				unchecked = editedPart(earlier.Design, d)
			}
			subjects.checkValues(unchecked, ix, earlier)
		})
		c.problems = append(c.problems, subjects.problems...)
		c.checkRelationships(d)
		c.checkExclusions(d)
		indexNames[int](&c, Path{"tools"}, d.Tools)
		c.checkEndpoints(d)
		c.checkExpectations(d)
		c.checkRecords(d)
		if unchecked != d && earlier.isPlain() && isPlain(unchecked) {
			ix.isPlain, ix.representatives = earlier.isPlain, new(sync.Map) // to find nothing again would read every method and user
		} else {
			ix.isPlain = sync.OnceValue(func() bool { return isPlain(d) })
			c.checkLayers(ix)
			c.checkConditions(ix, earlier)
		}
	}
	return ix, c.located(d)
}

// located returns the problems, each with its place in the design's file.
func (c *checker) located(d *Design) Problems {
	for i := range c.problems {
		c.step()
		c.problems[i].Position = d.locateProblem(&c.problems[i])
	}
	return c.problems
}

// nodes resolves the list of node names at section › owner › key.
func (c *checker) nodes(ix *Index, names []string, section, owner, key string) []NodeID {
	if len(names) == 0 {
		return nil
	}
	return lookUp(c, names, ix.nodeIDs, schema.Role, Names(ix.Design.Roles), section, owner, key)
}

func (c *checker) resolveNodes(ix *Index) {
	roles := ix.Design.Roles
	ix.nodeIDs = indexNames[NodeID](c, Path{"roles"}, roles)
	ix.Nodes = make([]ResolvedNode, len(roles))
	parents := make([][]NodeID, len(roles))
	for i, n := range roles {
		c.step()
		parents[i] = c.nodes(ix, n.Parents, "roles", n.Name, "parents")
	}
	ix.Order = parentsFirst(parents, func(cycle []NodeID) {
		failCycle(c, "roles", "parents", "these nodes inherit from each other", roles, cycle)
	})
	for i, n := range roles {
		ix.Nodes[i].Node, ix.Nodes[i].ParentIDs = n, parents[i]
		for _, parent := range parents[i] {
			ix.Nodes[parent].ChildIDs = append(ix.Nodes[parent].ChildIDs, NodeID(i))
			c.checkParent(n, roles[parent])
		}
	}
	for i := range ix.Nodes {
		n := &ix.Nodes[i]
		n.Above, n.Below = n.ParentIDs, n.ChildIDs
	}
	c.orderByExcerpts(ix)
}

func (c *checker) resolveUsers(ix *Index) {
	d := ix.Design
	ix.userIDs = indexNames[UserID](c, Path{"users"}, d.Users)
	ix.Users = make([]ResolvedUser, len(d.Users))
	for i := range d.Users {
		c.resolveUser(ix, UserID(i))
	}
}

func (c *checker) resolveUser(ix *Index, id UserID) {
	c.step()
	u, resolved := ix.Design.Users[id], &ix.Users[id]
	*resolved = ResolvedUser{
		User:          u,
		Held:          c.nodes(ix, u.Roles, "users", u.Name, "roles"),
		ProhibitedIDs: c.nodes(ix, u.Prohibited, "users", u.Name, "prohibited"),
		Concurrent:    cmp.Or(u.Activation, ix.Design.Activation) == Concurrent,
	}
	resolved.Barred = resolved.ProhibitedIDs
	c.checkUser(ix, resolved)
	if len(u.Conditional)+len(u.Attributes) > 0 {
		c.resolveUserConditions(ix, resolved)
	}
}
