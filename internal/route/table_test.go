package route

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rolewright/rolewright/model"
)

func TestTrialsFindEveryWayInWhichAnEditedExpressionMovesRequests(t *testing.T) {
	texts := []string{"a", "b", "c", "1", "-", "A", "ab", "a1", "11", "a-", "a.j", "1.j", "xxx"}
	segments := []string{"a", "1", "{x}", "{x:[0-9]+}", "{x:[a-z]+}", "{x:[a-b0-9]+}", "{x:a|b}", "{x:a|b|c}", "{x:[^-/]+}", "{x:[^/]{2}}", "{x}.j"}
	moved := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		route := func() model.Route {
			return model.Route{Method: get, Path: "/" + segments[r.IntN(len(segments))] + "/" + segments[r.IntN(len(segments))]}
		}
		older := []model.Route{route(), route(), route(), {Method: get, Path: "/*"}}
		newer := slices.Concat([]model.Route{route()}, older[1:])
		tables := [2]Table{NewTable(older), NewTable(newer)}
		var trials []Trial
		for side := range tables {
			trials = slices.AppendSeq(trials, (&Comparison{Tables: tables}).Trials(side, 0))
		}
		for i := range len(texts) * len(texts) {
			q := Request{get, "/" + texts[i/len(texts)] + "/" + texts[i%len(texts)]}
			was, now := tables[0].Serving(q), tables[1].Serving(q)
			for _, left := range was {
				// Whatever the guards are, a trial that leaves the same route for no more others shows the gain.
				shows := func(trial Trial) bool {
					return slices.Contains(trial.Serving[0], left) && trial.Serving[1] != nil &&
						!slices.ContainsFunc(trial.Serving[1], func(route int) bool { return !slices.Contains(now, route) })
				}
				if now == nil || slices.Contains(now, left) {
					continue
				} else if moved++; !slices.ContainsFunc(trials, shows) {
					t.Errorf("seed %d: no trial is like %s, which goes from %v of %v to %v of %v", seed, q, was, older, now, newer)
				}
			}
		}
	}
	if moved < 1000 {
		t.Errorf("only %d requests moved", moved)
	}
}
