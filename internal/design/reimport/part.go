package reimport

import (
	"maps"
	"reflect"
	"strings"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/internal/text/places"
	"github.com/rolewright/rolewright/model"
)

// part is a part that the source has or had.
type part struct {
	schema.Part
	key    string
	owner  *part
	marks  strings.Builder // for the new record
	isNew  bool            // to the design
	gone   bool            // from the source
	remove bool            // it is gone, and holds nothing of anybody else's
}

func (p *part) stays() bool { return !p.remove && (p.owner == nil || !p.owner.remove) }

// partMerger merges the fields of one part. It goes by their description, so that a
// field added to the model needs nothing here.
type partMerger struct {
	*merger
	*part
	was, shared map[string]bool // the marks of the earlier import, and of other kinds'
	knownMarks  map[string]bool
	people      bool // it holds something that this source did not give it
	dropped     []string
}

func (m *merger) partMerger(p *part) *partMerger {
	pm := &partMerger{merger: m, part: p, was: m.earlier.Marks(p.key), shared: m.others.Marks(p.key)}
	if pm.knownMarks = pm.was; m.known[p.key] != m.earlier[p.key] {
		pm.knownMarks = m.known.Marks(p.key)
		maps.Copy(pm.knownMarks, pm.was)
	}
	return pm
}

// mergeParts keeps the design's order, and puts new parts at the end.
func (pm *partMerger) mergeParts(f *schema.Field, current, fresh reflect.Value) {
	unused := make(map[string]reflect.Value, fresh.Len())
	for _, value := range fresh.Seq2() {
		unused[f.Elem.NameOf(value)] = value
	}
	for _, value := range current.Seq2() {
		name := f.Elem.NameOf(value)
		pm.mergePart(f, name, value, unused[name])
		delete(unused, name)
		pm.people = pm.people || !pm.removes(value)
	}
	for _, value := range fresh.Seq2() {
		if name := f.Elem.NameOf(value); unused[name].IsValid() {
			current.Set(reflect.Append(current, pm.mergePart(f, name, reflect.Value{}, value)))
		}
	}
}

// mergePart merges fresh into current, which is in one of this part's lists. Either may be the zero Value.
func (pm *partMerger) mergePart(list *schema.Field, name string, current, fresh reflect.Value) reflect.Value {
	stop.If(pm.ctx)
	p := &part{Part: schema.Part{Kind: list.Part, Owner: pm.Name, Name: name}, owner: pm.part, isNew: !current.IsValid(), gone: !fresh.IsValid()}
	if p.key = ledger.Key(p.Part); p.gone && !pm.earlier.Has(p.key) {
		return current
	}
	inner := pm.partMerger(p)
	if p.isNew {
		current = reflect.New(list.Elem.Type)
		list.Elem.Name.In(current).SetString(name)
		if inner.saidBefore("", "") && !pm.isNew {
			pm.notef("the %s had been removed from the design; the source still has it, so it is back", p.key)
		}
	} else if p.gone {
		fresh = reflect.New(list.Elem.Type)
	}
	pm.parts, pm.byValue[current.Interface()] = append(pm.parts, p), p
	inner.settle("", "", !p.isNew, !p.gone, true)
	for _, f := range list.Elem.Fields {
		inner.mergeField(f, f.In(current), f.In(fresh))
	}
	for _, f := range list.Elem.Fields {
		if ledger.Unmarked(f) {
			inner.mergeUnmarked(f, f.In(current), f.In(fresh))
		}
	}
	switch merged := current.Interface().(type) {
	case *model.Method:
		edit.TrimGuessed(merged)
	case *model.Endpoint:
		inner.settleDesignedGuards(merged, fresh.Interface().(*model.Endpoint))
	}
	p.remove = p.gone && !inner.people
	return current
}

// saidBefore reports whether the earlier import stated something.
func (pm *partMerger) saidBefore(key, text string) bool {
	return len(pm.knownMarks) > 0 && (pm.knownMarks[ledger.Mark(key, text)] || pm.knownMarks[ledger.Stated(key, text)])
}

// settle says whether the merged part has a fact, and records it if the source states it.
// A fact that people stated first stays theirs. Of a part that is gone, lasting facts
// stay for as long as the part does.
func (pm *partMerger) settle(key, text string, inDesign, inSource, lasting bool) (keep bool) {
	mark := ledger.Mark(key, text)
	ours := pm.was[mark] || inSource && (!inDesign || pm.shared[mark])
	pm.people = pm.people || !ours || pm.shared[mark]
	if ours && (inSource || pm.gone && lasting) {
		pm.marks.WriteString(mark)
		return true
	} else if inSource {
		pm.marks.WriteString(ledger.Stated(key, text))
	}
	return !ours || pm.shared[mark]
}

// lasts reports whether a part that is gone from the source keeps a field. It keeps its
// shape and its constraints, and loses the references that give access or use it.
func (pm *partMerger) lasts(f *schema.Field) bool {
	return !f.Refers() || f.Ordered || f.Ref == schema.Type || f.Ref == schema.TypeExpression || pm.Kind == schema.Exclusion
}

func (pm *partMerger) mergeField(f *schema.Field, current, fresh reflect.Value) {
	switch {
	case f.Shape == schema.Flag:
		pm.mergeFlag(f, current, fresh)
	case ledger.Unmarked(f), current.IsZero() && fresh.IsZero():
	case ledger.Lined(f):
		pm.mergeParts(f, current, fresh)
	case ledger.Itemised(f):
		pm.mergeList(f, current, fresh)
	default:
		pm.mergeValue(f, current, fresh)
	}
}

// mergeFlag keeps people's choice either way. That they cleared a flag is remembered
// even while the source does not set it.
func (pm *partMerger) mergeFlag(f *schema.Field, current, fresh reflect.Value) {
	if !current.Bool() && !pm.isNew && pm.saidBefore(f.Key, "true") {
		if !pm.gone {
			pm.marks.WriteString(ledger.Stated(f.Key, "true"))
		}
	} else if current.Bool() || fresh.Bool() {
		pm.mergeValue(f, current, fresh)
	}
}

// mergeValue lets a value that people set win over the source's.
func (pm *partMerger) mergeValue(f *schema.Field, current, fresh reflect.Value) {
	stated, text := !fresh.IsZero(), ledger.Text(fresh)
	if !current.IsZero() {
		same := stated && ledger.Text(current) == text
		if pm.settle(f.Key, ledger.Text(current), true, same, pm.lasts(f)) {
			if stated && !same {
				pm.marks.WriteString(ledger.Stated(f.Key, text))
			}
			return
		}
	} else if stated && !pm.isNew && pm.saidBefore(f.Key, text) {
		pm.notef("%q of the %s had been cleared; the source still has it, so it is back", f.Key, pm.key)
	}
	if current.Set(fresh); stated {
		pm.settle(f.Key, text, false, true, true)
	}
}

// mergeList gives the source's entries, and then those that people added.
func (pm *partMerger) mergeList(f *schema.Field, current, fresh reflect.Value) {
	inDesign, done := make(map[string]bool, current.Len()), make(map[string]bool, fresh.Len())
	for _, entry := range current.Seq2() {
		inDesign[ledger.Text(entry)] = true
	}
	merged := reflect.Zero(current.Type())
	for _, entry := range fresh.Seq2() {
		text := ledger.Text(entry)
		if merged = reflect.Append(merged, entry); done[text] {
			continue
		}
		if done[text] = true; !inDesign[text] && !pm.isNew && pm.saidBefore(f.Key, text) {
			pm.notef("%s had been taken out of %q of the %s; the source still has it, so it is back", edit.Describe(entry), f.Key, pm.key)
		}
		pm.settle(f.Key, text, inDesign[text], true, true)
	}
	for _, entry := range current.Seq2() {
		if text := ledger.Text(entry); done[text] {
			continue
		} else if pm.settle(f.Key, text, true, false, pm.lasts(f)) {
			merged = reflect.Append(merged, entry)
		} else {
			pm.dropped = append(pm.dropped, text)
		}
	}
	current.Set(merged)
}

// mergeUnmarked takes the source's positions and guesses, and keeps those that another import gave.
func (pm *partMerger) mergeUnmarked(f *schema.Field, current, fresh reflect.Value) {
	if f.Shape != schema.TextMap {
		if !fresh.IsZero() || len(pm.shared) == 0 {
			current.Set(fresh)
		}
		return
	}
	positions, stated := current.Interface().(map[string]string), fresh.Interface().(map[string]string)
	for _, entry := range pm.dropped {
		places.Forget(positions, entry)
	}
	for entry := range stated { // fewer lines may give it now
		places.Forget(positions, entry)
	}
	if len(positions) == 0 {
		current.Set(fresh)
	} else {
		maps.Copy(positions, stated)
	}
}
