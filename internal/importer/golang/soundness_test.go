package golang

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/internal/importer/code/codetest"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

func TestEveryCallSeenInATangleIsInTheDesign(t *testing.T) {
	f := measure(t, codetest.Unpack(t, codetest.Load(t, "testdata/tangle.txtar").Files...), "./...")
	if f.seen < 155 || f.precision() < 0.6 {
		t.Errorf("%d calls were seen, and they are %.2f of the design's", f.seen, f.precision())
	}
}

// TestEveryCallSeenInRealCodeIsInTheDesign runs some of Rolewright's own tests. MODULE
// names the folder of another module, and PACKAGES other tests to run.
func TestEveryCallSeenInRealCodeIsInTheDesign(t *testing.T) {
	packages := "./model ./internal/design/delta ./internal/design/edit ./internal/decision/authzen"
	if os.Getenv("MODULE") != "" {
		packages = "./..."
	}
	f := measure(t, realCode(t), strings.Fields(cmp.Or(os.Getenv("PACKAGES"), packages))...)
	if f.seen < 500 || f.precision() < 0.5 || f.meanReach > 0.2 {
		t.Errorf("%d calls were seen, they are %.2f of the design's, and a method reaches %.2f of all", f.seen, f.precision(), f.meanReach)
	}
}

func realCode(t testing.TB) string {
	dir, err := filepath.Abs(cmp.Or(os.Getenv("MODULE"), fixture.Root()))
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

type figures struct {
	seen      int // pairs of caller and callee
	claimed   int // such pairs in the design, among the methods that ran
	meanReach float64
}

func (f figures) precision() float64 { return float64(f.seen) / float64(f.claimed) }

type methodSet map[*model.Method]bool

// isTestDouble reports whether a function is of our own support for tests. No other code of
// ours imports that, so it has such a value only from a test file, and those are not imported.
func isTestDouble(f *traced) bool {
	return os.Getenv("MODULE") == "" && strings.HasPrefix(f.file, "internal/testutil/")
}

// measure fails the test for each call that is seen and that the design lacks.
func measure(t *testing.T, dir string, packages ...string) (f figures) {
	functions := trace(t, dir, packages...)
	t.Chdir(dir)
	result, err := Import(t.Context(), source.Input{Folders: []string{"."}})
	if err != nil {
		t.Fatal(err)
	}
	index, err := model.Resolve(result.Design)
	if err != nil {
		t.Fatal(err)
	}
	methodOf, withBody, ran := matchMethods(t, result.Design, functions), methodSet{}, methodSet{}
	for _, function := range functions {
		withBody[methodOf[function]] = true
		ran[methodOf[function]] = ran[methodOf[function]] || function.ran
	}
	calls, seen := callsOf(index, withBody), map[[2]*model.Method]bool{}
	for _, callee := range functions {
		for _, stack := range callee.stacks {
			// What a helper does with its argument may count as done by the function that passed it.
			// What it calls by name is its own doing.
			to := methodOf[callee]
			has := func(caller *traced) bool {
				return calls[methodOf[caller]][to] || methodOf[caller] == to && callee.name == ""
			}
			at := slices.IndexFunc(stack, func(caller *traced) bool {
				return has(caller) || !caller.helper || caller == stack[0] && callee.name != "" && caller.names[callee.name]
			})
			if at < 0 {
				// The function that passed it is not on this goroutine's stack. It must be one that leads to the helper.
				helper := methodOf[stack[len(stack)-1]]
				if !slices.ContainsFunc(functions, func(f *traced) bool {
					return has(f) && slices.Contains(source.Closure([]*model.Method{methodOf[f]}, calls.of), helper)
				}) {
					t.Errorf("%s (%s) was made to call %s (%s:%d), and in the design none of its callers does", helper.Name, helper.Source, to.Name, callee.file, callee.line)
				}
				continue
			} else if stack[at] == testCode || isTestDouble(callee) && !isTestDouble(stack[at]) && !calls[methodOf[stack[at]]][to] {
				continue // a test passed it
			}
			from := methodOf[stack[at]]
			if from == to && callee.name == "" || seen[[2]*model.Method{from, to}] {
				continue
			}
			if seen[[2]*model.Method{from, to}] = true; !calls[from][to] {
				t.Errorf("%s (%s) called %s (%s:%d), and the design does not say so", from.Name, from.Source, to.Name, callee.file, callee.line)
			}
		}
	}
	var reaches []int
	for from := range withBody {
		for to := range calls[from] {
			if ran[from] && ran[to] {
				f.claimed++
			}
		}
		reaches = append(reaches, len(source.Closure(calls.of(from), calls.of)))
		f.meanReach += float64(reaches[len(reaches)-1]) / float64(len(withBody)*len(withBody))
	}
	slices.Sort(reaches)
	f.seen = len(seen)
	t.Logf("%d calls seen; they are %.0f%% of the design's %d among methods that ran. Of %d methods, one reaches %.1f%% on average, and %d at the median.",
		f.seen, 100*f.precision(), f.claimed, len(withBody), 100*f.meanReach, reaches[len(reaches)/2])
	return f
}

// matchMethods finds each function's method by its position. A literal that has
// none is part of what it is written in.
func matchMethods(t *testing.T, d *model.Design, functions []*traced) map[*traced]*model.Method {
	declared, literals := map[string]*model.Method{}, map[string][]*model.Method{}
	for _, typ := range d.Types {
		for _, m := range typ.Methods {
			switch key := m.Source + " " + m.Name; {
			case m.Name == "init" && !strings.Contains(path.Base(typ.Name), "."):
				declared[path.Dir(m.Source)] = m
			case strings.Contains(m.Name, "$"):
				literals[m.Source] = append(literals[m.Source], m)
			case len(m.Sources) > 0 || len(m.Calls) == 0: // not one that only says what is promoted
				declared[key] = m
			}
		}
	}
	methodOf := map[*traced]*model.Method{}
	for _, f := range functions {
		place := fmt.Sprintf("%s:%d", f.file, f.line)
		switch {
		case f.name == "" && len(literals[place]) > 0:
			methodOf[f], literals[place] = literals[place][0], literals[place][1:]
		case f.parent != nil:
			methodOf[f] = methodOf[f.parent]
		default:
			methodOf[f] = cmp.Or(declared[place+" "+f.name], declared[path.Dir(f.file)])
		}
		if m := methodOf[f]; m == nil || f.name != "" && m.Name != f.name {
			t.Fatalf("the design has no method for %s at %s", f.name, place)
		}
	}
	return methodOf
}

type callGraph map[*model.Method]methodSet

func (g callGraph) of(m *model.Method) (callees []*model.Method) {
	for callee := range g[m] {
		callees = append(callees, callee)
	}
	return callees
}

// callsOf returns what each method calls directly, as the design is resolved. The
// method of an interface has no body, and stands for those that it calls.
func callsOf(index *model.Index, withBody methodSet) callGraph {
	direct := callGraph{}
	for _, op := range index.Operations {
		if direct[op.Method] == nil {
			direct[op.Method] = methodSet{}
		}
		for _, call := range op.Calls {
			for _, callee := range index.Callees(call) {
				direct[op.Method][index.Operations[callee].Method] = true
			}
		}
		for _, text := range op.Method.Calls {
			if ref := model.ParseReference(text); ref.Super {
				super, _ := index.Type(ref.Type)
				callee, _ := index.Operation(super, ref.Member)
				direct[op.Method][index.Operations[callee].Method] = true
			}
		}
	}
	through := func(m *model.Method) []*model.Method {
		if withBody[m] {
			return nil
		}
		return direct.of(m)
	}
	calls := callGraph{}
	for m := range withBody {
		calls[m] = methodSet{}
		for _, callee := range source.Closure(direct.of(m), through) {
			if withBody[callee] {
				calls[m][callee] = true
			}
		}
	}
	return calls
}
