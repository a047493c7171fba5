// Package reimport brings an import into a design that people have edited since the
// last one. What the source gave follows the source, and what people did is kept or
// else named in a note. Package ledger has the record that tells the two apart.
package reimport

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/sparse"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// Options say what the merge needs to know of the importer.
type Options struct {
	// MinedRoles says that the roles without a source position are the importer's own
	// making. Their names mean nothing, so they are known again by what they grant.
	MinedRoles bool
}

// Result is a design with an import brought into it.
type Result struct {
	Design *model.Design
	Notes  []string
}

// Record notes in a new design that all of it came from the source. It fails only if the context ends.
func Record(ctx context.Context, design *model.Design, entry *model.Import) (err error) {
	defer stop.Catch(&err)
	m := newMerger(ctx, model.New(""), entry, Options{})
	m.mergeSections(model.New(""), design)
	entry.Facts = m.facts()
	design.Imports = append(design.Imports, entry)
	return nil
}

// Merge brings into a design the result of an import, which has one entry in Imports.
// What an earlier import of the same kind put there is updated or removed, and all else
// is kept. Neither design is changed. The error is [model.Problems] or the context's.
func Merge(ctx context.Context, design, imported *model.Design, options Options) (_ Result, err error) {
	defer stop.Catch(&err)
	merged := design.Clone()
	m, fresh := align(ctx, merged, imported, options)
	if merged.Activation != model.Concurrent {
		for _, user := range fresh.Users {
			user.Activation = model.Concurrent
		}
	}
	m.mergeSections(merged, fresh)
	for {
		pruned := m.prune(reflect.ValueOf(merged)).Interface().(*model.Design)
		if sparse.Is(pruned) { // a type that stays for people's sake needs the supertypes that it had
			pruned = sparse.Of(pruned).Design()
		}
		_, err := model.ResolveContext(ctx, pruned)
		stop.If(ctx)
		problems, _ := errors.AsType[model.Problems](err)
		if m.keepMissing(merged, problems) || m.keepNamedTypes(pruned, fresh) {
			continue
		} else if err != nil {
			return Result{}, append(model.Problems{{Message: "the import does not fit with what was added to the design, which is left as it was"}}, problems...)
		}
		m.finish(design, pruned)
		stop.If(ctx) // a step that was stopped has left out its notes
		return Result{pruned, m.notes}, nil
	}
}

// InDesignNames returns the result of an import with the names that its parts have in a design.
// It fails only if the context ends.
func InDesignNames(ctx context.Context, design, imported *model.Design, options Options) (_ *model.Design, err error) {
	defer stop.Catch(&err)
	_, fresh := align(ctx, design.Fork(), imported, options)
	stop.If(ctx) // a rename that was stopped has been left out
	return fresh, nil
}

// align returns a copy of the import in the design's names, and the merger for the two.
// It may change the design's own lists.
func align(ctx context.Context, design, imported *model.Design, options Options) (*merger, *model.Design) {
	stop.If(ctx)
	fresh := imported.Clone()
	entry := fresh.Imports[0]
	inferred := inferRenames(ctx, design, fresh)
	m := newMerger(ctx, design, entry, options)
	m.notes = append(m.notes, inferred...)
	if earlier := model.Find(design.Imports, entry.Name); earlier != nil {
		if options.MinedRoles {
			m.followReplacedNames(design)
		}
		m.repeatRenames(earlier.Renamed, design, fresh)
		if !options.MinedRoles {
			m.notes = append(m.notes, mixedUpRoles(ctx, design, fresh)...)
		}
		if options.MinedRoles {
			m.matchMinedRoles(design, fresh)
		} else if earlier.Generation < entry.Generation {
			m.keepRoleNames(design, fresh)
		}
	}
	return m, fresh
}

type merger struct {
	Options
	ctx             context.Context
	entry           *model.Import
	earlier, others ledger.Ledger // of this kind's last import, and of the other kinds'
	// known is earlier with the marks of what people had taken out before a rename
	// brought to the new names. It only decides on notes.
	known   ledger.Ledger
	dormant map[*model.Rename]bool // renames of parts that the source lacks
	mined   map[string]*model.Node // what each mined role that is gone gave, with what it inherited
	parts   []*part
	byValue map[any]*part
	notes   []string
}

func newMerger(ctx context.Context, design *model.Design, entry *model.Import, options Options) *merger {
	m := &merger{Options: options, ctx: ctx, entry: entry, byValue: map[any]*part{}}
	m.earlier, m.others = ledgers(design, entry.Name)
	m.known = m.earlier
	if old := model.Find(design.Imports, entry.Name); old != nil {
		if entry.Description = old.Description; !slices.Equal(old.Options, entry.Options) {
			m.notef("the earlier import had the options %q, and this one has %q", old.Options, entry.Options)
		}
		if !slices.Equal(old.Paths, entry.Paths) {
			m.notef("this replaces the earlier import of %s", strings.Join(old.Paths, ", "))
		}
	}
	return m
}

// ledgers reads a design's record of one kind of import, and those of all others.
func ledgers(design *model.Design, kind string) (own, others ledger.Ledger) {
	own, others = ledger.Ledger{}, ledger.Ledger{}
	for _, entry := range design.Imports {
		if entry.Name == kind {
			own.Read(entry.Facts)
		} else {
			others.Read(entry.Facts)
		}
	}
	return own, others
}

func (m *merger) notef(format string, args ...any) {
	m.notes = append(m.notes, fmt.Sprintf(format, args...))
}

// mergeSections merges all but the design's own settings and its records of imports.
func (m *merger) mergeSections(design, fresh *model.Design) {
	root := &part{key: "design"}
	pm := m.partMerger(root)
	m.parts = append(m.parts, root)
	for _, f := range schema.For[model.Design]().Fields {
		if f.Elem != nil && f.Elem != schema.For[model.Import]() {
			pm.mergeField(f, f.Of(design), f.Of(fresh))
		}
	}
}

// facts returns the lines of the new record.
func (m *merger) facts() []string {
	facts := ledger.Ledger{}
	for _, p := range m.parts {
		if stop.If(m.ctx); p.stays() && p.marks.Len() > 0 {
			facts[p.key] = p.marks.String()
		}
	}
	return facts.Lines()
}

// finish writes the record of this import in place of the earlier one.
func (m *merger) finish(before, design *model.Design) {
	if m.MinedRoles {
		m.releaseMinedRoles(design)
		m.noteLostProhibitions(before, design)
	}
	for _, p := range m.parts {
		if p.gone && p.stays() && p.marks.Len() > 0 && !m.others.Has(p.key) {
			m.notef("the %s is gone from the source; it stays, without what the source gave it, because people added to it or refer to it", p.key)
		}
	}
	m.entry.Facts = m.facts()
	m.dropSpentRenames()
	if i := slices.IndexFunc(design.Imports, func(old *model.Import) bool { return old.Name == m.entry.Name }); i >= 0 {
		design.Imports[i] = m.entry
	} else {
		design.Imports = append(design.Imports, m.entry)
	}
}
