package reimport

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// displacedRoles finds the roles that may belong to another line of the record than their names do, as after a swap.
// For the key of each, it gives the marks of the entries that the role cites a source for.
//
// People do not write `sources`. So a role that cites entries which its line of the record lacks has
// come from another line, one that has them all. Whatever role now has that line's name is in doubt too.
func displacedRoles(ctx context.Context, design *model.Design, record, all ledger.Ledger) map[string][]string {
	cited, lines := map[string][]string{}, map[string]map[string]bool{}
	unjudged := map[string]*model.Node{}
	var moved []string
	for _, role := range design.Roles {
		stop.If(ctx)
		key := ledger.Key(schema.Part{Kind: schema.Role, Name: role.Name})
		known := all.Marks(key) // another import may have given it the entries
		if unjudged[key], cited[key] = role, citedMarks(role, known); !hasAll(known, cited[key]) {
			moved = append(moved, key)
		}
	}
	if moved == nil {
		return nil
	}
	linesWith := map[string][]string{}
	for _, key := range slices.Sorted(maps.Keys(record)) {
		if stop.If(ctx); ledger.ParseKey(key).Kind == schema.Role {
			lines[key] = record.Marks(key)
			for mark := range lines[key] {
				linesWith[mark] = append(linesWith[mark], key)
			}
		}
	}
	displaced := map[string][]string{}
	for i := 0; i < len(moved); i++ {
		key := moved[i]
		rarest := slices.MinFunc(cited[key], func(a, b string) int { return len(linesWith[a]) - len(linesWith[b]) })
		for _, origin := range linesWith[rarest] {
			if stop.If(ctx); origin == key || !hasAll(lines[origin], cited[key]) {
				continue
			}
			displaced[key] = cited[key]
			if role := unjudged[origin]; cited[origin] != nil && role != nil {
				if delete(unjudged, origin); lacksSome(role, lines[origin]) {
					displaced[origin], moved = cited[origin], append(moved, origin)
				}
			}
		}
	}
	return displaced
}

// citedMarks leaves out what people stated first, and a role's parents, whose names may be the ones that were changed.
func citedMarks(role *model.Node, known map[string]bool) (marks []string) {
	for field, entries := range map[string][]string{"assigned": role.Assigned, "prohibited": role.Prohibited} {
		for _, entry := range entries {
			if role.Sources[entry] != "" && !known[ledger.Stated(field, entry)] {
				marks = append(marks, ledger.Mark(field, entry))
			}
		}
	}
	slices.Sort(marks)
	return marks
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
