package schema

import (
	"maps"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/text/places"
)

// moves holds, for each entry of one part that is rewritten, the texts that replace it.
type moves map[string][]string

func (m *moves) add(text string, successors []string) {
	if *m == nil {
		*m = moves{}
	}
	(*m)[text] = append((*m)[text], successors...)
}

// keysPosition reports whether an entry that is a struct has its source position under the text of this field.
func keysPosition(f *Field) bool {
	return f.Shape == Text && (f.Ref == Grant || f.Ref == Selector || f.Ref == Role)
}

// movePositions gives each text's source positions to its successors. The part is a shallow copy.
func movePositions(part reflect.Value, moved moves) {
	s := Of(part.Type())
	i := slices.IndexFunc(s.Fields, func(f *Field) bool { return f.Position && f.Shape == TextMap })
	if i < 0 || s.Fields[i].In(part).Len() == 0 {
		return
	}
	old := s.Fields[i].In(part).Interface().(map[string]string)
	positions := maps.Clone(old)
	give := func(to, from string) {
		if positions[to] == "" {
			places.Set(positions, to, places.Of(old, from))
		}
	}
	for text := range moved {
		places.Forget(positions, text)
	}
	for _, text := range slices.Sorted(maps.Keys(moved)) {
		for _, successor := range moved[text] {
			give(successor, text)
		}
	}
	for _, text := range entriesOf(part) { // another of the part's lists may still have a text that has moved
		give(text, text)
	}
	if len(positions) == 0 {
		positions = nil
	}
	s.Fields[i].In(part).Set(reflect.ValueOf(positions))
}

// entriesOf returns the texts under which a part may keep source positions.
func entriesOf(part reflect.Value) (texts []string) {
	for _, f := range Of(part.Type()).Fields {
		if f.Shape == Texts {
			texts = append(texts, f.In(part).Interface().([]string)...)
		}
		if f.Shape != List {
			continue
		}
		for _, entry := range f.In(part).Seq2() {
			for _, inner := range f.Elem.Fields {
				if keysPosition(inner) {
					texts = append(texts, inner.In(entry).String())
				}
			}
		}
	}
	return texts
}
