// Package kubernetes imports the RBAC objects of a cluster.
//
// A rule grants verbs on a set of objects, and every such set is a type. The sets
// are closed under intersection, so each request that the API server can be asked
// falls in one narrowest type, on which the design decides as the server does.
// The design of a large cluster leaves most of them to the analysis; see sparse.go.
package kubernetes

import (
	"cmp"
	"context"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// Import reads Roles, ClusterRoles and their bindings, and passes over other objects.
func Import(ctx context.Context, in source.Input) (*source.Result, error) {
	return importUpTo(ctx, in, mostDense)
}

// importUpTo is Import with another limit in the place of [mostDense].
func importUpTo(ctx context.Context, in source.Input, dense int) (_ *source.Result, err error) {
	defer stop.Catch(&err)
	result := source.NewResult("Kubernetes")
	result.StopWith(ctx)
	c := newCluster(result, cmp.Or(in.Namespace, "default"), in.Namespace != "")
	c.memory = &reservation{ctx: ctx}
	defer c.memory.release()
	for _, f := range in.Files {
		in.Step("Reading " + f.Name)
		if c.StopIfEnded(); c.memory.err != nil {
			return nil, c.memory.err
		}
		c.readFile(f, len(in.Files) == 1)
	}
	if err := cmp.Or(c.memory.err, result.Err()); err != nil {
		return nil, err
	}
	if len(c.roles.list)+len(c.bindings.list) == 0 {
		return nil, c.nothingRead(in)
	}
	in.Step("Building the design")
	c.count()
	c.gapNamespaces()
	c.assumeDefaults()
	c.aggregate()
	c.bind()
	c.inNamespaces = c.grantsInNamespaces()
	c.chooseForm(dense, in.Escalation)
	if err := c.checkHoldings(); err != nil {
		return nil, err
	}
	if err := c.fillNarrowed(); err != nil {
		return nil, err
	}
	c.matchRequests()
	c.nameUsers()
	c.nameRoles()
	types, err := c.buildTypes(in.Escalation)
	if err != nil {
		return nil, err
	}
	c.writeRoles(types)
	c.writeUsers()
	result.Questions = []source.Question{{Label: "Who can read secrets?", Target: "read secrets." + content}}
	return result, nil
}

// nothingRead returns the error for input with no role or binding that could be read.
func (c *cluster) nothingRead(in source.Input) error {
	var problems model.Problems
	for _, note := range c.Notes {
		if note.Gap && len(problems) < source.MaxProblems {
			problems = append(problems, model.Problem{Position: note.Position, Message: note.Message})
		}
	}
	if problems != nil {
		return problems
	}
	return source.Refuse(nowhere(in), "found no Role, ClusterRole, RoleBinding or ClusterRoleBinding (objects of other kinds: %d)", c.others)
}

func nowhere(in source.Input) model.Position {
	if len(in.Files) == 1 {
		return in.Files[0].At(0)
	}
	return model.Position{}
}

// cluster is the state of one import.
type cluster struct {
	*source.Result
	namespace string // of objects that name none
	chosen    bool   // whether a person chose that namespace
	others    int    // objects that are not about access

	roles     objects[*role]
	bindings  objects[*binding]
	narrowed  objects[*role] // ClusterRoles as bound in one namespace
	derived   []*role        // what subjects have only by several rules together
	subjects  map[identity]*subject
	roleNames source.Names

	facts
	sparse       *thinning // nil if the design has every type
	guessed      []guess
	grantCount   int
	memory       *reservation
	accounts     map[string][]identity // see [cluster.accountsIn]
	inNamespaces []grant               // see [cluster.grantsInNamespaces]
}

func newCluster(result *source.Result, namespace string, chosen bool) *cluster {
	return &cluster{Result: result, namespace: namespace, chosen: chosen, subjects: map[identity]*subject{}, facts: newFacts()}
}

func (c *cluster) count() {
	for _, r := range c.roles.list {
		c.Count(r.kind("roles", "cluster roles"), 1)
	}
	for _, r := range c.roles.list {
		c.Count("rules", len(r.rules))
	}
	c.Count("bindings", len(c.bindings.list))
	c.Count("other objects, passed over", c.others)
}

// key identifies a role or a binding. Cluster-wide ones have no namespace.
type key struct{ namespace, name string }

func (k key) String() string { return k.kind(k.namespace+"/", "") + k.name }

func (k key) kind(namespaced, clusterWide string) string {
	if k.namespace == "" {
		return clusterWide
	}
	return namespaced
}

// objects keeps objects in the order of their first appearance.
type objects[T any] struct {
	list  []T
	index map[key]int
}

func (o *objects[T]) get(k key) (object T, ok bool) {
	i, ok := o.index[k]
	if ok {
		object = o.list[i]
	}
	return object, ok
}

func (o *objects[T]) put(k key, object T) {
	if i, ok := o.index[k]; ok {
		o.list[i] = object
		return
	}
	if o.index == nil {
		o.index = map[key]int{}
	}
	o.index[k] = len(o.list)
	o.list = append(o.list, object)
}
