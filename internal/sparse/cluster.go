// Package sparse adds to the design of a Kubernetes cluster the types that it leaves out.
//
// A cluster's rules decide on every resource, namespace, name and verb. Its design has types only for
// those that the rules spell out. That of a large cluster is sparse: it also lacks most of the types
// such as "leases.coordination.k8s.io@shop", on which only wildcards and ClusterRoles bound in the
// namespace decide. Adding a type changes no access, as it extends every type that contains it.
package sparse

import (
	"slices"

	"github.com/rolewright/rolewright/internal/text/kubename"
	"github.com/rolewright/rolewright/model"
)

type target = kubename.Target

// Is reports whether a design is the sparse one of a cluster.
func Is(d *model.Design) bool {
	root := rootOf(d)
	return root != nil && root.Namespaced
}

// LeavesOut reports whether a design is sparse, and the analysis can add a type to it when a selector names that.
func LeavesOut(d *model.Design, typeName string) bool {
	t, ok := Parse(typeName)
	if !ok || !Is(d) {
		return false
	}
	resource := model.Find(d.Types, t.Class.String())
	return resource != nil && resource.Namespaced
}

func rootOf(d *model.Design) *model.Type {
	name := kubename.AnyResource.String()
	if i := slices.IndexFunc(d.Types, func(t *model.Type) bool { return t.Name == name }); i >= 0 {
		return d.Types[i]
	}
	return nil
}

// Cluster is a design with its names read as Kubernetes', and what is to be added to it.
// It is not safe for concurrent use.
type Cluster struct {
	design    *model.Design
	root      *model.Type
	targets   []target               // of the types that have such names, and then of those to add
	positions map[target]int         // among the types, or toAdd
	verbs     []string               // to add
	unread    map[string]*model.Type // the types that have other names
	others    []*model.Type          // such types to add
	nodes     map[string]*model.Node
	grants    map[string]*roleGrants
	abridged  bool
}

const toAdd = -1

// Of returns nil if a design is not that of a cluster. The design is never changed.
func Of(d *model.Design) *Cluster {
	root := rootOf(d)
	if root == nil {
		return nil
	}
	c := &Cluster{design: d, root: root, positions: make(map[target]int, len(d.Types)), nodes: map[string]*model.Node{}, grants: map[string]*roleGrants{}}
	c.unread = map[string]*model.Type{}
	for i, t := range d.Types {
		if parsed, ok := Parse(t.Name); ok {
			c.targets, c.positions[parsed] = append(c.targets, parsed), i
		} else {
			c.unread[t.Name] = t
		}
	}
	for _, n := range d.Roles {
		c.nodes[n.Name] = n
	}
	return c
}

// Parse reads a type's name, if it is just as an import writes it.
func Parse(name string) (kubename.Target, bool) {
	t, ok := kubename.Parse(name)
	return t, ok && t.String() == name
}

// Abridged reports whether there were more than [MostAdded] types to add, so that of
// the resources that all bound ClusterRoles treat alike, one stands for the rest.
func (c *Cluster) Abridged() bool { return c.abridged }

func (c *Cluster) has(t target) bool {
	_, has := c.positions[t]
	return has
}

func (c *Cluster) add(t target) {
	if !c.has(t) {
		c.targets, c.positions[t] = append(c.targets, t), toAdd
	}
}

// AddVerb adds a verb that no rule names to all resources.
func (c *Cluster) AddVerb(verb string) {
	if model.Find(c.root.Methods, verb) == nil && !slices.Contains(c.verbs, verb) {
		c.verbs = append(c.verbs, verb)
	}
}

// namespaced reports whether a wildcard in a namespace covers a class. A design that is
// not sparse has every type that follows from that for the classes that it knows.
func (c *Cluster) namespaced(class kubename.Class) bool {
	for _, known := range [...]kubename.Class{class, class.Base()} {
		if i, has := c.positions[known.In("")]; has && i != toAdd && (c.root.Namespaced || known == class) && !known.IsPattern() {
			return c.design.Types[i].Namespaced
		}
	}
	_, clusterScoped := class.Builtin()
	return !clusterScoped || class.VerbInNamespace() == "use"
}

// Design returns the design with all that was added, or the design itself if it lacks nothing. In a
// sparse one, the types that people wrote also get the supertypes that their names imply.
func (c *Cluster) Design() *model.Design {
	extended := *c.design // unlike a fork, it keeps its places in the file
	extended.Types = slices.Concat(c.design.Types, c.others)
	parentsOf := c.parents()
	for _, t := range c.targets {
		if i := c.positions[t]; i != toAdd {
			extended.Types[i] = c.linked(extended.Types[i], parentsOf(t))
		} else if parents := parentsOf(t); len(parents) > 0 {
			added := &model.Type{Name: t.String(), Description: t.Describe()}
			added.Namespaced = c.root.Namespaced && !t.URL && t.Scope == kubename.Scope{} && c.namespaced(t.Class)
			for _, parent := range parents {
				added.Extends = append(added.Extends, parent.String())
			}
			extended.Types = append(extended.Types, added)
		}
	}
	if c.verbs != nil {
		root := model.Edit(extended.Types, c.root.Name)
		for _, verb := range c.verbs {
			root.Methods = append(root.Methods, &model.Method{Name: verb})
		}
	}
	if slices.Equal(extended.Types, c.design.Types) {
		return c.design
	}
	return &extended
}

// parents returns a function that gives the nearest types that contain a target.
func (c *Cluster) parents() func(target) []target {
	var wildcards []kubename.Class
	seen := map[kubename.Class]bool{}
	for _, t := range c.targets {
		if t.IsPattern() && !seen[t.Class] {
			wildcards, seen[t.Class] = append(wildcards, t.Class), true
		}
	}
	type place struct {
		under      []kubename.Class
		namespaced bool
	}
	places := map[kubename.Class]place{}
	return func(t target) []target {
		p, known := places[t.Class]
		if !known {
			p = place{slices.DeleteFunc(slices.Clone(wildcards), func(w kubename.Class) bool { return w == t.Class || !w.Contains(t.Class) }), c.namespaced(t.Class)}
			places[t.Class] = p
		}
		return t.Parents(p.under, p.namespaced, c.has)
	}
}

// linked returns a type, or a copy of it that also extends the parents that it lacks.
func (c *Cluster) linked(t *model.Type, parents []target) *model.Type {
	for _, parent := range parents {
		name := ""
		if i := c.positions[parent]; i == toAdd {
			name = parent.String()
		} else if c.root.Namespaced {
			name = c.design.Types[i].Name
		}
		if name != "" && !slices.Contains(t.Extends, name) {
			t = new(*t)
			t.Extends = append(slices.Clip(t.Extends), name)
		}
	}
	return t
}
