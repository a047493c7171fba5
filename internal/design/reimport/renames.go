package reimport

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

func named(p schema.Part, name string) schema.Part {
	p.Name = name
	return p
}

func has(d *model.Design, p schema.Part) bool { return edit.Part(d, ledger.Path(p)) != nil }

// freeName returns the first of "name (2)", "name (3)" and so on that is not taken.
func freeName(name string, taken func(string) bool) string {
	for n := 2; ; n++ {
		if free := fmt.Sprintf("%s (%d)", name, n); !taken(free) {
			return free
		}
	}
}

// repeatRenames makes in the fresh import the renames that people made in the design, in
// their order, and records those that the next import is to repeat.
func (m *merger) repeatRenames(renames []*model.Rename, design, fresh *model.Design) {
	if len(renames) == 0 {
		return
	}
	sourced := set{}
	for _, n := range fresh.Roles {
		sourced[n.Name] = n.Source != ""
	}
	var repeated, ofMinedRoles []*model.Rename
	for _, r := range renames {
		if p := ledger.ParseKey(r.Part); p.Kind == schema.Role && m.MinedRoles && !sourced[p.Name] {
			ofMinedRoles = append(ofMinedRoles, r)
		} else if p.Kind != "" {
			repeated = append(repeated, r)
		}
	}
	// With the earlier record as its own, the import carries along the marks of what
	// people took out, which renaming the design could not reach.
	known := maps.Clone(m.earlier)
	for _, r := range slices.Backward(repeated) {
		p := ledger.ParseKey(r.Part)
		known.Rekey(named(p, r.To), p.Name)
	}
	fresh.Imports = []*model.Import{{Name: m.entry.Name, Facts: known.Lines()}}
	m.entry.Renamed, m.dormant = nil, map[*model.Rename]bool{}
	for len(repeated) > 0 {
		stop.If(m.ctx)
		if n := m.repeatOnRoles(repeated, fresh); n > 0 {
			repeated = repeated[n:]
		} else {
			m.repeat(repeated[0], design, fresh)
			repeated = repeated[1:]
		}
	}
	m.known = ledger.Ledger{}.Read(fresh.Imports[0].Facts)
	fresh.Imports = []*model.Import{m.entry}
	m.knowAsRenamed(ofMinedRoles)
}

// repeatOnRoles makes together the first renames, as far as they are of roles that the source has and
// to names that it lacks. It returns how many those are.
func (m *merger) repeatOnRoles(renames []*model.Rename, fresh *model.Design) int {
	var names []edit.NewName
	inSource := nameSet(fresh.Roles)
	for _, r := range renames {
		p := ledger.ParseKey(r.Part)
		if p.Kind != schema.Role || !inSource[p.Name] || inSource[r.To] {
			break
		}
		names = append(names, edit.NewName{Part: p, To: r.To})
	}
	names = names[:edit.IndependentRoles(names)]
	for i, err := range edit.RenameEach(m.ctx, fresh, names, edit.Keep) {
		if r := renames[i]; err == nil {
			m.entry.Renamed = append(m.entry.Renamed, r)
		} else {
			m.noteUnrepeated(r, err)
		}
	}
	return len(names)
}

func (m *merger) noteUnrepeated(r *model.Rename, err error) {
	m.notef("the %s had been renamed to %q, and that could not be repeated: %v", r.Part, r.To, err)
}

func (m *merger) repeat(r *model.Rename, design, fresh *model.Design) {
	p := ledger.ParseKey(r.Part)
	switch present, taken := has(fresh, p), has(fresh, named(p, r.To)); {
	case !present && (!taken || m.justRenamed(p, r.To)):
		m.dormant[r], m.entry.Renamed = true, append(m.entry.Renamed, r)
		return
	case !present:
		return // the source has taken up the new name
	case taken:
		// Merged by name, the newcomer would give its access to the holders of the other.
		aside := freeName(r.To, func(name string) bool { return has(fresh, named(p, name)) || has(design, named(p, name)) })
		if m.rename(fresh, &model.Rename{Part: ledger.Key(named(p, r.To)), To: aside}) == nil {
			m.notef("the source now has a %s, which is the name that people gave to the %s; the new one comes as %q", ledger.Key(named(p, r.To)), r.Part, aside)
		}
	}
	if err := m.rename(fresh, r); err != nil {
		m.noteUnrepeated(r, err)
	}
}

// justRenamed reports whether a member got its new name along with one that it overrides.
func (m *merger) justRenamed(p schema.Part, to string) bool {
	if len(m.entry.Renamed) == 0 || p.Owner == "" {
		return false
	}
	last := m.entry.Renamed[len(m.entry.Renamed)-1]
	q := ledger.ParseKey(last.Part)
	return q.Kind == p.Kind && q.Name == p.Name && last.To == to
}

// rename makes a rename in the fresh import, and records it for the next.
func (m *merger) rename(fresh *model.Design, r *model.Rename) error {
	patterns := edit.Keep
	if r.PatternsAsWritten {
		patterns = edit.Follow
	}
	_, err := edit.Rename(m.ctx, fresh, ledger.Path(ledger.ParseKey(r.Part)), r.To, patterns)
	if err == nil {
		m.entry.Renamed = append(m.entry.Renamed, r)
	}
	return err
}

// knowAsRenamed adds, for each known mark of a reference to a role, those of the names that some renames gave it in turn.
func (m *merger) knowAsRenamed(renames []*model.Rename) {
	if len(renames) == 0 {
		return
	}
	var keys []string
	for _, section := range schema.For[model.Design]().Fields {
		for i := 0; ledger.Lined(section) && i < len(section.Elem.Fields); i++ {
			if f := section.Elem.Fields[i]; f.Ref == schema.Role {
				keys = append(keys, f.Key)
			}
		}
	}
	successors := map[string][]string{}
	for _, r := range slices.Backward(renames) {
		for _, key := range keys {
			from, to := ledger.Mark(key, ledger.ParseKey(r.Part).Name), ledger.Mark(key, r.To)
			successors[from] = union(successors[from], append([]string{to}, successors[to]...))
		}
	}
	for key := range m.known {
		stop.If(m.ctx)
		for mark := range m.known.Marks(key) {
			m.known[key] += strings.Join(successors[mark], "")
		}
	}
}

// dropSpentRenames forgets the renames of parts that are in neither the source nor the design.
func (m *merger) dropSpentRenames() {
	if len(m.dormant) == 0 {
		return
	}
	facts, renames := ledger.Ledger{}.Read(m.entry.Facts), m.entry.Renamed
	m.entry.Renamed = nil
	for i, r := range renames {
		p := named(ledger.ParseKey(r.Part), r.To)
		for _, later := range renames[i+1:] {
			switch ledger.ParseKey(later.Part) {
			case p:
				p.Name = later.To
			case ledger.OwnerOf(p):
				p.Owner = later.To
			}
		}
		if !m.dormant[r] || facts.Has(ledger.Key(p)) {
			m.entry.Renamed = append(m.entry.Renamed, r)
		}
	}
}
