package sparse

import "github.com/rolewright/rolewright/internal/text/kubename"

// MostSpelledOut is how many types [Cluster.AddAll] adds. A file with that many would be past its limit.
const MostSpelledOut = 100_000

// AddAll adds every resource in every namespace, as the design of a small cluster has them or, unless wanted
// is nil, those with some names. If they are more than [MostSpelledOut] it reports false, and c is of no further use.
func (c *Cluster) AddAll(wanted func(name string) bool) bool {
	limit := len(c.targets) + MostSpelledOut
	keep := func(t target) {
		if wanted == nil || wanted(t.String()) {
			c.add(t)
		}
	}
	everywhere, named := []target(nil), map[kubename.Class][]target{}
	var inNamespaces []target
	for _, t := range c.targets {
		if t.Namespace != "" {
			inNamespaces = append(inNamespaces, t)
		} else if !t.URL && c.namespaced(t.Class) {
			if everywhere = append(everywhere, t); t.Named {
				named[t.Class] = append(named[t.Class], t)
			}
		}
	}
	spread := map[target]bool{}
	add := func(t target) bool {
		if spread[t] {
			return true
		}
		others := named[t.Class]
		if spread[t] = true; t.IsPattern() {
			others = everywhere
		}
		keep(t)
		for _, other := range others {
			if both, ok := t.Intersect(other); ok {
				keep(both)
			}
		}
		return len(c.targets) <= limit
	}
	for _, t := range inNamespaces {
		if !add(t) {
			return false
		}
	}
	for t := range c.implied(c.excerpts(), asGranted) {
		if !add(t) {
			return false
		}
	}
	return true
}
