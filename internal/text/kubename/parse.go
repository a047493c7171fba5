package kubename

import (
	"regexp"
	"slices"
	"strings"
)

var (
	resourceName = regexp.MustCompile(`^((?:[a-z][a-z0-9-]*|\(any\)|\(other\))(?:/[A-Za-z0-9_-]+)?)(?:\.([a-z0-9][a-z0-9.-]*|\(any\)|\(core\)|\(other\)))?` +
		`(?:@([a-z0-9][a-z0-9-]*))?(?:#(.+))?$`)
	spelt = strings.NewReplacer("(any)", Wildcard, "(core)", "")
)

// Parse reads what [Target.String] writes, if the resource and the namespace have
// names that a cluster can have.
func Parse(name string) (Target, bool) {
	switch rest, all := strings.CutPrefix(name, AnyResource.String()); {
	case all:
		name = "(any).(any)" + rest
	case name == AnyURL.String():
		return AnyURL.In(""), true
	case strings.HasPrefix(name, "/"):
		return Class{URL: true, Resource: name}.In(""), true
	}
	parts := resourceName.FindStringSubmatch(name)
	if parts == nil {
		return Target{}, false
	}
	return Target{Class{Group: spelt.Replace(parts[2]), Resource: spelt.Replace(parts[1])}, Scope{parts[3], parts[4], parts[4] != ""}}, true
}

// builtin lists Kubernetes' own resources by group: those that are in no namespace,
// and then the others. Some exist only to be named in rules.
var builtin = map[string][2]string{
	"": {
		"componentstatuses namespaces nodes persistentvolumes users groups",
		"bindings configmaps endpoints events limitranges persistentvolumeclaims pods podtemplates replicationcontrollers resourcequotas secrets serviceaccounts services",
	},
	"admissionregistration.k8s.io": {"mutatingadmissionpolicies mutatingadmissionpolicybindings mutatingwebhookconfigurations " +
		"validatingadmissionpolicies validatingadmissionpolicybindings validatingwebhookconfigurations"},
	"apiextensions.k8s.io":         {"customresourcedefinitions"},
	"apiregistration.k8s.io":       {"apiservices"},
	"apps":                         {"", "controllerrevisions daemonsets deployments replicasets statefulsets"},
	"authentication.k8s.io":        {"selfsubjectreviews tokenreviews uids userextras"},
	"authorization.k8s.io":         {"selfsubjectaccessreviews selfsubjectrulesreviews subjectaccessreviews", "localsubjectaccessreviews"},
	"autoscaling":                  {"", "horizontalpodautoscalers"},
	"batch":                        {"", "cronjobs jobs"},
	"certificates.k8s.io":          {"certificatesigningrequests clustertrustbundles signers", "podcertificaterequests"},
	"coordination.k8s.io":          {"", "leasecandidates leases"},
	"discovery.k8s.io":             {"", "endpointslices"},
	"events.k8s.io":                {"", "events"},
	"extensions":                   {"podsecuritypolicies", "daemonsets deployments ingresses networkpolicies replicasets"},
	"flowcontrol.apiserver.k8s.io": {"flowschemas prioritylevelconfigurations"},
	"internal.apiserver.k8s.io":    {"storageversions"},
	"metrics.k8s.io":               {"nodes", "pods"},
	"networking.k8s.io":            {"ingressclasses ipaddresses servicecidrs", "ingresses networkpolicies"},
	"node.k8s.io":                  {"runtimeclasses"},
	"policy":                       {"podsecuritypolicies", "poddisruptionbudgets"},
	"rbac.authorization.k8s.io":    {"clusterrolebindings clusterroles", "rolebindings roles"},
	"resource.k8s.io":              {"deviceclasses devicetaintrules resourceslices", "resourceclaims resourceclaimtemplates"},
	"scheduling.k8s.io":            {"priorityclasses"},
	"security.openshift.io":        {"securitycontextconstraints"},
	"storage.k8s.io":               {"csidrivers csinodes storageclasses volumeattachments volumeattributesclasses", "csistoragecapacities"},
	"storagemigration.k8s.io":      {"storageversionmigrations"},
}

// Base returns the class without its subresource.
func (c Class) Base() Class {
	if !c.URL {
		c.Resource, _, _ = strings.Cut(c.Resource, "/")
	}
	return c
}

// Builtin reports whether a class is a resource that Kubernetes comes with, or a
// subresource of one, and whether its objects are in no namespace.
func (c Class) Builtin() (known, clusterScoped bool) {
	for i, resources := range builtin[c.Group] {
		if slices.Contains(strings.Fields(resources), c.Base().Resource) {
			return true, i == 0
		}
	}
	return false, false
}

// IsBuiltinGroup reports whether Kubernetes comes with an API group.
func IsBuiltinGroup(group string) bool { return builtin[group] != [2]string{} }

// VerbInNamespace returns the verb that is checked within a namespace, though the
// class's objects are in none, or "".
func (c Class) VerbInNamespace() string {
	switch known, _ := c.Builtin(); {
	case !known:
	case c.Resource == "clusterroles":
		return "bind"
	case c.Resource == "podsecuritypolicies", c.Resource == "securitycontextconstraints":
		return "use"
	}
	return ""
}
