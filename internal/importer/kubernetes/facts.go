package kubernetes

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// facts are what objects other than roles and bindings say about access.
type facts struct {
	clusterScoped map[class]bool     // of custom resources
	tokens        map[scope]identity // the secrets that hold an account's token
	privileged    map[string]bool    // the namespaces that say that they admit any pod
	onEKS         bool
}

func newFacts() facts {
	return facts{clusterScoped: map[class]bool{}, tokens: map[scope]identity{}, privileged: map[string]bool{}}
}

// cloudRoles are the annotations that give a service account a role with a cloud provider.
var cloudRoles = []string{"eks.amazonaws.com/role-arn", "iam.gke.io/gcp-service-account", "azure.workload.identity/client-id"}

func (c *cluster) readFacts(v source.Value, kind string) {
	metadata := v.Get("metadata")
	name, namespace := metadata.Get("name").Text(), cmp.Or(metadata.Get("namespace").Text(), c.namespace)
	switch kind {
	case "CustomResourceDefinition":
		spec := v.Get("spec")
		c.clusterScoped[class{Group: spec.Get("group").Text(), Resource: spec.Get("names").Get("plural").Text()}] = spec.Get("scope").Text() == "Cluster"
	case "Secret":
		if account := readLabels(metadata.Get("annotations"))["kubernetes.io/service-account.name"]; account != "" && v.Get("type").Text() == "kubernetes.io/service-account-token" {
			c.tokens[named(namespace, name)] = serviceAccount(namespace, account)
		}
	case "Namespace":
		c.privileged[name] = readLabels(metadata.Get("labels"))["pod-security.kubernetes.io/enforce"] == "privileged"
	case "ConfigMap":
		c.onEKS = c.onEKS || name == awsAuth
	case "ServiceAccount":
		annotations := readLabels(metadata.Get("annotations"))
		for i, key := range cloudRoles {
			if role := annotations[key]; role != "" {
				c.onEKS = c.onEKS || i == 0
				c.Gapf(v.At(), "the service account %s/%s also has the cloud identity %q, whose rights the design does not show; review them with the provider", namespace, name, role)
			}
		}
	}
}

// isClusterScoped reports whether a class's objects are known to be in no namespace.
func (f *facts) isClusterScoped(c class) bool {
	base := c.Base()
	is, known := f.clusterScoped[base]
	if !known {
		_, is = base.Builtin()
		f.clusterScoped[base] = is
	}
	return is
}

// customClusterScoped returns the custom resources that are in no namespace, if a
// wildcard in a namespace could be mistaken for covering them.
func (c *cluster) customClusterScoped() []class {
	var patterns []class
	for _, r := range c.allRoles() {
		for _, rule := range r.rules {
			for _, g := range rule.grants {
				if (g.Namespace != "" || c.sparse != nil) && g.IsPattern() {
					patterns = source.Include(patterns, g.Class)
				}
			}
		}
	}
	return slices.DeleteFunc(slices.Collect(maps.Keys(c.clusterScoped)), func(custom class) bool {
		builtin, _ := custom.Builtin()
		return builtin || !c.clusterScoped[custom] || !slices.ContainsFunc(patterns, func(p class) bool { return p.Contains(custom) })
	})
}
