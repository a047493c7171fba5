package kubernetes

import (
	"slices"
	"strings"
)

// right is any one of some verbs on any one of some resources.
type right struct {
	group, resources, verbs string // the lists are separated by spaces
	where                   where
	name                    string // of the object, if it must be a certain one
}

// where says in which namespace a further right is needed.
type where int

const (
	sameNamespace where = iota // as the first right
	wholeCluster
	anywhere // in any namespace, on any name
)

// way is a known way from some rights to more access.
type way struct {
	by    []right   // any one opens it
	with  [][]right // one of each list is needed too
	can   string    // what one can then do, to follow "and so can"
	gains func(*cluster, target) gain

	// why describes the way where it is a call: on each method of by, whatever with says.
	// A way without it needs with, and is a call only for the subjects that have all it needs.
	why   string
	calls func(*cluster, target) gain // if the calls differ from the gains
}

// gain is what a way leads to.
type gain struct {
	grants   []grant
	accounts *scope     // any service account of this scope
	running  bool       // but only those that can have pods, so not Kubernetes' controllers
	users    []identity // these subjects
	roles    []*role    // all that these grant
	// takeover says how it leads to everything by what every cluster has, if it does.
	takeover string
}

const (
	changing  = "create update patch"
	admission = "admissionregistration.k8s.io"
	csrGroup  = "certificates.k8s.io"
	awsAuth   = "aws-auth"
)

var (
	readSecrets   = right{resources: "secrets", verbs: "get list watch patch delete deletecollection"}
	changeBinding = right{group: rbacGroup, resources: "rolebindings", verbs: changing}
	workloads     = []right{
		{resources: "replicationcontrollers", verbs: changing},
		{group: "apps", resources: "deployments replicasets statefulsets daemonsets", verbs: changing},
		{group: "batch", resources: "jobs cronjobs", verbs: changing},
	}
)

// ways has the plainest first, as a finding shows the first of its shortest chains.
var ways = []*way{
	{
		by:  []right{{resources: "serviceaccounts", verbs: "impersonate"}},
		can: "send requests in a service account's name", gains: (*cluster).anAccount,
		why: "Acts with the rights of the service account.", calls: (*cluster).callAsAccount,
	},
	{
		by:  []right{{resources: "users", verbs: "impersonate"}},
		can: "send requests in another user's name", gains: (*cluster).aSubject,
		why: "Acts with the rights of the user or group.",
	},
	{
		by:   []right{{resources: "groups", verbs: "impersonate"}},
		with: [][]right{{{resources: "users serviceaccounts", verbs: "impersonate", where: anywhere}}},
		can:  "send requests as a member of a group", gains: (*cluster).aSubject,
		why: "Acts with the rights of the user or group.",
	},
	{
		by:  []right{{resources: "serviceaccounts/token", verbs: "create"}},
		can: "get a service account's token", gains: (*cluster).anAccount,
		why: "A token lets its holder act as the service account.",
	},
	{
		by:  []right{{resources: "pods", verbs: "create"}},
		can: "run a pod with any secret and any service account of its namespace", gains: (*cluster).newPod,
		why: "A pod can mount any secret or config map of its namespace, and run as any service account there.",
	},
	{
		by:  workloads,
		can: "have a pod run with any secret and any service account of its namespace", gains: (*cluster).newWorkload,
		why: "Its controller creates pods from the template.", calls: func(_ *cluster, t target) gain { return gain{grants: []grant{{pods.In(t.Namespace), "create"}}} },
	},
	{
		by:  []right{{resources: "pods", verbs: "update patch"}},
		can: "change the image of a running pod, to use the pod's secrets and service account", gains: (*cluster).runningPod,
		why: "A pod that is given another image keeps its secrets and its service account.",
	},
	{
		by:  []right{{resources: "pods/exec pods/attach", verbs: "create get"}},
		can: "run commands in a pod, with the pod's secrets and service account", gains: (*cluster).runningPod,
		why: "A command in a pod has the pod's secrets and its service account.",
	},
	{
		by:  []right{{resources: "pods/ephemeralcontainers", verbs: "update patch"}},
		can: "add a container to a running pod, with the pod's secrets and service account", gains: (*cluster).runningPod,
		why: "A container added to a pod has the pod's secrets and its service account.",
	},
	{
		by:  []right{{resources: "nodes/proxy", verbs: "create get"}},
		can: "run commands in a node's pods through the kubelet, which a get is enough for", gains: onNodes,
		why: "The kubelet's API runs commands in the node's pods.",
	},
	{
		by: []right{{resources: "secrets", verbs: "create"}}, with: [][]right{{readSecrets}},
		can: "make a token secret for a service account of its namespace, and read the token", gains: (*cluster).tokenSecret,
	},
	{
		by:   []right{{group: rbacGroup, resources: "clusterroles", verbs: "escalate"}},
		with: [][]right{{{group: rbacGroup, resources: "clusterroles", verbs: "update patch"}}},
		can:  "put any rule into a ClusterRole that it holds", gains: (*cluster).anyRule,
		why: "Can put any rule into a ClusterRole.", calls: everything,
	},
	{
		by:   []right{{group: rbacGroup, resources: "roles", verbs: "escalate"}},
		with: [][]right{{{group: rbacGroup, resources: "roles", verbs: "update patch"}}},
		can:  "put any rule into a Role that it holds", gains: (*cluster).anyRule,
		why: "Can put any rule into a Role.", calls: everything,
	},
	{
		by:   []right{{group: rbacGroup, resources: "roles", verbs: "escalate"}},
		with: [][]right{{{group: rbacGroup, resources: "roles", verbs: "create"}}, {{group: rbacGroup, resources: "roles", verbs: "bind"}}, {changeBinding}},
		can:  "make a Role with any rule, and bind it to itself", gains: (*cluster).anyRule,
	},
	{
		by:   []right{{group: rbacGroup, resources: "clusterroles", verbs: "bind"}},
		with: [][]right{{{group: rbacGroup, resources: "clusterrolebindings", verbs: changing, where: wholeCluster}}},
		can:  "bind a ClusterRole to itself, without holding its rights", gains: (*cluster).boundEverywhere,
	},
	{
		by: []right{{group: rbacGroup, resources: "clusterroles", verbs: "bind"}}, with: [][]right{{changeBinding}},
		can: "bind a ClusterRole to itself in a namespace, without holding its rights", gains: (*cluster).boundInNamespace,
		why: "Can bind the role to anybody, without holding its rights.", calls: (*cluster).bindable,
	},
	{
		by: []right{{group: rbacGroup, resources: "roles", verbs: "bind"}}, with: [][]right{{changeBinding}},
		can: "bind a Role to itself, without holding its rights", gains: (*cluster).boundInNamespace,
		why: "Can bind the role to anybody, without holding its rights.", calls: (*cluster).bindable,
	},
	{
		by: []right{{group: csrGroup, resources: "certificatesigningrequests/approval", verbs: "update patch"}},
		with: [][]right{{{group: csrGroup, resources: "certificatesigningrequests", verbs: "create"}}, {
			{group: csrGroup, resources: "signers", verbs: "approve", name: "kubernetes.io/kube-apiserver-client"},
			{group: csrGroup, resources: "signers", verbs: "approve", name: "kubernetes.io/*"},
		}},
		can: "approve its own client certificate, in the name of any user", gains: all,
	},
	{
		by:  []right{{group: admission, resources: "mutatingwebhookconfigurations", verbs: changing}},
		can: "have a webhook see and change every object as it is written, such as a new pod's command and service account", gains: all,
		why: "A mutating webhook sees and changes every object as it is written.",
	},
	{
		by:   []right{{group: admission, resources: "mutatingadmissionpolicies", verbs: changing}},
		with: [][]right{{{group: admission, resources: "mutatingadmissionpolicybindings", verbs: changing, where: wholeCluster}}},
		can:  "have a policy change every object as it is written, such as a new pod's command and service account", gains: all,
	},
	{
		by:  []right{{group: admission, resources: "validatingwebhookconfigurations", verbs: changing}},
		can: "have a webhook see every object as it is written, secrets included", gains: func(*cluster, target) gain { return gain{grants: []grant{{secrets.In(""), "get"}}} },
		why: "A validating webhook sees every object as it is written.",
	},
	{
		by: []right{{resources: "persistentvolumes", verbs: "create"}}, with: [][]right{{{resources: "pods", verbs: "create", where: anywhere}}},
		can: "mount a node's files in a pod through a hostPath volume, and take over the node's pods", gains: onNodes,
	},
	{
		by: []right{{resources: "pods", verbs: "create"}}, with: [][]right{{{resources: "namespaces", verbs: "update patch"}}},
		can: "lift its namespace's Pod Security label, run a privileged pod, and take over a node's pods", gains: onNodes,
	},
	{
		by:  []right{{resources: "nodes", verbs: "update patch"}},
		can: "taint the other nodes to drive any pod onto one that it controls, if it controls one", gains: drawnPods,
		why: "A pod that is driven onto one's own node gives up its service account.",
	},
	{
		by:   []right{{resources: "pods", verbs: "delete deletecollection"}, {resources: "pods/eviction", verbs: "create"}},
		with: [][]right{{{resources: "nodes/status", verbs: "update patch", where: wholeCluster}}},
		can:  "make the other nodes look full and evict a pod, to draw it onto a node that it controls, if it controls one", gains: drawnPods,
	},
}

// waysHere returns the ways of every cluster, and those that the files show this one to have.
func (c *cluster) waysHere() []*way {
	here := slices.Clone(ways)
	if len(c.tokens) > 0 {
		here = append(here, &way{by: []right{readSecrets}, can: "read a secret that holds a service account's token", gains: (*cluster).storedTokens})
	}
	if len(c.privileged) > 0 {
		here = append(here, &way{
			by:  []right{{resources: "pods", verbs: "create"}},
			can: "run a privileged pod, as its namespace allows, and take over a node's pods", gains: (*cluster).privilegedPod,
		})
	}
	namesAWSAuth := func(r *role) bool {
		return slices.ContainsFunc(r.rules, func(rule rule) bool {
			return slices.ContainsFunc(rule.grants, func(g grant) bool { return g.Name == awsAuth })
		})
	}
	if c.onEKS || slices.ContainsFunc(c.roles.list, namesAWSAuth) {
		here = append(here, &way{
			by:  []right{{resources: "configmaps", verbs: "update patch"}},
			can: "map an AWS identity to system:masters in the ConfigMap aws-auth, which EKS reads",
			gains: func(c *cluster, t target) gain {
				if t.Scope.Contains(named(kubeSystem, awsAuth)) {
					return all(c, t)
				}
				return gain{}
			},
		})
	}
	return here
}

// each yields the right's classes with each of its verbs.
func (r right) each(yield func(class, string) bool) {
	for resource := range strings.FieldsSeq(r.resources) {
		for verb := range strings.FieldsSeq(r.verbs) {
			if !yield(class{Group: r.group, Resource: resource}, verb) {
				return
			}
		}
	}
}
