package analysis

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/model"
)

var expectationFailed = Rule{
	ID: "expectation-failed", Level: Profile, Severity: Error,
	Summary: "One of the design's own tests does not hold.",
	run: func(p *pass) {
		seen := map[identity]bool{}
		for line, e := range p.Design.Expect {
			for i, text := range slices.Concat(e.Can, e.Cannot) {
				asked := p.expecting(text)
				if !p.running(0) || asked.covers[text].matchesNothing() {
					continue
				}
				can, cannot, only := asked.testCan, asked.testCannot, asked.testOnly
				if asked.anyIf {
					can, cannot, only = asked.proveCan, asked.proveCannot, asked.proveOnly
				}
				tests, key := []expectationTest{can}, "can"
				if e.Only != nil {
					tests = []expectationTest{only, asked.testOnlyConditionally}
				} else if i >= len(e.Can) {
					tests, key, i = []expectationTest{cannot}, "cannot", i-len(e.Can)
				}
				for _, test := range tests {
					f, fixes := test(e, text)
					if f.Message == "" || seen[f.identity()] {
						continue
					}
					seen[f.identity()] = true
					f.At = model.Path{}.Item("expect", line).Item(key, i)
					if asked != p.Result { // those fixes would name types that the design lacks
						fixes = func() []Fix { return nil }
					}
					f.remedies = func() []Fix {
						return append(fixes(), Fix{Label: "Remove this expectation", loosens: true, edit: replaceSelector(selectorList{section: "expect"}, e, text, nil)})
					}
					p.report(f)
					p.findings[len(p.findings)-1].graph = asked.graph
				}
			}
		}
	},
}

// expected returns the principal that an expectation is about, and a finding to fill in.
func (r *Result) expected(e *model.Expectation, verb, text string) (principal, Finding) {
	subject, kind := Subject{Name: cmp.Or(e.Role, e.User), User: e.User != ""}, "role "
	if subject.User {
		kind = "user "
	}
	h, _ := r.principal(subject) // the design is valid
	return h, Finding{Subject: subject.Name, Entry: kind + verb + " " + text + ifClause(e.If)}
}

// reachedBy returns the operations that a principal's allowed ones lead to.
func (r *Result) reachedBy(h principal) OperationSet {
	if h.user == nil {
		return r.nodes[h.granting[0]].reach.Operations
	}
	return r.Reach(h.Allowed).Operations
}

// doing words a selector for a sentence: "invoke T.m" or "read T.a".
func (r *Result) doing(text string) string {
	if r.covers[text].mode == model.Invoke {
		return "invoke " + text
	}
	return text
}

// expectationTest tests one selector of an expectation. It returns a finding and a
// way to list its fixes, or a finding with no message if the expectation holds.
type expectationTest func(e *model.Expectation, selector string) (Finding, func() []Fix)

func (r *Result) testCan(e *model.Expectation, text string) (Finding, func() []Fix) {
	h, f := r.expected(e, "can", text)
	c := r.covers[text]
	missing := c.public.Minus(h.Allowed)
	f.Message = f.Subject + " should be able to " + r.doing(text) + ", but "
	switch {
	case c.mode == model.Invoke && !missing.Empty():
		f.Message += "is not allowed " + r.partOf(text, missing)
	case c.mode != model.Invoke && !r.reachedBy(h).Intersects(c.all):
		f.Message += "reaches no method that does"
	default:
		return Finding{}, nil
	}
	f.operations = missing
	r.explainLack(&f, h.prohibiting, missing)
	return f, func() []Fix {
		if len(h.granting) == 0 || missing.Empty() {
			return nil
		} else if c.mode != model.Invoke {
			missing = SetOf(missing.first())
		}
		return []Fix{r.allow(h.granting[0], missing)}
	}
}

func (r *Result) testCannot(e *model.Expectation, text string) (Finding, func() []Fix) {
	h, f := r.expected(e, "cannot", text)
	var offenders []model.NodeID
	for _, id := range h.granting {
		if g, reaches := r.reachDerivation(id, h.Allowed.Intersect(r.allowedTo(id)), r.covered(text)); reaches {
			offenders, f.Derivations = append(offenders, id), append(f.Derivations, g)
		}
	}
	if offenders == nil {
		return r.testCannotConditionally(h, f, text)
	}
	f.Path, f.operations = f.Derivations[0].Path, r.reachedBy(h).Intersect(r.covered(text))
	f.Message = f.Subject + " should not be able to " + r.doing(text) + ", but can through " + f.Path[0] + ": " + f.Derivations[0].String() + "."
	return f, func() []Fix { return r.keepFrom(offenders, text) }
}

// testCannotConditionally goes on from a "cannot" that holds outright, to the conditional grants.
func (r *Result) testCannotConditionally(h principal, f Finding, text string) (Finding, func() []Fix) {
	var offenders []model.NodeID
	for _, id := range h.granting {
		open := r.openConditionally(h, id)
		if g, reaches := r.conditionalDerivation(id, open, r.covered(text)); reaches {
			offenders, f.Derivations = append(offenders, id), append(f.Derivations, g)
			f.operations = f.operations.Union(r.Reach(open).Operations.Intersect(r.covered(text)))
		}
	}
	if offenders == nil {
		return Finding{}, nil
	}
	f.Path = f.Derivations[0].Path
	f.Message = f.Subject + " should not be able to " + r.doing(text) + ", but can under a condition, through " + f.Path[0] + ": " + f.Derivations[0].String() + "."
	return asConditional(f), func() []Fix { return append(removeConditionals(f.Derivations), r.prohibitOn(offenders, text)) }
}

func (r *Result) testOnly(e *model.Expectation, text string) (Finding, func() []Fix) {
	targets := r.covered(text)
	offenders := r.unlistedRoles(e, func(n *node) bool { return n.reach.Operations.Intersects(targets) })
	if offenders == nil {
		return Finding{}, nil
	}
	g, _ := r.reachDerivation(offenders[0], r.allowedTo(offenders[0]), targets)
	return r.onlyFinding(e, text, offenders, "can", g), func() []Fix { return r.keepFrom(offenders, text) }
}

// testOnlyConditionally finds the roles that break an "only" by a conditional grant alone.
func (r *Result) testOnlyConditionally(e *model.Expectation, text string) (Finding, func() []Fix) {
	if !r.anyConditional {
		return Finding{}, nil
	}
	targets := r.covered(text)
	offenders := r.unlistedRoles(e, func(n *node) bool {
		return n.conditionalReach.Intersects(targets) && (e.If != "" || !n.mayReach.Operations.Intersects(targets))
	})
	if offenders == nil {
		return Finding{}, nil
	}
	g, _ := r.conditionalDerivation(offenders[0], r.conditionalOn(offenders[0]), targets)
	f := asConditional(r.onlyFinding(e, text, offenders, "can under a condition", g))
	return f, func() []Fix { return append(removeConditionals(f.Derivations), r.prohibitOn(offenders, text)) }
}

// unlistedRoles returns the roles that reach something, but for those that an "only"
// lists and their descendants.
func (r *Result) unlistedRoles(e *model.Expectation, reaches func(*node) bool) (roles []model.NodeID) {
	var listed []model.NodeID
	for _, name := range slices.Compact(sorted(e.Only)) {
		id, _ := r.Node(name)
		listed = append(listed, id)
	}
	excused := SetOf(r.Descendants(listed...)...)
	for i := range r.nodes {
		if id := model.NodeID(i); reaches(r.nodes[id]) && r.isRole(id) && !excused.Has(id) {
			roles = append(roles, id)
		}
	}
	return roles
}

func (r *Result) onlyFinding(e *model.Expectation, text string, offenders []model.NodeID, can string, g Derivation) Finding {
	f := Finding{Entry: "only " + strings.Join(sorted(e.Only), ", ") + " can " + text + ifClause(e.If), Related: r.nodeNames(offenders), Path: g.Path, Derivations: []Derivation{g}}
	f.Subject, f.Message = f.Related[0], "Only "+and(e.Only)
	if len(e.Only) == 0 {
		f.Message = "No role"
	}
	f.Message += " should be able to " + r.doing(text) + ifClause(e.If) + ", but " + and(f.Related) + " " + can + ": " + g.String() + "."
	return f
}

// keepFrom offers two ways to keep some nodes from a selector's operations:
// not assigning what leads there, and prohibiting it.
func (r *Result) keepFrom(nodes []model.NodeID, text string) []Fix {
	entries := unionOf(nodes, r.possibleFor).Intersect(r.leadingTo(r.covered(text)))
	return []Fix{r.unassignAbove(nodes, entries), r.prohibitOn(nodes, text)}
}

func (r *Result) prohibitOn(nodes []model.NodeID, text string) Fix {
	var edits []Fix
	for _, id := range nodes {
		edits = append(edits, addEntries(r.Nodes[id].Name, "prohibited", []string{text}))
	}
	return combine("Prohibit "+text+" on "+and(r.nodeNames(nodes)), edits...)
}
