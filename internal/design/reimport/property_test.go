package reimport_test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

// fact is a part, or one of its values.
type fact struct {
	schema.Part
	key, text string
}

func factsOf(d *model.Design) map[fact]bool {
	facts := map[fact]bool{}
	for p, value := range ledger.Parts(d) {
		facts[fact{Part: p}] = true
		for _, f := range schema.Of(value.Type()).Fields {
			for _, v := range ledger.Values(f, value) {
				facts[fact{p, f.Key, ledger.Text(v)}] = true
			}
		}
	}
	return facts
}

// world makes random sources, changes of them, and edits.
type world struct {
	*rand.Rand
	names int
	freed map[schema.Kind][]string // names that a rename gave up, which a later one may take
}

func pick[T any](w *world, items []T) (item T) {
	if len(items) > 0 {
		item = items[w.IntN(len(items))]
	}
	return item
}

func (w *world) name(prefix string) string {
	w.names++
	return fmt.Sprint(prefix, w.names, pick(w, []string{"", "", " x", ".y"}))
}

func (w *world) part(d *model.Design, kinds ...schema.Kind) schema.Part {
	var parts []schema.Part
	for p := range ledger.Parts(d) {
		if kinds == nil || slices.Contains(kinds, p.Kind) {
			parts = append(parts, p)
		}
	}
	return pick(w, parts)
}

// statement returns a random value of a part of the design, which the design may lack.
func (w *world) statement(d *model.Design) fact {
	ref := func(kind schema.Kind) string { p := w.part(d, kind); return model.Ref(p.Owner, p.Name) }
	role := w.part(d, schema.Role)
	return pick(w, []fact{
		{role, "assigned", ref(schema.Method)},
		{role, "assigned", ref(schema.Method)},
		{role, "assigned", model.EscapeType(w.part(d, schema.Type).Name) + ".*"},
		{role, "prohibited", "write " + ref(schema.Attribute)},
		{role, "parents", w.part(d, schema.Role).Name},
		{w.part(d, schema.User), "roles", role.Name},
		{w.part(d, schema.User), "roles", role.Name},
		{w.part(d, schema.Method), "calls", ref(schema.Method)},
		{w.part(d, schema.Method), "reads", ref(schema.Attribute)},
		{w.part(d, schema.Attribute), "type", "[]" + w.part(d, schema.Type).Name},
		{w.part(d, schema.Attribute), "sensitive", "true"},
		{w.part(d, schema.User), "public", "true"},
		{role, "description", w.name("text")},
		{w.part(d, schema.Endpoint), "returns", ref(schema.Attribute)},
		{w.part(d, schema.Endpoint), "guards", ledger.Text(reflect.ValueOf(&model.Guard{Name: w.name("guard"), Roles: []string{role.Name}, When: w.name("case")}))},
	})
}

// change is an edit. It reports whether it could be made, and otherwise leaves the design alone.
type change func(d *model.Design) bool

func attempt(try func(fork *model.Design) error) change {
	return func(d *model.Design) bool {
		fork := d.Fork()
		if try(fork) != nil {
			return false
		}
		if _, err := model.Resolve(fork); err != nil {
			return false
		}
		*d = *fork
		return true
	}
}

func set(f fact, present bool) change {
	return attempt(func(d *model.Design) error {
		if f.Kind == "" {
			return fmt.Errorf("no part for %v", f)
		}
		part, err := edit.Own(d, ledger.Path(f.Part))
		if err != nil {
			return err
		}
		switch value := edit.Member(reflect.ValueOf(part), f.key).Addr().Interface().(type) {
		case *[]string:
			if *value = slices.DeleteFunc(*value, func(text string) bool { return text == f.text }); present {
				*value = append(*value, f.text)
			}
		case *[]*model.Guard:
			if *value = slices.DeleteFunc(*value, func(g *model.Guard) bool { return ledger.Text(reflect.ValueOf(g)) == f.text }); present {
				*value = append(*value, new(model.Guard))
				return json.Unmarshal([]byte(f.text), (*value)[len(*value)-1])
			}
		case *bool:
			*value = present
		case *string:
			*value = map[bool]string{true: f.text}[present]
		}
		return nil
	})
}

func add(p schema.Part) change {
	return attempt(func(d *model.Design) error {
		at := ledger.Path(p)
		_, _, err := edit.Add(d, at[:len(at)-1], p.Name)
		return err
	})
}

func remove(p schema.Part) change {
	return attempt(func(d *model.Design) error {
		_, err := edit.Delete(context.Background(), d, ledger.Path(p))
		return err
	})
}

func rename(p schema.Part, to string) change {
	return attempt(func(d *model.Design) error {
		_, err := edit.Rename(context.Background(), d, ledger.Path(p), to, edit.Keep)
		return err
	})
}

func (w *world) newPart(d *model.Design) schema.Part {
	p := schema.Part{Kind: pick(w, []schema.Kind{schema.Type, schema.Attribute, schema.Method, schema.Method, schema.Role, schema.User})}
	if p.Name = w.name(string(p.Kind[0])); ledger.OwnerOf(p).Kind != "" {
		p.Owner = w.part(d, schema.Type).Name
	}
	return p
}

func (w *world) source() *model.Design {
	d := model.New("")
	d.Activation = model.Concurrent
	d.Types = []*model.Type{{Name: "T", Attributes: []*model.Attribute{{Name: "a"}}, Methods: []*model.Method{{Name: "m"}}}}
	d.Types = append(d.Types, &model.Type{Name: "Sub", Extends: []string{"T"}, Methods: []*model.Method{{Name: "m"}}}, &model.Type{Name: "U", Methods: []*model.Method{{Name: "m"}}})
	d.Roles, d.Users = []*model.Node{{Name: "R"}, {Name: "S"}}, []*model.User{{Name: "u"}}
	d.Endpoints = []*model.Endpoint{{Name: "GET /t/{id}"}, {Name: "PUT /t/{id}"}}
	for range 10 {
		add(w.newPart(d))(d)
	}
	for range 30 {
		set(w.statement(d), true)(d)
	}
	return d
}

func (w *world) changeSource(d *model.Design) {
	for range w.IntN(6) {
		switch f := w.someFact(d); w.IntN(4) {
		case 0:
			add(w.newPart(d))(d)
		case 1:
			set(w.statement(d), true)(d)
		case 2:
			set(f, false)(d)
		default:
			if f.Kind != schema.Method || f.Name != "m" { // a rename goes with the declaration
				remove(f.Part)(d)
			}
		}
	}
}

func (w *world) someFact(d *model.Design) fact {
	facts := slices.DeleteFunc(slices.Collect(maps.Keys(factsOf(d))), func(f fact) bool { return f.key == "" || f.key == "extends" })
	slices.SortFunc(facts, func(a, b fact) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	return pick(w, facts)
}

// edits makes random edits. It returns those that an import is to carry, which are all but
// taking out what the source gave; and the design as it would be with only those.
func (w *world) edits(d *model.Design) (carried []change, complete *model.Design) {
	source, complete := d.Clone(), d.Clone()
	for range w.IntN(10) {
		var c change
		switch w.IntN(7) {
		case 0, 1:
			p, to := w.part(d), w.name("new")
			if p.Kind == schema.Endpoint {
				to = "GET /" + to
			}
			if freed := w.freed[p.Kind]; len(freed) > 0 && p.Owner == "" && w.IntN(2) == 0 {
				to, w.freed[p.Kind] = freed[0], freed[1:]
			}
			if c = rename(p, to); c(d.Fork()) && c(complete.Fork()) {
				c(source)
				w.freed[p.Kind] = append(w.freed[p.Kind], p.Name)
			}
		case 2:
			c = add(w.newPart(d))
		case 3, 4:
			if f := w.statement(d); !factsOf(source)[f] {
				c = set(f, true)
			}
		case 5:
			if f := w.someFact(d); f.text == "true" {
				c = set(f, false)
			} else if factsOf(source)[f] {
				set(f, false)(d)
			}
		default:
			fork := d.Fork()
			remove(w.part(d, schema.User, schema.Role, schema.Attribute))(fork)
			given, left := factsOf(source), factsOf(fork)
			if !slices.ContainsFunc(slices.Collect(maps.Keys(factsOf(complete))), func(f fact) bool { return !left[f] && !given[f] }) &&
				!slices.ContainsFunc(slices.Collect(maps.Keys(given)), func(f fact) bool { return !left[f] && f.text == "true" }) {
				*d = *fork
			}
		}
		if c != nil && c(complete.Fork()) && c(d) {
			c(complete)
			carried = append(carried, c)
		}
	}
	return carried, complete
}

func imported(source *model.Design) *model.Design {
	d := source.Clone()
	for _, e := range d.Endpoints {
		for _, g := range e.Guards {
			g.Source = "router.go:1"
		}
	}
	_ = reimport.Record(context.Background(), d, &model.Import{Name: "test"}) // that context never ends
	return d
}

func TestAReimportIsAFreshImportWithTheEditsOrNamesThem(t *testing.T) {
	var exact, noted int
	for seed := range uint64(400) {
		w := &world{Rand: rand.New(rand.NewPCG(seed, 1)), freed: map[schema.Kind][]string{}}
		source := w.source()
		design := imported(source)
		edits, complete := w.edits(design)
		w.changeSource(source)

		want, fits := imported(source), true
		for _, c := range edits {
			fits = c(want) && fits
		}
		result, err := reimport.Merge(t.Context(), design, imported(source), reimport.Options{})
		if err != nil {
			if fits || !strings.Contains(err.Error(), "cycle") {
				t.Errorf("seed %d: %v", seed, err)
			}
			continue
		}
		for _, fault := range unexplained(factsOf(want), factsOf(complete), factsOf(design), result) {
			t.Errorf("seed %d: %s; the notes are %q", seed, fault, result.Notes)
		}
		if len(result.Notes) == 0 {
			exact++
		} else {
			noted++
		}
		again, err := reimport.Merge(t.Context(), result.Design, imported(source), reimport.Options{})
		if err != nil || !maps.Equal(factsOf(again.Design), factsOf(result.Design)) {
			t.Errorf("seed %d: importing the same source again changes the design, or %v", seed, err)
		}
	}
	if exact < 50 || noted < 50 {
		t.Errorf("%d re-imports were exact and %d had notes; too few of one sort", exact, noted)
	}
}

// unexplained lists how a result differs from what is wanted, where no note accounts for it.
func unexplained(want, complete, edited map[fact]bool, result reimport.Result) (faults []string) {
	got := factsOf(result.Design)
	noted := func(p schema.Part, words string) bool {
		return slices.ContainsFunc(result.Notes, func(note string) bool {
			return strings.Contains(note, words) && (strings.Contains(note, "the "+ledger.Key(p)) || p.Owner != "" && strings.Contains(note, "the type "+p.Owner+" "))
		})
	}
	var staying []schema.Part
	for f := range got {
		if f.key == "" && !want[f] && noted(f.Part, "is gone from the source") {
			staying = append(staying, f.Part)
		}
	}
	for f := range want {
		if !got[f] {
			faults = append(faults, fmt.Sprintf("%v is lost", f))
		}
	}
	for f := range got {
		concerns := func(p schema.Part) bool {
			return p == f.Part || strings.Contains(strings.ReplaceAll(f.text, `\`, ""), p.Name)
		}
		switch {
		case !want[f] && (!edited[f] || !slices.ContainsFunc(staying, concerns)):
			faults = append(faults, fmt.Sprintf("%v is neither the source's nor an edit", f))
		case complete[f] && !edited[f] && !noted(f.Part, "so it is back"):
			faults = append(faults, fmt.Sprintf("%v was taken out, and is back unannounced", f))
		}
	}
	return faults
}
