package analysis

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// An import of Kubernetes has a copy, "view@shop", of a ClusterRole for each namespace
// in which it is bound. The cluster has only the original, so advice is about that.

func (r *Result) fromKubernetes() bool {
	return slices.ContainsFunc(r.Design.Imports, func(entry *model.Import) bool { return entry.Name == fromCluster })
}

// original returns the ClusterRole of which a node is the copy in a namespace.
func (r *Result) original(node string) (id model.NodeID, namespace string, isCopy bool) {
	i := strings.LastIndexByte(node, '@')
	if i < 0 || !r.fromKubernetes() {
		return 0, "", false
	}
	id, isCopy = r.Node(node[:i])
	return id, node[i+1:], isCopy
}

// inAnyNamespace returns the selector that a copy's was made from.
func inAnyNamespace(selector, namespace string) string {
	if verb, isOwn := strings.CutPrefix(selector, "namespaces#"+namespace+"."); isOwn {
		return "namespaces." + verb
	}
	return strings.Replace(selector, "@"+namespace, "", 1)
}

// asWritten returns the entry of a ClusterRole that an entry is a copy of, or else the entry itself.
func (r *Result) asWritten(g grant) grant {
	if whole, namespace, isCopy := r.original(g.Node); isCopy {
		selector := inAnyNamespace(g.Selector, namespace)
		for _, id := range r.Ancestors(whole) {
			if n := r.Nodes[id]; g.Source != "" && n.Sources[selector] == g.Source {
				g.Node, g.Selector = n.Name, selector
				break
			}
		}
	}
	return g
}

// copiesOf returns the entries that are copies of any of some others.
func (r *Result) copiesOf(entries []grant) (copies []grant) {
	for _, n := range r.Design.Roles {
		if _, _, isCopy := r.original(n.Name); !isCopy {
			continue
		}
		for _, text := range n.Assigned {
			g := grant{Derivation: Derivation{Node: n.Name, Selector: text, Source: n.Sources[text]}}
			if slices.ContainsFunc(entries, func(entry grant) bool { return entry.Source == g.Source }) && slices.ContainsFunc(entries, r.asWritten(g).sameEntry) {
				copies = append(copies, g)
			}
		}
	}
	return copies
}

// withoutIdleNotes drops the notes on roles that nobody could act on: those on a copy or on
// one of the platform's own, and that nobody holds a ClusterRole that is held in a namespace.
func (r *Result) withoutIdleNotes(rule *Rule, notes []Finding) []Finding {
	if !r.fromKubernetes() || len(notes) == 0 {
		return notes
	}
	idle := map[string]bool{}
	isHeld := func(role model.NodeID) bool { return len(r.holders()[role]) > 0 }
	for id, n := range r.Nodes {
		whole, _, isCopy := r.original(n.Name)
		if isCopy && rule.ID == unusedRole.ID && slices.ContainsFunc(r.Descendants(model.NodeID(id)), isHeld) {
			for _, ancestor := range r.Ancestors(whole) {
				idle[r.Nodes[ancestor].Name] = true
			}
		}
		if isCopy && rule.ID != unusedRole.ID || r.isPlatformRole(model.NodeID(id)) {
			idle[n.Name] = true
		}
	}
	return slices.DeleteFunc(notes, func(f Finding) bool { return f.Accepted == nil && f.At[0] == "roles" && idle[f.Subject] })
}

// isPlatformRole reports whether a node has the platform's default rules, and no others.
func (r *Result) isPlatformRole(id model.NodeID) (is bool) {
	for _, ancestor := range r.Ancestors(id) {
		n := r.Nodes[ancestor]
		if slices.ContainsFunc(n.Assigned, func(text string) bool { return !slices.Contains(n.Builtin, text) }) {
			return false
		}
		is = is || len(n.Builtin) > 0
	}
	return is
}

// telling matches all the config maps or logs of a cluster or of a namespace. They are
// not marked sensitive, as many rightly read them, but they often hold credentials.
var telling = regexp.MustCompile(`^(configmaps|pods/log)(@[^#]+)?$`)

// publicReading reports a public user who reads those, outside the namespace that is meant for it.
func (a *assessor) publicReading(p *pass, s *riskSubject) (f Finding, reads bool) {
	if !s.public || s.own.Empty() || !a.fromKubernetes() {
		return f, false
	}
	use := dataUse{mode: model.Read, fields: a.anyChange.fields.filter(func(id model.FieldID) bool {
		name := a.Types[a.Fields[id].Type].Name
		return telling.MatchString(name) && !strings.HasSuffix(name, "@kube-public")
	})}
	use.direct = SetOf(a.Using(use.mode, slices.Collect(use.fields.All()))...)
	use.leading = a.graph.callers(p.ctx, []OperationSet{use.direct})[0]
	found := &assessment{start: s.own}
	if a.exposeUse(found, readsData, use); found.exposures == nil {
		return f, false
	}
	f = a.finding(s, found)
	f.Entry, f.remedies = "reads", func() []Fix {
		var bound []grant
		for _, role := range s.roles {
			if a.exposedTo(role).Intersects(found.exposures[0].ops) && !a.holdsAsMember(s.user, role) {
				bound = append(bound, grant{role: role})
			}
		}
		return []Fix{a.unbind(s, bound)}
	}
	return f, true
}
