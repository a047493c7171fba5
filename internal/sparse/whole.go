package sparse

import "github.com/rolewright/rolewright/internal/text/kubename"

// MostSpelledOut is how many types [Cluster.AddAll] adds. It is enough for about 1,000 namespaces that bind the default roles.
const MostSpelledOut = 100_000

// AddAll adds every type on which a role gives anything in a namespace.
// If they are more than [MostSpelledOut] it reports false, and c is of no further use.
func (c *Cluster) AddAll() bool {
	limit := len(c.targets) + MostSpelledOut
	everywhere, named := []target(nil), map[kubename.Class][]target{}
	var granted []target // in a namespace
	selected := c.namedTypes()
	for _, t := range c.targets {
		if t.Namespace != "" && selected[t.String()] {
			granted = append(granted, t)
		} else if t.Namespace == "" && !t.URL && c.namespaced(t.Class) {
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
		c.add(t)
		for _, other := range others {
			if both, ok := t.Intersect(other); ok {
				c.add(both)
			}
		}
		return len(c.targets) <= limit
	}
	for _, t := range granted {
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
