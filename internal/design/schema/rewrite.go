package schema

import (
	"reflect"
	"slices"
)

// Rewrite replaces each selected text in root, which points to a T, by the texts
// that rewrite returns. It assigns to root's own fields, and copies whatever it
// changes beneath them, so parts that root shares stay as they are. Every [Use]
// shows the design as it was.
//
// Source positions follow their texts. Where a single text is replaced by several,
// its struct is repeated in its list. Where it is replaced by none, it is cleared, or
// its struct is dropped; see [Use.Essential].
func (s *Selection) Rewrite(root any, rewrite func(*Use) []string) {
	v := reflect.ValueOf(root)
	r := rewriter{Use: Use{frames: []frame{{part: v}}}, rewrite: rewrite}
	if successors, changed := r.part(s.steps, new(moves)); changed && len(successors) > 0 {
		v.Elem().Set(successors[0].Elem())
	}
}

// Essential reports whether the struct that holds the text cannot do without it:
// the text is its name or is required, or it is a single text in an entry that has
// no name, and so is nothing but what it says.
func (u *Use) Essential() bool {
	list := u.frames[len(u.frames)-1].field
	return u.item < 0 && list != nil && list.Shape == List && (u.isName() || u.Field.Required || !list.Named())
}

type rewriter struct {
	Use
	rewrite func(*Use) []string
}

// part returns what takes the place of the innermost struct, if it changes. If the struct is an
// entry whose source position its owner keeps, as a conditional grant is, the move goes into ofOwner.
func (r *rewriter) part(steps []step, ofOwner *moves) (successors []reflect.Value, changed bool) {
	original := r.frames[len(r.frames)-1].part
	set := func(f *Field, value reflect.Value) {
		if !changed {
			successors, changed = []reflect.Value{ShallowCopy(original)}, true
		}
		for _, successor := range successors {
			f.In(successor).Set(value)
		}
	}
	var moved moves
	for _, s := range steps {
		switch value := s.In(original); {
		case value.IsZero():
		case s.Shape == Text:
			texts := r.rewrite(r.at(s, value, -1))
			if len(texts) == 1 && texts[0] == value.String() {
				continue
			}
			if keysPosition(s.Field) {
				ofOwner.add(value.String(), texts)
			}
			if len(texts) == 0 && r.Essential() {
				return nil, true
			} else if len(texts) == 0 {
				texts = []string{""}
			}
			set(s.Field, value)
			successors = withEach(successors, s.Field, texts)
		case s.Shape == Texts:
			if texts, differ := r.texts(s, value, &moved); differ {
				set(s.Field, texts)
			}
		default:
			if parts, differ := r.parts(s, value, &moved); differ {
				set(s.Field, parts)
			}
		}
	}
	if moved != nil {
		for _, successor := range successors {
			movePositions(successor, moved)
		}
	}
	return successors, changed
}

// ShallowCopy returns a pointer to a copy of a struct, which shares all that is beneath it.
func ShallowCopy(part reflect.Value) reflect.Value {
	copied := reflect.New(part.Type().Elem())
	copied.Elem().Set(part.Elem())
	return copied
}

// withEach returns a copy of each part for each text that a field is to have.
func withEach(parts []reflect.Value, f *Field, texts []string) (copies []reflect.Value) {
	for _, part := range parts {
		for _, text := range texts {
			copies = append(copies, ShallowCopy(part))
			f.In(copies[len(copies)-1]).SetString(text)
		}
	}
	return copies
}

// texts rewrites a list of texts, and records in moved what replaces those that change.
func (r *rewriter) texts(s step, list reflect.Value, moved *moves) (rewritten reflect.Value, differ bool) {
	old := list.Interface().([]string)
	var texts []string
	for i, text := range old {
		successors := r.rewrite(r.at(s, list.Index(i), i))
		if len(successors) != 1 || successors[0] != text {
			if !differ {
				texts, differ = slices.Clone(old[:i]), true
			}
			moved.add(text, successors)
		}
		if differ {
			texts = append(texts, successors...)
		}
	}
	if len(texts) == 0 && !s.KeepEmpty {
		texts = nil
	}
	return reflect.ValueOf(texts), differ
}

// parts rewrites the struct or the structs that a field holds.
func (r *rewriter) parts(s step, value reflect.Value, moved *moves) (rewritten reflect.Value, differ bool) {
	enter := func(part reflect.Value, index int) ([]reflect.Value, bool) {
		r.frames = append(r.frames, frame{part, s.Field, index})
		defer func() { r.frames = r.frames[:len(r.frames)-1] }()
		return r.part(s.inner, moved)
	}
	if s.Shape == Single {
		if successors, changed := enter(value, 0); changed {
			return successors[0], true
		}
		return value, false
	}
	for i := range value.Len() {
		successors, changed := enter(value.Index(i), i)
		if changed && !differ {
			rewritten, differ = reflect.AppendSlice(reflect.Zero(value.Type()), value.Slice(0, i)), true
		}
		if changed {
			rewritten = reflect.Append(rewritten, successors...)
		} else if differ {
			rewritten = reflect.Append(rewritten, value.Index(i))
		}
	}
	return rewritten, differ
}
