package model_test

import (
	"context"
	"testing"

	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

func TestReadingValidatingAndWritingStopAtAnyPart(t *testing.T) {
	for seed := range uint64(5) {
		d := designgen.WithConditions(designgen.WithEndpoints(designgen.Random(seed, designgen.Options{}), seed), seed)
		text, err := model.Marshal(d)
		if err != nil {
			t.Fatal(err)
		}
		parts := len(d.Types) + len(d.Roles) + len(d.Users) + len(d.Endpoints)
		fixture.StopsAnywhere(t, 2*parts, func(ctx context.Context) error { _, err := model.ParseContext(ctx, "", text, nil); return err })
		fixture.StopsAnywhere(t, parts, func(ctx context.Context) error { _, err := model.ResolveContext(ctx, d); return err })
		fixture.StopsAnywhere(t, parts, func(ctx context.Context) error { _, err := model.MarshalContext(ctx, d); return err })
	}
}

// Indexes with one catalog share what they know of its operations, so half a search must not be kept.
func TestAnUpdateThatWasStoppedLeavesNothingBehind(t *testing.T) {
	ix, err := model.Load("", []byte(`rolewright: 1
types:
  A: {attributes: {owner: string}, methods: {read: {}}}
  B: {methods: {read: {}}}
roles:
  Clerk: {conditional: [{grant: A.read, if: resource.owner == subject.id}]}
`))
	if err != nil {
		t.Fatal(err)
	}
	fork := ix.Design.Fork()
	model.Edit(fork.Roles, "Clerk").Conditional[0].Grant = "*.read" // B has no owner
	for steps := range int64(30) {
		if _, err := model.UpdateContext(fixture.EndAfter(t, steps), ix, fork); err == nil {
			t.Fatalf("it passed with %d steps to take", steps)
		}
	}
	if _, err := ix.Update(fork); err == nil {
		t.Error("it passed after the stops")
	}
}
