package ledger

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

// Renaming is a rename that has been made.
type Renaming struct {
	Before, After     *model.Design // they have the same parts, in the same order
	Parts             []schema.Part // all that took a new name, under the old one
	To                []string      // the new name of each
	PatternsAsWritten bool
	// Split gives, for the entries of lists that were replaced by none or by several, how
	// many. It goes by the text of the entry's path, with the part's new name in it.
	Split map[string]int
}

// Carry brings the records of After's imports into line with the rename: what the
// source said stays the source's under its new name, and the next import repeats the rename.
func (r Renaming) Carry() {
	if len(r.After.Imports) == 0 {
		return
	}
	changes := r.changes()
	for i, old := range r.After.Imports {
		entry, l := *old, Ledger{}.Read(old.Facts)
		entry.Renamed = slices.Clip(entry.Renamed)
		for j, p := range r.Parts {
			if l.Has(Key(p)) {
				entry.Renamed = append(entry.Renamed, &model.Rename{Part: Key(p), To: r.To[j], PatternsAsWritten: r.PatternsAsWritten})
			}
		}
		repeated := len(entry.Renamed) > len(old.Renamed)
		changed := repeated
		for key, successions := range changes {
			changed = l.succeed(key, successions, repeated) || changed
		}
		if repeated {
			for j, p := range r.Parts {
				l.Rekey(p, r.To[j])
			}
		}
		if changed {
			entry.Facts = l.Lines()
			r.After.Imports[i] = &entry
		}
	}
}

// Rekey moves the lines of a part and of its members to the part's new name.
func (l Ledger) Rekey(p schema.Part, to string) {
	if p.Kind == schema.Role { // it has no members to search for
		if marks, has := l[Key(p)]; has {
			delete(l, Key(p))
			l[Key(schema.Part{Kind: p.Kind, Name: to})] = marks
		}
		return
	}
	moved := Ledger{}
	for key, marks := range l {
		if !strings.Contains(key, p.Name) && !strings.Contains(key, `\`) {
			continue
		}
		switch q := ParseKey(key); p {
		case q:
			q.Name = to
			moved[Key(q)] = marks
			delete(l, key)
		case OwnerOf(q):
			q.Owner = to
			moved[Key(q)] = marks
			delete(l, key)
		}
	}
	maps.Copy(l, moved)
}

// succession is a value of a field with those that took its place.
type succession struct {
	field, text string
	successors  []string
}

// changes returns what the rename changed in each part, by the part's old key.
func (r Renaming) changes() map[string][]succession {
	var parts []schema.Part
	var values []reflect.Value
	for p, value := range Parts(r.After) {
		parts, values = append(parts, p), append(values, value)
	}
	changes := map[string][]succession{}
	for p, before := range Parts(r.Before) {
		if before.UnsafePointer() != values[0].UnsafePointer() {
			changes[Key(p)] = r.successions(Path(parts[0]), before, values[0])
		}
		parts, values = parts[1:], values[1:]
	}
	return changes
}

func (r Renaming) successions(at model.Path, before, after reflect.Value) (found []succession) {
	for _, f := range schema.Of(before.Type()).Fields {
		if !f.Refers() {
			continue
		}
		rest := Values(f, after)
		for i, value := range Values(f, before) {
			n, split := r.Split[at.Item(f.Key, i).String()]
			if !split || !Itemised(f) {
				n = 1
			}
			s := succession{field: f.Key, text: Text(value)}
			for ; n > 0 && len(rest) > 0; n, rest = n-1, rest[1:] {
				s.successors = append(s.successors, Text(rest[0]))
			}
			if !slices.Equal(s.successors, []string{s.text}) {
				found = append(found, s)
			}
		}
	}
	return found
}

// succeed gives the marks of values to their successors, and reports whether there
// were any. An old mark stays unless the next import will make the same change, so
// that it can say that the old value is back.
func (l Ledger) succeed(key string, successions []succession, repeated bool) bool {
	if len(successions) == 0 {
		return false
	}
	marks, added, changed := l.Marks(key), map[string]bool{}, false
	old := maps.Clone(marks)
	for _, s := range successions {
		for _, mark := range []func(field, text string) string{Mark, Stated} {
			if !old[mark(s.field, s.text)] {
				continue
			}
			if changed = true; repeated {
				delete(marks, mark(s.field, s.text))
			}
			for _, text := range s.successors {
				added[mark(s.field, text)] = true
			}
		}
	}
	if maps.Copy(marks, added); changed {
		l.SetMarks(key, marks)
	}
	return changed
}
