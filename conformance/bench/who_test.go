package bench

import (
	"slices"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/conformance/engines"
	"github.com/rolewright/rolewright/model"
)

// BenchmarkWho compares ways to learn who can invoke an operation of the large
// design. An engine has to be asked about each user.
//
// An engine's ns/op is for one user, and it is asked about as many as the
// benchmark's time allows. "ms/all-users" multiplies that by the number of users,
// and the ratios compare that product with three of our answers:
//
//   - invokers is [analysis.Result.Invokers], which gives the same list.
//   - command is [analysis.Result.Who], as the command asks it. It adds those who reach the
//     operation through calls and those who are blocked, each with its evidence, since all are printed.
//   - page is [analysis.Result.BriefWho], with the evidence of one page of users, as the page asks it.
//
// None includes reading the design or writing the answer, nor do the engines' times.
func BenchmarkWho(b *testing.B) {
	w := newWorkload(b, large())
	ops := w.someAllowed(16)
	invokers := func(n int) (found int) {
		for i := range n * len(ops) {
			_, users := w.Invokers(ops[i%len(ops)]) //nolint:staticcheck // It is still promised, and is the list that the engines give.
			found += len(users)
		}
		return found
	}
	command := func(n int) (found int) {
		for i := range n * len(ops) {
			a, err := w.Who(w.Operations[ops[i%len(ops)]].Name)
			if err != nil {
				b.Fatal(err)
			}
			found += len(a.Users)
		}
		return found
	}
	page := func(n int) (found int) {
		for i := range n * len(ops) {
			a, err := w.BriefWho(w.Operations[ops[i%len(ops)]].Name)
			if err != nil {
				b.Fatal(err)
			}
			found += len(a.WithEvidence(a.Users[:min(len(a.Users), rowsOnAPage)], true))
		}
		return found
	}
	ours := map[string]float64{}
	for name, ask := range map[string]func(int) int{"invokers": invokers, "command": command, "page": page} {
		ours[name] = nanoseconds(ask) / float64(len(ops))
	}
	for _, target := range []string{"cedar", "opa", "casbin"} {
		b.Run(target, func(b *testing.B) {
			ask := w.askingUsers(b, engines.Loaders[target](b, engines.Export(b, w.Result, target)), ops)
			for i := 0; b.Loop(); i++ {
				ask[i%len(ask)]()
			}
			all := float64(b.Elapsed()) / float64(b.N) * float64(len(w.Users))
			b.ReportMetric(all/1e6, "ms/all-users")
			for name, took := range ours {
				b.ReportMetric(took/1e3, "µs/"+name)
				b.ReportMetric(all/took, "x-"+name)
			}
		})
	}
}

// rowsOnAPage is the PageSize of package web.
const rowsOnAPage = 50

func (w *workload) someAllowed(n int) (ops []model.OperationID) {
	for _, a := range w.asks {
		if a.allowed && len(ops) < n {
			ops = append(ops, a.op)
		}
	}
	return ops
}

// askingUsers makes one question for each user. That favours the engine: a user
// who plays one role at a time would need one for each role.
func (w *workload) askingUsers(t testing.TB, engine engines.Engine, ops []model.OperationID) (asks []func() bool) {
	for i, u := range w.Users {
		q := w.question(analysis.User(u.Name), ops[i%len(ops)])
		if !u.Concurrent {
			q.Roles = u.Roles[:min(1, len(u.Roles))]
		}
		asks = append(asks, engine.Prepare(q))
	}
	// The engine must know what we know, or it is not doing the same work.
	_, users := w.Invokers(ops[0]) //nolint:staticcheck // It is still promised, and is the list that the engines give.
	for _, id := range users[:min(3, len(users))] {
		if !slices.ContainsFunc(w.Users[id].Roles, func(role string) bool {
			q := w.question(analysis.User(w.Users[id].Name), ops[0])
			q.Roles = []string{role}
			return engine.Prepare(q)()
		}) {
			t.Fatalf("the engine does not find %s", w.Users[id].Name)
		}
	}
	return asks
}
