package reimport

import (
	"errors"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/sparse"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// A part that is gone from the source is removed, unless something that stays refers to it.

func (m *merger) removes(value reflect.Value) bool {
	p := m.byValue[value.Interface()]
	return p != nil && p.remove
}

// prune returns a shallow copy of the design, or of a part, without the parts that are to be removed.
func (m *merger) prune(whole reflect.Value) reflect.Value {
	stop.If(m.ctx)
	pruned := schema.ShallowCopy(whole)
	for _, f := range schema.Of(whole.Type()).Fields {
		if !ledger.Lined(f) {
			continue
		}
		kept := reflect.Zero(f.In(whole).Type())
		for _, value := range f.In(whole).Seq2() {
			if !m.removes(value) {
				kept = reflect.Append(kept, m.prune(value))
			}
		}
		f.In(pruned).Set(kept)
	}
	return pruned
}

// doomed returns the parts that are to be removed.
func (m *merger) doomed() map[schema.Part]*part {
	doomed := map[schema.Part]*part{}
	for _, p := range m.parts {
		if p.remove {
			doomed[p.Part] = p
		}
	}
	return doomed
}

// keepMissing keeps the parts that validation misses, and reports whether there were any.
func (m *merger) keepMissing(merged *model.Design, problems model.Problems) (kept bool) {
	var missing []schema.Part
	for _, problem := range problems {
		if cause, ok := errors.AsType[*schema.MissingError](problem.Err); ok {
			missing = append(missing, cause.Part)
		}
	}
	if len(missing) == 0 {
		return false
	}
	doomed := m.doomed()
	for _, part := range missing {
		if p := doomed[part]; p != nil {
			p.remove, p.owner.remove, kept = false, false, true
		}
	}
	if kept {
		return true // what these bring back may be all that the others miss
	}
	tried := map[schema.Part]bool{}
	for _, part := range missing {
		kept = !tried[part] && m.keepInherited(merged, part, doomed) || kept
		tried[part] = true
	}
	return kept
}

// keepInherited declares on a type the member that it had from a supertype, and reports whether
// there was one. Kept on the supertype, it would stay on all the other subtypes too.
func (m *merger) keepInherited(merged *model.Design, member schema.Part, doomed map[schema.Part]*part) bool {
	if ledger.OwnerOf(member).Kind != schema.Type {
		return false
	}
	for i, owners := 0, []string{member.Owner}; i < len(owners); i++ {
		if p := doomed[schema.Part{Kind: member.Kind, Owner: owners[i], Name: member.Name}]; p != nil && i > 0 {
			heir := model.Find(merged.Types, member.Owner)
			list := edit.Member(reflect.ValueOf(heir), ledger.Path(member)[2])
			declared := schema.ShallowCopy(reflect.ValueOf(edit.Part(merged, ledger.Path(p.Part))))
			list.Set(reflect.Append(list, declared))
			kept := &part{Part: member, key: ledger.Key(member), owner: m.byValue[heir], gone: true}
			kept.marks.WriteString(p.marks.String())
			m.parts = append(m.parts, kept)
			return true
		}
		if t := model.Find(merged.Types, owners[i]); t != nil {
			owners = append(owners, slices.DeleteFunc(slices.Clone(t.Extends), func(super string) bool { return slices.Contains(owners, super) })...)
		}
	}
	return false
}

var softReferences = schema.References[model.Design](schema.TypeExpression, schema.Selector, schema.Grant)

// keepNamedTypes keeps the types that people named in a type expression or a pattern, which
// validation lets pass. It reports whether there were any.
func (m *merger) keepNamedTypes(pruned, fresh *model.Design) (kept bool) {
	doomed := m.doomed()
	if !slices.ContainsFunc(m.parts, func(p *part) bool { return p.remove && p.Kind == schema.Type }) {
		return false
	}
	fromSource := map[string]bool{}
	softReferences.Each(fresh, func(u *schema.Use) { fromSource[u.Text] = true })
	softReferences.Each(pruned, func(u *schema.Use) {
		if fromSource[u.Text] {
			return
		}
		names := append(schema.TypeWords(u.Text), u.Text)
		if u.Kind != schema.TypeExpression {
			s, _ := model.ParseSelector(u.Text) // one that is malformed names no type
			name, _ := s.Type.Literal()
			names = []string{name}
		}
		for _, name := range names {
			if p := doomed[schema.Part{Kind: schema.Type, Name: name}]; p != nil && !sparse.LeavesOut(fresh, name) {
				p.remove, kept = false, true
			}
		}
	})
	return kept
}
