package reimport

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// displacedRoles finds the roles that may belong to another line of an import's record than their names do, as after
// a swap. For the key of each, it gives the marks of the grants and prohibitions that the role cites a source for.
//
// A role with another's grants has come from a line that has them all. Whatever role now has that line's name is in doubt too.
func (c citations) displacedRoles(record ledger.Ledger) map[string][]string {
	byHolders := slices.Concat(c.withOthersHolders())
	moved := slices.Concat(c.withOthersGrants(), byHolders)
	if len(moved) == 0 {
		return nil
	}
	cited, unjudged := map[string][]string{}, map[string]*model.Node{}
	for _, role := range c.design.Roles {
		key := roleKey(role.Name)
		cited[key], unjudged[key] = citedMarks(role, c.all.Marks(key)), role
	}
	lines, linesWith := map[string]map[string]bool{}, map[string][]string{}
	for _, key := range slices.Sorted(maps.Keys(record)) {
		if stop.If(c.ctx); ledger.ParseKey(key).Kind == schema.Role {
			lines[key] = record.Marks(key)
			for mark := range lines[key] {
				linesWith[mark] = append(linesWith[mark], key)
			}
		}
	}
	displaced := map[string][]string{}
	for _, key := range byHolders {
		displaced[key] = cited[key]
	}
	for i := 0; i < len(moved); i++ {
		key := moved[i]
		if len(cited[key]) == 0 {
			continue
		}
		rarest := slices.MinFunc(cited[key], func(a, b string) int { return len(linesWith[a]) - len(linesWith[b]) })
		for _, origin := range linesWith[rarest] {
			if stop.If(c.ctx); origin == key || !hasAll(lines[origin], cited[key]) {
				continue
			}
			displaced[key] = cited[key]
			if role := unjudged[origin]; role != nil && len(cited[origin]) > 0 {
				if delete(unjudged, origin); lacksSome(role, lines[origin]) {
					displaced[origin], moved = cited[origin], append(moved, origin)
				}
			}
		}
	}
	return displaced
}

// mixedUpRoles warns of the roles that seem to have taken another imported role's name, where no rename was recognised.
func mixedUpRoles(ctx context.Context, design, fresh *model.Design) (notes []string) {
	own, all := recordsOf(design.Imports, fresh)
	c := newCitations(ctx, design, fresh, all)
	plain, possible := c.withOthersHolders()
	if len(possible) > 0 { // people may just have given a user another role, which then has its own grants
		moved := c.withOthersGrants()
		plain = append(plain, slices.DeleteFunc(possible, func(key string) bool { return !slices.Contains(moved, key) })...)
	}
	for _, key := range plain {
		if own.Has(key) {
			notes = append(notes, fmt.Sprintf("the holders of the %s are not those that their `sources` say. If it or they took another's name "+
				"in a text editor, they now get the access of both: see what `diff` says, and make such renames in the web app", key))
		}
	}
	return notes
}

// citedMarks leaves out what people stated first, and a role's parents, whose names may be the ones that were changed.
func citedMarks(role *model.Node, known map[string]bool) []string {
	marks := []string{}
	for field, entries := range map[string][]string{"assigned": role.Assigned, "prohibited": role.Prohibited} {
		for _, entry := range entries {
			if role.Sources[entry] != "" && !known[ledger.Stated(field, entry)] {
				marks = append(marks, ledger.Mark(field, entry))
			}
		}
	}
	for entry := range role.Sources { // a grant that people took out still tells where the role is from
		if mark := ledger.Mark("assigned", entry); known[mark] {
			marks = append(marks, mark)
		}
	}
	slices.Sort(marks)
	return slices.Compact(marks)
}

// lacksSome reports whether a role is without something that a line of the record has.
func lacksSome(role *model.Node, line map[string]bool) bool {
	lacking := maps.Clone(line)
	delete(lacking, ledger.Exists)
	for _, mark := range describeStranger(schema.Part{}, reflect.ValueOf(role)).marks {
		delete(lacking, mark)
	}
	return len(lacking) > 0
}

func hasAll(line map[string]bool, marks []string) bool {
	return !slices.ContainsFunc(marks, func(mark string) bool { return !line[mark] })
}
