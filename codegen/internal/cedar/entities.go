package cedar

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/engine"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/enforce/cond"
)

// entity is written with attrs and parents even if it has none, or else Cedar refuses it.
type entity struct {
	kind, id string
	attrs    map[string]any // a list of roles is a []*policy.Role
	parents  []*policy.Role
}

// entityWriter writes JSON by hand, since most of it repeats the ids of a few roles.
type entityWriter struct {
	text  []byte
	roles []string // the uid of each
	err   error
}

// entitiesOf writes one entity on each line. Roles have no parents: each has its
// whole set in its own policy, so that no decision depends on a role's entity
// being there. conditions is nil for a design without them.
func entitiesOf(p *policy.Policy, conditions *writer) ([]byte, error) {
	w := entityWriter{text: []byte("[")}
	for _, role := range p.Roles {
		w.roles = append(w.roles, w.uid("Role", role.Name))
		w.add(entity{kind: "Role", id: role.Name})
	}
	if p.Design.OutsideUsers {
		w.add(entity{kind: "Users", id: "listed", attrs: map[string]any{"loaded": true}})
	}
	for _, u := range p.Users {
		if err := p.Err(); err != nil {
			return nil, err
		}
		if conditions != nil {
			w.add(conditions.entityOf(u))
		} else {
			w.add(entity{"User", u.Name, map[string]any{"concurrent": u.Concurrent, "usable": u.Usable(), "byDefault": u.Default()}, u.Held})
		}
	}
	return append(w.text, "\n]\n"...), w.err
}

func (w *entityWriter) add(e entity) {
	w.write(w.comma(), "\n  {\"uid\":", w.uid(e.kind, e.id), `,"attrs":{`)
	for _, key := range slices.Sorted(maps.Keys(e.attrs)) {
		w.write(w.comma(), w.json(key), ":")
		if roles, isRoles := e.attrs[key].([]*policy.Role); isRoles {
			w.writeRoles(`{"__entity":`, roles, "}") // marked as entities, so that they read as such without the schema
		} else {
			w.write(w.json(e.attrs[key]))
		}
	}
	w.write(`},"parents":`)
	w.writeRoles("", e.parents, "")
	w.write("}")
}

func (w *entityWriter) writeRoles(before string, roles []*policy.Role, after string) {
	w.write("[")
	for _, role := range roles {
		w.write(w.comma(), before, w.roles[role.ID], after)
	}
	w.write("]")
}

// comma returns what comes before the next item of a list or an object.
func (w *entityWriter) comma() string {
	if last := w.text[len(w.text)-1]; last == '[' || last == '{' {
		return ""
	}
	return ","
}

func (w *entityWriter) write(texts ...string) {
	for _, text := range texts {
		w.text = append(w.text, text...)
	}
}

func (w *entityWriter) uid(kind, id string) string {
	return `{"type":"` + kind + `","id":` + w.json(id) + "}"
}

func (w *entityWriter) json(value any) string {
	text, err := json.Marshal(value)
	if err != nil && w.err == nil {
		w.err = fmt.Errorf("write the entities: %w", err)
	}
	return string(text)
}

func (w *writer) entityOf(u *policy.User) entity {
	usable, byDefault := engine.Activation(u)
	conditional := u.HeldConditionally()
	attrs := map[string]any{"concurrent": u.Concurrent, "usable": usable, "byDefault": byDefault, "outrightOnly": len(conditional) == 0}
	for name, value := range u.Attributes() {
		key := keyOf(cond.Ref{Source: cond.Subject, Name: name})
		if text, isText := value.(string); isText && w.Attributes[key] == cond.Time {
			t, _ := cond.ParseTime(text) // resolving has checked it
			value = instantOf(t)
		}
		attrs[key] = value
	}
	outright := slices.DeleteFunc(slices.Clone(u.Held), func(r *policy.Role) bool { return slices.Contains(conditional, r) })
	return entity{"User", u.Name, attrs, outright}
}
