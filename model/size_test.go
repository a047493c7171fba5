package model_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/model"
)

// tangledTypes returns types with several supertypes each, whose members often share a name.
func tangledTypes(r *rand.Rand) *model.Design {
	d := model.New("Tangled types")
	for i := range 30 {
		t := &model.Type{Name: fmt.Sprint("T", i)}
		for range r.IntN(min(i, 3) + 1) {
			t.Extends = append(t.Extends, fmt.Sprint("T", r.IntN(i)))
		}
		for _, n := range r.Perm(40)[:r.IntN(3)*6] {
			t.Methods = append(t.Methods, &model.Method{Name: fmt.Sprint("m", n), Calls: []string{fmt.Sprint("m", n)}})
		}
		for _, n := range r.Perm(5)[:r.IntN(2)] {
			t.Attributes = append(t.Attributes, &model.Attribute{Name: fmt.Sprint("a", n)})
		}
		d.Types = append(d.Types, t)
	}
	r.Shuffle(len(d.Types), func(i, j int) { d.Types[i], d.Types[j] = d.Types[j], d.Types[i] })
	return d
}

// methodsOf is inheritance, the slow and obvious way.
func methodsOf(d *model.Design, name string) []*model.Method {
	t := model.Find(d.Types, name)
	methods := slices.Clone(t.Methods)
	for _, super := range t.Extends {
		for _, m := range methodsOf(d, super) {
			if model.Find(methods, m.Name) == nil {
				methods = append(methods, m)
			}
		}
	}
	return methods
}

func TestSizeIsWhatResolvingBuilds(t *testing.T) {
	for seed := range uint64(50) {
		d := tangledTypes(rand.New(rand.NewPCG(seed, 1)))
		ix, err := model.Resolve(d)
		if err != nil {
			t.Fatal(err)
		}
		built := model.Size{Members: len(ix.Operations) + len(ix.Fields)}
		for _, field := range ix.Fields {
			built.NameBytes += len(field.Name)
		}
		for id, typ := range d.Types {
			var methods []*model.Method
			for op := range ix.OperationsOf(model.TypeID(id)) {
				o := &ix.Operations[op]
				methods, built.NameBytes, built.Effects = append(methods, o.Method), built.NameBytes+len(o.Name), built.Effects+len(o.Calls)
				if found, ok := ix.Operation(o.Type, o.Method.Name); !ok || found != op || o.Calls[0].Operation != op {
					t.Fatalf("seed %d: %s is operation %d, is found as %d, and calls itself as %v", seed, o.Name, op, found, o.Calls)
				}
			}
			if _, found := ix.Operation(model.TypeID(id), "absent"); found || !slices.Equal(methods, methodsOf(d, typ.Name)) {
				t.Fatalf("seed %d: %s has the wrong methods", seed, typ.Name)
			}
		}
		if got := d.Size(); got != built {
			t.Errorf("seed %d: Size is %+v, and resolving built %+v", seed, got, built)
		}
	}
}

func TestSizeCountsWhatSuperTakesIn(t *testing.T) {
	d, err := model.Parse("d.yaml", []byte(`{rolewright: 1, types: {
  A: {attributes: {x: int, y: int}, methods: {m: {reads: [x, y]}}},
  B: {extends: A, methods: {m: {calls: [super A.m]}}},
  C: {extends: B}}}`))
	if err != nil {
		t.Fatal(err)
	}
	if got := d.Size().Effects; got != 2+3+3 {
		t.Errorf("got %d effects, want 8", got)
	}
}

func TestTooManyMembersAreRefusedBeforeTheyAreBuilt(t *testing.T) {
	chain := model.New("Chain")
	for i := range 4000 {
		chain.Types = append(chain.Types, &model.Type{Name: fmt.Sprint("T", i), Extends: []string{fmt.Sprint("T", i-1)}, Methods: []*model.Method{{Name: fmt.Sprint("m", i)}}})
	}
	chain.Types[0].Extends = nil
	for _, d := range []*model.Design{designgen.Wide(2000, 2500, 2500), chain} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := model.Resolve(d)
		runtime.ReadMemStats(&after)
		if err == nil || !strings.HasSuffix(err.Error(), "more than the limit of 5000000 operations and fields") || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %.300v, want only the limit", d.Name, err)
		}
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 8*model.MaxMembers {
			t.Errorf("%s: refusing it took %d bytes", d.Name, taken)
		}
		if got := d.Size().Members; got <= model.MaxMembers {
			t.Errorf("%s: Size has %d members", d.Name, got)
		}
	}
}

func TestSubtypesShareTheEffectsThatAreNotOnTheReceiver(t *testing.T) {
	ix, err := model.Load("d.yaml", []byte(`{rolewright: 1, types: {
  Log: {methods: {add: {}}},
  A: {methods: {outward: {calls: [Log.add]}, inward: {calls: [Log.add, outward]}}},
  B: {extends: A}}}`))
	if err != nil {
		t.Fatal(err)
	}
	calls := func(name string) []model.Call {
		op, err := ix.FindOperation(name)
		if err != nil {
			t.Fatal(err)
		}
		return ix.Operations[op].Calls
	}
	if &calls("A.outward")[0] != &calls("B.outward")[0] {
		t.Error("B.outward has a copy of the calls of A.outward")
	}
	if got := ix.Operations[calls("B.inward")[1].Operation].Name; got != "B.outward" {
		t.Errorf("B.inward calls %s, want B.outward", got)
	}
}
