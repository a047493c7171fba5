package analysis

import (
	"context"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/sparse"
	"github.com/rolewright/rolewright/internal/text/distinct"
	"github.com/rolewright/rolewright/internal/text/kubename"
	"github.com/rolewright/rolewright/internal/text/nearest"
	"github.com/rolewright/rolewright/model"
)

// A cluster's design has types for only some of what its rules decide on; package sparse
// says which. This file adds the rest where a question, a selector or a comparison needs them.

// clusterRoot returns the type of all resources, and whether the design is a sparse one.
func clusterRoot(ix *model.Index) (root model.TypeID, isCluster, isSparse bool) {
	root, isCluster = ix.Type(kubename.AnyResource.String())
	return root, isCluster, isCluster && ix.Types[root].Namespaced
}

// answering returns the result to put a question about one operation to: r itself, or
// one whose design also has its resource and its verb.
func (r *Result) answering(operation string) *Result {
	if _, _, isSparse := clusterRoot(r.Index); isSparse {
		if _, err := r.FindOperation(operation); err == nil {
			return r
		}
	}
	r, _ = r.answeringAll(operation)
	return r
}

// answeringAll is answering for a type's name or a selector, with all its parts.
func (r *Result) answeringAll(question string) (_ *Result, abridged bool) {
	_, isCluster, isSparse := clusterRoot(r.Index)
	if _, known := r.Type(question); !isCluster || known && !isSparse {
		return r, false
	}
	c := sparse.Of(r.Design)
	addQuestion(c, r.Index, question)
	return r.extended(c.Design()), c.Abridged()
}

// extended resolves the design with more types.
func (r *Result) extended(d *model.Design) *Result {
	if d == r.Design {
		return r
	}
	ix, err := r.Index.Update(d)
	if err != nil {
		return r
	}
	extended, _ := resolved(context.Background(), ix, r, false)
	return extended
}

func addQuestion(c *sparse.Cluster, ix *model.Index, question string) {
	root, _, isSparse := clusterRoot(ix)
	name, verb := question, ""
	if _, isType := ix.Type(question); !isType {
		name, verb = splitQuestion(ix, root, question)
	}
	_, known := ix.Type(name)
	t, parsed := sparse.Parse(name)
	switch {
	case known && !isSparse:
	case parsed && (known || (isSparse || !t.IsPattern()) && !isMistyped(ix, t)):
		c.AddTarget(t)
	case !known:
		if _, err := model.ParseSelector(question); err != nil {
			question += ".*"
		}
		if isSparse && !parsed {
			c.AddSelector(question)
		}
		return
	}
	if verb != "" {
		c.AddVerb(verb)
	}
}

// isMistyped reports whether a resource that the design lacks is a letter or two from a name that it has.
func isMistyped(ix *model.Index, t kubename.Target) bool {
	_, hasClass := ix.Type(t.Class.String())
	_, hasBase := ix.Type(t.Base().String())
	builtin, _ := t.Builtin()
	custom := strings.Contains(t.Group, ".") && !kubename.IsBuiltinGroup(t.Group)
	return !hasClass && !hasBase && !builtin && !custom && nearest.Name(t.Class.String(), model.Names(ix.Design.Types)) != ""
}

// expecting is answering for a selector of one of the design's expectations.
func (r *Result) expecting(selector string) *Result {
	if _, _, isSparse := clusterRoot(r.Index); isSparse {
		return r.expectedOn()
	} else if !r.covers[selector].matchesNothing() {
		return r
	}
	return r.answering(selector)
}

// withExpectedTypes answers all the expectations of a sparse design at once, as adding types to one is slow.
func (r *Result) withExpectedTypes() *Result {
	c := sparse.Of(r.Design)
	for _, e := range r.Design.Expect {
		for _, text := range slices.Concat(e.Can, e.Cannot) {
			addQuestion(c, r.Index, text)
		}
	}
	return r.extended(c.Design())
}

// withTypesOf returns a result that has every type on which a subject has or reaches anything by an excerpt.
func (r *Result) withTypesOf(h principal) (_ *Result, abridged bool) {
	if _, _, isSparse := clusterRoot(r.Index); !isSparse || r.hasItsTypes {
		return r, false
	}
	var excerpts []*model.Excerpt
	for _, id := range r.Ancestors(h.granting...) {
		excerpts = append(excerpts, r.Nodes[id].AssignedAs...)
	}
	for op := range r.Reach(h.Allowed).Operations.All() {
		excerpts = append(excerpts, r.Operations[op].Method.CallsAs...)
	}
	if excerpts == nil {
		return r, false
	}
	c := sparse.Of(r.Design)
	c.AddExcerpts(excerpts)
	return r.extended(c.Design()), c.Abridged()
}

// aligned returns two results that have the same types, if they are of a cluster and either is sparse.
func aligned(older, newer *Result) (_, _ *Result, abridged bool) {
	a, b, abridged := sparse.Align(older.Design, newer.Design)
	return older.extended(a), newer.extended(b), abridged
}

// WithTypes returns a result whose design has the types that the sparse design of a large cluster leaves out: all of
// them or, unless wanted is nil, those with some names. If they are too many, it adds none and reports false. The
// result has r's findings, and [Result.Can] adds no types to it. For any other design it is r itself.
func (r *Result) WithTypes(wanted func(name string) bool) (_ *Result, whole bool) {
	if _, _, isSparse := clusterRoot(r.Index); !isSparse {
		return r, true
	}
	with, c := *r, sparse.Of(r.Design)
	if c.AddAll(wanted) {
		d := c.Design()
		with = *r.extended(d)
		whole = with.Design == d // unless they pass the limit on operations
	}
	with.Findings, with.hasItsTypes = r.Findings, true
	return &with, whole
}

// spelledOut returns the index of a sparse design with the types that people's selectors, criteria and needs bear on.
func spelledOut(ix *model.Index, earlier *Result) *model.Index {
	if _, _, isSparse := clusterRoot(ix); !isSparse {
		return ix
	}
	var needed []string
	for list := range (&Result{Index: ix}).selectorLists {
		for _, text := range list.texts {
			s, _ := model.ParseSelector(text) // the design is valid
			name, exact := s.Type.Literal()
			_, known := ix.Type(name)
			// What a role is given holds on the parts that are added later. What is tested
			// against roles, or takes from what excerpts give, needs them now.
			if list.section != "expect" && (list.key != "assigned" || exact && !known || !exact && strings.Contains(text, "@")) {
				needed = append(needed, text)
			}
		}
	}
	compared := comparedExcerpts(ix)
	if needed == nil && compared == nil && earlier != nil && earlier.sharesIDs(&Result{Index: ix}) {
		return ix
	}
	c := sparse.Of(ix.Design)
	for _, text := range distinct.All(needed) {
		addQuestion(c, ix, text)
	}
	c.AddExcerpts(compared)
	if d := c.Design(); d != ix.Design {
		if extended, err := ix.Update(d); err == nil {
			return extended
		}
	}
	return ix
}

// comparedExcerpts returns the excerpts of the nodes whose whole allowed set is held to a criterion or to needs.
func comparedExcerpts(ix *model.Index) (excerpts []*model.Excerpt) {
	var compared []model.NodeID
	for id, n := range ix.Nodes {
		if len(n.Needs) > 0 {
			compared = append(compared, ix.Descendants(model.NodeID(id))...)
		}
		for _, name := range slices.Concat(n.EquivalentTo, n.Subsumes, n.SuperiorTo, n.InferiorTo) {
			other, _ := ix.Node(name) // the design is valid
			compared = append(compared, model.NodeID(id), other)
		}
	}
	slices.Sort(compared)
	for _, id := range ix.Ancestors(slices.Compact(compared)...) {
		excerpts = append(excerpts, ix.Nodes[id].AssignedAs...)
	}
	return excerpts
}

// splitQuestion returns the type that a question is about, and its verb if no rule names that.
func splitQuestion(ix *model.Index, root model.TypeID, question string) (typeName, newVerb string) {
	s, err := model.ParseSelector(question)
	if err != nil {
		return question, ""
	}
	typeName, _ = s.Type.Literal()
	member, exact := s.Member.Literal()
	if _, known := ix.Operation(root, member); known || !exact || s.Mode != model.Invoke {
		return typeName, ""
	}
	t, _ := kubename.Parse(typeName)
	builtin, _ := t.Builtin()
	_, known := ix.Type(t.Class.String())
	verbs := model.Names(ix.Types[root].Methods)
	switch _, isGroup := ix.Type("(any)." + member); {
	case !builtin && !known, isGroup, kubename.IsBuiltinGroup(member), strings.ContainsAny(member, "@#"):
		return question, "" // as in "jobs.batch", the dot is part of a type's name
	case nearest.Name(member, verbs) != "" && !slices.Contains(specialVerbs, member):
		return typeName, "" // most likely a slip, which the caller's error points out
	}
	return typeName, member
}

var specialVerbs = []string{"use", "bind", "escalate", "impersonate", "approve", "sign", "attest", "proxy"}
