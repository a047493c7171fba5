package kubernetes

import (
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/places"
	"github.com/rolewright/rolewright/model"
)

// role is a Role, a ClusterRole, or a ClusterRole as bound in one namespace.
type role struct {
	key
	at          model.Position
	description string
	rules       []rule

	labels     map[string]string
	aggregates bool
	selectors  []labelSelector
	stored     bool // it was read back from a cluster, not written by hand
	assumed    bool // the files lack it, and it is as Kubernetes makes it
	parents    []*role
	whole      *role // the ClusterRole that this one is, in a namespace

	unmatched []rule // named creates, which count only together with another verb

	node *model.Node
}

// readRole returns the step that adds the role, for when it has been read without a fault.
func (c *cluster) readRole(v source.Value, k key) (add func()) {
	v.NoteUnknown("apiVersion", "kind", "metadata", "rules", "aggregationRule")
	metadata := v.Get("metadata")
	r := &role{key: k, at: v.At(), labels: readLabels(metadata.Get("labels")), description: readLabels(metadata.Get("annotations"))["kubernetes.io/description"]}
	r.stored = metadata.Get("resourceVersion").Exists() || metadata.Get("uid").Exists()
	for _, item := range v.Get("rules").Items() {
		r.rules = append(r.rules, c.readRule(item, k.namespace))
	}
	if aggregation := v.Get("aggregationRule"); aggregation.Exists() && k.namespace != "" {
		c.Notef(aggregation.At(), "only a ClusterRole can aggregate, so this has no effect")
	} else if aggregation.Exists() {
		r.aggregates, r.selectors = true, c.readSelectors(aggregation)
	}
	return func() {
		if earlier, ok := c.roles.get(k); ok && !earlier.sameAs(r) {
			c.gapReplaced(r.at, earlier.at)
		}
		c.roles.put(k, r)
	}
}

// sameAs reports whether two definitions of a role have the same effect.
func (r *role) sameAs(other *role) bool {
	return slices.Equal(r.grants(), other.grants()) && reflect.DeepEqual(r.selectors, other.selectors) && slices.Equal(r.joins(), other.joins())
}

// lineage returns a role and all that it aggregates, at any depth.
func (r *role) lineage() []*role {
	return source.Closure([]*role{r}, func(r *role) []*role { return r.parents })
}

// grants returns all that a role grants, with what it aggregates.
func (r *role) grants() (all []grant) {
	for _, ancestor := range r.lineage() {
		for _, rule := range ancestor.rules {
			all = append(all, rule.grants...)
		}
	}
	return all
}

// allRoles returns the roles in the order of the design.
func (c *cluster) allRoles() []*role { return slices.Concat(c.roles.list, c.narrowed.list, c.derived) }

// nameRoles names the roles of the files, to which the types may refer.
func (c *cluster) nameRoles() {
	for _, r := range c.roles.list {
		r.node = &model.Node{Name: c.Name(&c.roleNames, r.String(), r.at), Description: r.kind("A Role in the namespace "+r.namespace+".", "A ClusterRole.")}
	}
}

func (c *cluster) writeRoles(types *typeSet) {
	for _, r := range c.narrowed.list {
		r.node = &model.Node{Name: c.Name(&c.roleNames, r.name+"@"+r.namespace, r.at)}
	}
	for _, r := range c.derived {
		r.node = &model.Node{Name: c.Name(&c.roleNames, r.name, r.at)}
	}
	positions := map[*model.Node]model.Position{}
	for _, r := range c.allRoles() {
		c.StopIfEnded()
		if c.isExcerpt(r) {
			r.node.AssignedAs = []*model.Excerpt{excerpt{r.whole, r.namespace}.write(types)}
			for i := range r.rules {
				r.rules[i].grants = slices.DeleteFunc(r.rules[i].grants, c.isImplied)
			}
		}
		r.write(types)
		positions[r.node] = r.at
		c.Design.Roles = append(c.Design.Roles, r.node)
	}
	source.BreakCycles(c.Design.Roles, func(cycle []*model.Node) {
		for _, n := range cycle {
			n.Builtin = nil
		}
		c.Notef(positions[cycle[0]], "%d ClusterRoles aggregate each other; %q holds all their rules, and the others inherit from it", len(cycle), cycle[0].Name)
	})
}

func (r *role) write(types *typeSet) {
	r.node.Source = source.Place(r.at)
	if r.description != "" {
		r.node.Description = r.description
	}
	for _, parent := range r.parents {
		r.node.Parents = append(r.node.Parents, parent.node.Name)
	}
	for _, rule := range r.rules {
		place := source.Place(rule.at)
		for _, g := range rule.grants {
			selector := types.selector(g)
			source.Assign(r.node, selector, place)
			places.Add(r.node.Sources, selector, place)
		}
	}
	if r.whole == nil && isDefaultRole(r.key) {
		for _, rule := range r.rules {
			for _, g := range rule.grants {
				if defaults().grants[r.key][g] {
					r.node.Builtin = source.Include(r.node.Builtin, types.selector(g))
				}
			}
		}
	}
}
