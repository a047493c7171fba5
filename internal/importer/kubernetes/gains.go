package kubernetes

import (
	"slices"
	"strings"
)

// This file says what each way gains, from the objects on which it starts.

// allGrants is all that a cluster can grant.
var allGrants = []grant{{anyResource.In(""), wildcard}, {anyURL.In(""), wildcard}}

// grantsItself is the controller that may put any rule into any ClusterRole.
var grantsItself = serviceAccount(kubeSystem, "clusterrole-aggregation-controller")

func all(*cluster, target) gain { return gain{grants: allGrants} }

func everything(c *cluster, t target) gain {
	if t.Namespace == "" {
		return all(c, t)
	}
	return gain{grants: []grant{{anyResource.In(t.Namespace), wildcard}}}
}

// flat returns a gain with its roles among its grants.
func (g gain) flat() gain {
	g.grants = slices.Clip(g.grants)
	for _, r := range g.roles {
		g.grants = append(g.grants, r.grants()...)
	}
	g.roles = nil
	return g
}

func onNodes(*cluster, target) gain { return gain{grants: []grant{{podExec.In(""), "create"}}} }

func (c *cluster) anAccount(t target) gain {
	g := gain{accounts: &t.Scope}
	if t.Scope.Contains(named(kubeSystem, "clusterrole-aggregation-controller")) && c.subjects[grantsItself] == nil {
		g.takeover = ", such as Kubernetes' own clusterrole-aggregation-controller in kube-system, which can grant itself anything"
	}
	return g
}

func (c *cluster) tokenSecret(t target) gain {
	if t.Named {
		return gain{} // a secret of that name most likely exists, and its type cannot change
	}
	return c.anAccount(t)
}

func (c *cluster) storedTokens(t target) (g gain) {
	for secret, account := range c.tokens {
		if t.Scope.Contains(secret) {
			g.users = append(g.users, account)
		}
	}
	slices.SortFunc(g.users, func(a, b identity) int { return strings.Compare(a.name, b.name) })
	return g
}

func (c *cluster) aSubject(t target) gain {
	id := identity{group: t.Resource == "groups", name: t.Name}
	switch {
	case !t.Named, id == group(masters), id == identity{name: "system:kube-controller-manager"} && c.subjects[id] == nil:
		return all(c, t)
	case id.group && (id.isPublic() || strings.HasPrefix(id.name, allAccounts)):
		return gain{roles: c.rolesOf(id)} // the rights of the group, and not of its members
	}
	return gain{users: []identity{id}}
}

func mounts(namespace string) []grant {
	return []grant{{secrets.In(namespace), "get"}, {class{Resource: "configmaps"}.In(namespace), "get"}}
}

func (c *cluster) newPod(t target) gain {
	g := c.anAccount(t.In(t.Namespace))
	g.grants = mounts(t.Namespace)
	return g
}

func (c *cluster) newWorkload(t target) gain {
	if t.Named && t.Namespace == "" {
		return c.runningPod(t)
	}
	g := c.newPod(t)
	g.grants = append(g.grants, grant{pods.In(t.Namespace), "create"})
	return g
}

// runningPod takes any account to have a pod, as the files do not say which do.
func (*cluster) runningPod(t target) gain {
	g := gain{accounts: &scope{Namespace: t.Namespace}, running: true}
	if !t.Named || t.Namespace != "" {
		g.grants = mounts(t.Namespace)
	}
	if !t.Named && (t.Namespace == "" || t.Namespace == kubeSystem) {
		g.takeover = "; in most clusters, pods of kube-system are privileged or hold the control plane's keys"
	}
	return g
}

func drawnPods(_ *cluster, t target) gain {
	if t.Named {
		return gain{}
	}
	return gain{accounts: &scope{Namespace: t.Namespace}, running: true}
}

func (c *cluster) privilegedPod(t target) gain {
	if c.privileged[t.Namespace] {
		return onNodes(c, t)
	}
	return gain{}
}

// anyRule is for those who may escalate a role. If it is a named one, they must hold it.
func (c *cluster) anyRule(t target) gain {
	if !t.Named {
		return everything(c, t)
	}
	var g gain
	for _, id := range c.identities() {
		for _, h := range c.holdings(id) {
			isRole := h.namespace != "" && h.whole == nil
			if isRole == (t.Class == roles) && h.name == t.Name && (!isRole || t.Scope.Contains(named(h.namespace, h.name))) &&
				slices.ContainsFunc(c.rightsOf(id), func(held grant) bool { return held.Named && held.includes(grant{t, "escalate"}) }) {
				g.grants = append(g.grants, everything(c, t.In(h.namespace)).grants...)
			}
		}
	}
	return g
}

// bindable returns all that the roles of a target grant, where it lets them be bound.
func (c *cluster) bindable(t target) (g gain) {
	if t.Class == roles {
		for _, r := range c.roles.list {
			if r.namespace != "" && t.Scope.Contains(named(r.namespace, r.name)) {
				g.roles = append(g.roles, r)
			}
		}
		return g
	}
	r, known := c.roles.get(key{name: t.Name})
	switch {
	case !t.Named || !known: // a role that the files lack may grant anything
		return everything(c, t)
	case t.Namespace != "":
		r = c.ifBound(r, t.Namespace)
	}
	return gain{roles: []*role{r}}
}

// knownBindable is bindable without the guess at a role that the files lack.
func (c *cluster) knownBindable(t target) []grant {
	if _, known := c.roles.get(key{name: t.Name}); t.Class == clusterRoles && t.Named && !known && t.Name != "cluster-admin" {
		return nil
	}
	return c.bindable(t).flat().grants
}

func (c *cluster) boundEverywhere(t target) gain {
	if t.Namespace != "" {
		return gain{}
	}
	return gain{grants: c.knownBindable(t)}
}

// boundInNamespace leaves out what no RoleBinding grants, in however many namespaces.
func (c *cluster) boundInNamespace(t target) gain {
	grants := c.knownBindable(t)
	if t.Namespace == "" && t.Class == clusterRoles {
		if slices.Contains(grants, allGrants[0]) {
			return everything(c, t.In(kubeSystem))
		}
		grants = slices.DeleteFunc(slices.Clone(grants), func(g grant) bool { return g.URL || c.isClusterScoped(g.Class) })
	}
	return gain{grants: grants}
}

// callAsAccount leads from a set of service accounts to each one, so that a call
// path names the account whose rights it uses.
func (c *cluster) callAsAccount(t target) (g gain) {
	if t.Named && t.Namespace != "" {
		return gain{roles: c.rolesOf(serviceAccount(t.Namespace, t.Name))}
	}
	for _, id := range c.accountsIn(t.Namespace) {
		if namespace, name, ok := id.account(); !ok {
			g.roles = append(g.roles, c.rolesOf(id)...)
		} else if t.Scope.Contains(named(namespace, name)) {
			g.grants = append(g.grants, grant{targetOf(serviceAccounts, named(namespace, name)), "impersonate"})
		}
	}
	g.roles = append(g.roles, c.rolesOf(group(allAccounts))...)
	return g
}

// accountsIn returns the service accounts of a namespace, or of all, and the groups of them.
func (c *cluster) accountsIn(namespace string) []identity {
	if c.accounts == nil {
		c.accounts = map[string][]identity{}
		for _, id := range c.identities() {
			namespace, _, ok := id.account()
			if id.group {
				namespace, ok = strings.CutPrefix(id.name, allAccounts+":")
			}
			if ok && namespace != "" {
				c.accounts[""], c.accounts[namespace] = append(c.accounts[""], id), append(c.accounts[namespace], id)
			}
		}
	}
	return c.accounts[namespace]
}
