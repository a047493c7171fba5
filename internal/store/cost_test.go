package store

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/decision/publish"
	"github.com/rolewright/rolewright/internal/design/delta"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

func heap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// namespaces is shaped as an imported cluster is: many types that inherit a few verbs, and roles with long lists of them.
func namespaces(n int) *model.Design {
	d := model.New("Cluster")
	base := &model.Type{Name: "resource"}
	for _, verb := range []string{"get", "list", "watch", "create", "update", "patch", "delete"} {
		base.Methods = append(base.Methods, &model.Method{Name: verb})
	}
	d.Types = append(d.Types, base)
	for i := range n {
		role := &model.Node{Name: fmt.Sprint("admin-of-namespace", i)}
		for kind := range 100 {
			name := fmt.Sprintf("kind%d_example_io@namespace%d", kind, i)
			d.Types = append(d.Types, &model.Type{Name: name, Extends: []string{base.Name}})
			role.Assigned = append(role.Assigned, name+".get", name+".list")
		}
		d.Roles, d.Users = append(d.Roles, role), append(d.Users, &model.User{Name: fmt.Sprint("team", i), Roles: []string{role.Name}})
	}
	return d
}

// inheriting is a type with 100 methods, which have a suffix to their names and call so many of each other, and its 100 subtypes.
func inheriting(suffix string, calls int) *model.Design {
	d, base := model.New("Inheriting"), &model.Type{Name: "Base"}
	d.Types = append(d.Types, base)
	for i := range 100 {
		m := &model.Method{Name: fmt.Sprint("m", i, suffix)}
		for callee := range calls {
			m.Calls = append(m.Calls, fmt.Sprint("Base.m", callee, suffix))
		}
		base.Methods, d.Types = append(base.Methods, m), append(d.Types, &model.Type{Name: fmt.Sprint("T", i), Extends: []string{base.Name}})
	}
	return d
}

// askEverything makes a result build what it builds only when asked.
func askEverything(ctx context.Context, r *analysis.Result) {
	targets := []string{r.Operations[0].Name}
	if len(r.Fields) > 0 {
		targets = append(targets, "read "+r.Fields[0].Name, "write "+r.Fields[0].Name)
	}
	for _, target := range targets {
		must(r.Who(target))
	}
	r.Endpoint("")
	analysis.CompareFindings(r, r)
	if len(r.Findings) > 0 {
		must(r.BriefFixes(ctx, r.Findings[0]))
	}
}

func TestCostsFollowTheHeap(t *testing.T) {
	for name, shape := range map[string]func() *model.Design{
		"tidy":         func() *model.Design { return designgen.Large(1) },
		"untidy":       func() *model.Design { return designgen.Untidy(1) },
		"conditions":   func() *model.Design { return designgen.LargeWithConditions(1) },
		"wide":         func() *model.Design { return designgen.WideTypes(1000) },
		"cluster":      func() *model.Design { return namespaces(50) },
		"role chain":   func() *model.Design { return designgen.RoleChain(2000) },
		"long names":   func() *model.Design { return inheriting(strings.Repeat("x", 1000), 0) },
		"shared calls": func() *model.Design { return inheriting("", 100) },
		"call cycle":   func() *model.Design { return designgen.CallCycle(10_000) },
	} {
		data := delta.Encode(new(model.Design), shape())
		before := heap()
		r := must(analyze(t.Context(), nil, must(delta.Apply(new(model.Design), data))))
		r.size = len(data)
		askEverything(t.Context(), r.Result)
		held := heap() - before
		runtime.KeepAlive(data)
		cost := analysisCost(r.Design, r.members)
		weight, known, foreseen := float64(r.Weight())/float64(held), float64(cost.Known)/float64(held), float64(r.designWeight()+cost.Known+cost.Guessed)/float64(held)
		t.Logf("%s holds %d KB. Its weight is %.2f times that, and the estimate beforehand %.2f.", name, held>>10, weight, foreseen)
		if weight < 0.8 || weight > 1.6 || foreseen < 0.8 || foreseen > 3 || known > 1 {
			t.Errorf("%s: the estimates are off; the known cost alone is %.2f times what is held", name, known)
		}
	}
}

func TestWorkStopsHalfway(t *testing.T) {
	design := designgen.WideTypes(300)
	text, empty, result := must(model.Marshal(design)), must(Analyze(t.Context(), model.New(""))), must(Analyze(t.Context(), design))
	for name, work := range map[string]func(context.Context) error{
		"parsing": func(ctx context.Context) error { _, err := Parse(ctx, "", text); return err },
		"diffing": func(ctx context.Context) error { _, err := analysis.DiffContext(ctx, empty, result); return err },
		"looking for a gain": func(ctx context.Context) error {
			_, err := analysis.GainsAccessContext(ctx, result, empty)
			return err
		},
		"publishing": func(ctx context.Context) error {
			_, err := publish.BuildAll(ctx, result, publish.Options{Force: true})
			return err
		},
	} {
		whole := fixture.EndAfter(t, math.MaxInt64)
		if err := work(whole); err != nil {
			t.Fatal(name, err)
		}
		steps := whole.Asked()
		half := fixture.EndAfter(t, steps/2)
		if err := work(half); !errors.Is(err, context.Canceled) || half.Asked()-steps/2 > 5+steps/4 {
			t.Errorf("%s ended with %v, and took %d of its %d steps", name, err, half.Asked(), steps)
		}
	}
}
