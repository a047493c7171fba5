package model

// Size is what a design's types come to with all that they inherit. The memory that
// resolving and analysing take follows it, and not the length of the design's file.
type Size struct {
	Members   int // operations and fields
	NameBytes int // of their "T.m" names, without escapes
	Effects   int // an estimate of the operations' calls, reads and writes
}

// Size measures a design without building its operations and fields, in at most four
// bytes for each. It stops counting once Members is past [MaxMembers]. The design need not be
// well-formed: as in [Resolve], unknown supertypes, cycles and repeated names are left out.
func (d *Design) Size() (size Size) {
	var ignored checker
	cat, supersFirst := ignored.resolveHierarchy(d)
	methods, attributes, _ := planMembers(cat, supersFirst)
	effects := methods.estimateEffects(cat, supersFirst)
	for _, p := range [...]*memberPlan{methods, attributes} {
		size.Members += p.count
		for id, list := range p.lists {
			size.NameBytes += len(list) * (len(cat.Types[id].Name) + len("."))
			for _, i := range list {
				size.NameBytes += len(p.declarations[i].name)
				if p == methods {
					size.Effects += effects[i]
				}
			}
		}
	}
	return size
}

// estimateEffects returns the number of calls, reads and writes of each declared method,
// repeats included. "super T.m" counts as the largest m of the direct supertypes.
func (p *memberPlan) estimateEffects(cat *Catalog, supersFirst []TypeID) []int {
	effects := make([]int, len(p.declarations))
	written := 0 // in all methods so far; no method can take in more
	for _, id := range supersFirst {
		var inherited map[string]int
		for _, i := range p.lists[id] {
			if p.declarations[i].declarer != id {
				break
			}
			m := cat.Types[id].Methods[p.declarations[i].position]
			effects[i] = writtenEffects(m)
			written += effects[i]
			for _, call := range m.Calls {
				if ref := ParseReference(call); ref.Super {
					if inherited == nil {
						inherited = p.largestInherited(cat.Types[id].Supers, effects)
					}
					effects[i] = min(effects[i]+inherited[ref.Member], written)
				}
			}
		}
	}
	return effects
}

func (p *memberPlan) largestInherited(supers []TypeID, effects []int) map[string]int {
	largest := map[string]int{}
	for _, super := range supers {
		for _, i := range p.lists[super] {
			name := p.declarations[i].name
			largest[name] = max(largest[name], effects[i])
		}
	}
	return largest
}

func writtenEffects(m *Method) int {
	n := len(m.Calls) + len(m.Reads) + len(m.Writes)
	for _, s := range m.Body {
		n += len(s.From) + len(s.Args) + len(s.Return) + count(s.Set != "", s.Call != "")
	}
	return n
}
