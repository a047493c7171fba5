package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// reportGuardsThatBypass reports the nodes that have a handler only under a condition, and that an
// endpoint's guards let in for any request. Where there are guards, no grant has a say.
func (p *pass) reportGuardsThatBypass() {
	for _, e := range p.endpoints() {
		if e.ByAssignment || e.Declared.Handler == "" {
			continue
		}
		bypasses := func(id model.NodeID) bool {
			n := p.nodes[id]
			return n.sometimes.Has(e.Handler) && !n.Assigned.Has(e.Handler) && e.verdictOfGuards(!p.Nodes[id].Public, id) == Admitted
		}
		for id, n := range p.eachNode {
			if !bypasses(id) || slices.ContainsFunc(n.ParentIDs, bypasses) {
				continue
			}
			grant := p.derivation(id, Assigns, e.Handler)
			f := Finding{
				Subject: n.Name, Entry: e.Name, At: entryAt(n, grant), Derivations: []Derivation{grant}, Related: []string{e.Name}, operations: SetOf(e.Handler),
				Message: n.Name + " may invoke " + e.Declared.Handler + " only if " + p.Sentence(p.grantOf(id, e.Handler), e.Handler) + ", but " +
					e.Name + " " + e.callers() + ", and so lets it through in any request.",
			}
			if e.Declared.Source == "" { // an imported endpoint is mended in its code
				f.remedies = func() []Fix { return []Fix{dropGuards(e)} }
			}
			p.report(f)
		}
	}
}

func dropGuards(e *Endpoint) Fix {
	return Fix{Label: "Let " + e.Name + " go by who is allowed " + e.Declared.Handler + ", without guards", edit: func(d *model.Design) {
		if edited := model.Edit(d.Endpoints, e.Name); edited != nil {
			edited.Public, edited.Guards = false, nil
		}
	}}
}
