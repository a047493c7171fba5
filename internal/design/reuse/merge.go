package reuse

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

// Status says how a copied part meets the target.
type Status int

// The statuses, in the order in which they matter.
const (
	Conflict Status = iota // the target has something else under this name
	New
	Same // the target has all of it already
)

// Choice settles a conflict.
type Choice string

// The choices. None of them removes a member of a type, so that whatever refers
// to one in either design still finds it.
const (
	Merge  Choice = "merge"  // add what the target lacks; where both define a thing, the target's stays
	Theirs Choice = "theirs" // where both define a thing, the copy's wins
	Keep   Choice = "keep"   // leave the target's as it is
	Rename Choice = "rename" // the two are different things
)

// Decision is a choice with, for [Rename], the name that the copy is to have.
type Decision struct {
	Choice Choice
	Name   string
}

// Item is one part of a piece, against a target.
type Item struct {
	Key
	Status      Status
	Because     string   // why it is in the piece
	Differences []string // of a conflict
	Choices     []Choice // of a conflict, the default first
}

// Against says how each part of the piece meets the target, conflicts first. A part
// that is the [Same] stays as it is, whatever is decided about the others.
func (p *Piece) Against(target *model.Design) []Item {
	items := merger{because: p.because}.merge(target.Fork(), p.Design)
	p.explainSideEffects(items, target)
	slices.SortStableFunc(items, func(a, b Item) int { return cmp.Compare(a.Status, b.Status) })
	return items
}

// MergeInto merges the piece into a fork, and settles each conflict as decided
// or else by its first choice. Its error is [model.Problems] or the context's.
func (p *Piece) MergeInto(ctx context.Context, fork *model.Design, decisions map[Key]Decision) error {
	renamed := p.Design.Fork()
	m := merger{decisions: decisions, untouched: map[Key]bool{}}
	for _, item := range (merger{}).merge(fork.Fork(), p.Design) {
		decision := decisions[item.Key]
		// A rename changes the parts of the piece that refer to the old name, and
		// would turn some that are the same into conflicts that nobody was shown.
		m.untouched[item.Key] = item.Status == Same || item.Status == Conflict && decision.Choice == Keep && slices.Contains(item.Choices, Keep)
		if item.Status != Conflict || decision.Choice != Rename {
			continue
		}
		at := func(name string) model.Path {
			return ledger.Path(schema.Part{Kind: schema.Kind(item.Kind), Name: name})
		}
		if edit.Part(fork, at(decision.Name)) != nil {
			return model.Problems{{Message: fmt.Sprintf("the %s %q cannot be copied as %q: this design has that name too", item.Kind, item.Name, decision.Name)}}
		}
		if _, err := edit.Rename(ctx, renamed, at(item.Name), decision.Name, edit.Keep); err != nil {
			return err
		}
	}
	if err := m.handDownProhibitions(ctx, renamed, fork); err != nil {
		return err
	}
	m.merge(fork, renamed)
	return nil
}

type merger struct {
	because   map[Key]string
	decisions map[Key]Decision
	untouched map[Key]bool // parts of the target that must stay as they are
}

// handDownProhibitions gives each role that is copied the prohibitions that it inherited in
// the source from roles that now stay as they are. Otherwise it could be allowed more than it was.
func (m merger) handDownProhibitions(ctx context.Context, piece, target *model.Design) error {
	ix, err := model.ResolveContext(ctx, piece.Fork())
	if err != nil {
		return err
	}
	for id, n := range ix.Nodes {
		if m.untouched[Key{Node, n.Name}] {
			continue
		}
		for _, ancestor := range ix.Ancestors(model.NodeID(id)) {
			if name := ix.Nodes[ancestor].Name; m.untouched[Key{Node, name}] {
				lost := without(ix.Nodes[ancestor].Prohibited, model.Find(target.Roles, name).Prohibited)
				if lost = without(lost, piece.Roles[id].Prohibited); len(lost) > 0 {
					role := model.Edit(piece.Roles, n.Name)
					role.Prohibited = append(role.Prohibited, lost...)
				}
				for _, entry := range ix.Nodes[ancestor].Conditional {
					same := func(other *model.Conditional) bool { return *other == *entry }
					if entry.Prohibit != "" && !slices.ContainsFunc(slices.Concat(model.Find(target.Roles, name).Conditional, piece.Roles[id].Conditional), same) {
						role := model.Edit(piece.Roles, n.Name)
						role.Conditional = append(role.Conditional, model.Copy(entry))
					}
				}
			}
		}
	}
	return nil
}

func without(texts, others []string) []string {
	return slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return slices.Contains(others, text) })
}

// choicesFor returns how a conflict of some kind can be settled, the default first.
// The rules of a part that cannot be merged make sense only as a whole.
func choicesFor(kind string) []Choice {
	switch kind {
	case Type:
		return []Choice{Merge, Theirs, Rename}
	case Node:
		return []Choice{Merge, Keep, Rename}
	}
	return []Choice{Keep, Theirs, Rename}
}

func (m merger) merge(fork, piece *model.Design) (items []Item) {
	piece = piece.Clone()
	for _, section := range schema.For[model.Design]().Fields {
		if section.Named() && section.Of(piece).Len() > 0 {
			items = append(items, m.mergeSection(section, fork, section.Of(piece))...)
		}
	}
	return items
}

// mergeSection merges into a fork some parts that nothing else shares.
func (m merger) mergeSection(section *schema.Field, fork *model.Design, parts reflect.Value) (items []Item) {
	list := section.Of(fork)
	at := make(map[string]int, list.Len())
	for i := range list.Len() {
		at[section.Elem.NameOf(list.Index(i))] = i
	}
	for _, theirs := range parts.Seq2() {
		key := Key{string(section.Part), section.Elem.NameOf(theirs)}
		item := Item{Key: key, Status: New, Because: m.because[key]}
		if i, clash := at[key.Name]; clash {
			choices := choicesFor(key.Kind)
			choice := choices[max(0, slices.Index(choices, m.decisions[key].Choice))]
			if n, isNode := theirs.Interface().(*model.Node); isNode {
				dropCovered(n, list.Index(i).Interface().(*model.Node))
			}
			merged, differences := mergePart(list.Index(i), theirs, choice, slices.Contains(choices, Merge))
			if item.Status = Same; len(differences) > 0 {
				item.Status, item.Differences, item.Choices = Conflict, differences, choices
			}
			if item.Status == Conflict && choice != Keep && !m.untouched[key] {
				list.Index(i).Set(merged)
			}
		} else {
			list.Set(reflect.Append(list, theirs))
		}
		items = append(items, item)
	}
	return items
}
