package analysis_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/examples"
	"github.com/rolewright/rolewright/internal/testutil/designgen"
	"github.com/rolewright/rolewright/internal/testutil/fixture"
	"github.com/rolewright/rolewright/model"
)

func risksOf(r *analysis.Result) []analysis.Finding {
	return slices.DeleteFunc(slices.Clone(r.Findings), func(f analysis.Finding) bool { return f.Level != analysis.Risk })
}

func summaries(findings []analysis.Finding) (lines []string) {
	for _, f := range findings {
		lines = append(lines, strings.TrimSpace(string(f.Severity)+" "+f.Rule+" "+f.Subject))
	}
	return lines
}

func TestTheExamplesHaveNoRisks(t *testing.T) {
	for _, example := range examples.All() {
		d, err := examples.Load(example.Name)
		if err != nil {
			t.Fatal(err)
		}
		same(t, example.Name, summaries(risksOf(fixture.Result(t, d))), []string(nil))
	}
}

const platform = `
rolewright: 2
activation: concurrent
types:
  Secret:
    attributes: {value: {sensitive: true}}
    methods: {get: {reads: [value]}, put: {writes: [value]}}
  Job:
    methods: {run: {}, watch: {}}
    escalations:
      - {description: run as a robot, by: [Job.run], with: [{any: [Job.watch]}], acts_as: [robots]}
  Account:
    methods: {reset: {}}
    escalations:
      - {description: choose a password, by: [Account.reset], acts_as: [root]}
roles:
  all: {assigned: ["*"], builtin: ["*"]}
  controller: {assigned: [Job.run, Job.watch], builtin: [Job.run, Job.watch]}
  extended: {assigned: [Job.run, Secret.get], builtin: [Job.run]}
  runner: {assigned: [Job.run]}
  watcher: {assigned: [Job.watch]}
  helpdesk: {assigned: [Account.reset]}
  reader: {assigned: [Secret.get]}
  writer: {assigned: [Secret.put]}
users:
  reader: {roles: [reader]}
  both: {roles: [runner, watcher, reader]}
  half: {roles: [runner]}
  robot: {roles: [helpdesk], groups: [robots]}
  root: {roles: [all]}
  anybody: {roles: [writer], public: true}
  member: {roles: [writer], groups: [anybody], public: true}
  masters: {roles: [all], builtin: [all]}
  controller: {roles: [controller], builtin: [controller]}
  extended: {roles: [extended], builtin: [extended]}
  completed: {roles: [extended, watcher], builtin: [extended]}
`

func TestEachSubjectGetsItsWorstRiskAndTheWorstComesFirst(t *testing.T) {
	r := fixture.Analyze(t, platform)
	risks := risksOf(r)
	same(t, "the risks", summaries(risks), []string{
		"warning public-access anybody", "warning superuser root",
		"warning escalation-path robot", "warning escalation-path both", "warning escalation-path completed",
		"warning sensitive-access reader", "warning sensitive-access extended", "note superuser",
	})
	same(t, "the platform's users", risks[7].Related, []string{"masters", "controller"})
	same(t, "the members", risks[0].Details, []string{"This holds for 1 member too: member."})
	same(t, "the lesser risk", risks[3].Details, []string{"Also, it reads Secret.value of all objects, by Secret.get of reader."})
	var chain []string
	for _, step := range risks[3].Steps {
		chain = append(chain, step.From+" → "+step.To+": "+step.Text)
	}
	same(t, "the chain", chain, []string{
		"both → robot: both may use Job.run and Job.watch, and so can run as a robot, and act as robot.",
		"robot → root: robot may use Account.reset, and so can choose a password, and act as root.",
		"root → everything: root holds all, which allows everything.",
	})
	for _, f := range risks[:7] {
		if len(fixesOf(t, r, f)) == 0 {
			t.Errorf("no fix for %s", f.Message)
		}
	}
}

func TestAnImportOfAnEarlierReleaseHasOneGapAndFoldedNotes(t *testing.T) {
	r := fixture.Analyze(t, `
rolewright: 1
types:
  pods: {methods: {get: {}, list: {}, watch: {}, (other): {}}}
  (other).apps: {methods: {get: {}}}
roles: {a: {assigned: [pods.get]}}
imports: {kubernetes: {}}
`)
	same(t, "the risks", summaries(risksOf(r)), []string{"warning import-gap kubernetes"})
	same(t, "the gaps", r.Gaps(), 1)
	unreached := findingsOf(r, "unreached-method")
	same(t, "the notes", len(unreached), 1)
	same(t, "what the note stands for", unreached[0].Related, []string{"pods.list", "pods.watch"})
}

// gainedBy follows escalations in the slow and obvious way.
func gainedBy(r *analysis.Result, user model.UserID) analysis.OperationSet {
	covered := func(text string) (ops analysis.OperationSet) {
		all, _ := r.Cover(text)
		for op := range all.All() {
			if !r.Operations[op].Method.Private {
				ops = ops.Union(analysis.SetOf(op))
			}
		}
		return ops
	}
	rights := r.AllowedToUser(user)
	held := func(text string) bool { return !covered(text).Empty() && covered(text).SubsetOf(rights) }
	for before := -1; before != rights.Len(); {
		before = rights.Len()
		for _, t := range r.Types {
			for _, e := range t.Escalations {
				if !slices.ContainsFunc(e.By, held) || slices.ContainsFunc(e.With, func(p *model.Prerequisite) bool { return !slices.ContainsFunc(p.Any, held) }) {
					continue
				}
				for _, text := range e.Gains {
					rights = rights.Union(covered(text))
				}
				for id, u := range r.Users {
					if slices.ContainsFunc(e.ActsAs, func(name string) bool { return name == u.Name || slices.Contains(u.Groups, name) }) {
						rights = rights.Union(r.AllowedToUser(model.UserID(id)))
					}
				}
			}
		}
	}
	return rights
}

func TestRisksOfRandomDesignsAreTrueAndTheirFixesWork(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(150) {
		r := fixture.Result(t, designgen.WithRisks(designgen.Random(seed, designgen.Options{Imported: true}), seed))
		byUser := map[string]analysis.Finding{}
		for _, f := range risksOf(r) {
			if f.Severity == analysis.Note || f.At[0] == "imports" || f.At[0] == "endpoints" {
				continue
			}
			if _, twice := byUser[f.Subject]; twice || len(f.Steps) == 0 || f.Steps[0].From != f.Subject {
				t.Fatalf("seed %d: %s is a second finding, or its chain is %+v", seed, f.Message, f.Steps)
			}
			seen[f.Rule]++
			byUser[f.Subject] = f
			seen["fixes"] += len(fixesOf(t, r, f))
		}
		everything, _ := r.Cover("*")
		for id, u := range r.Users {
			gained, complete := gainedBy(r, model.UserID(id)), true
			for op := range everything.All() {
				needed := !r.Operations[op].Method.Private && !slices.ContainsFunc(r.Supertypes(r.Operations[op].Type), func(t model.TypeID) bool { return r.Types[t].Auxiliary })
				complete = complete && (!needed || gained.Has(op))
			}
			f, reported := byUser[u.Name]
			inOneSystem := slices.ContainsFunc(r.Design.Roles, func(n *model.Node) bool {
				if n.SuperuserIn == "" || !strings.HasSuffix(f.Message, " in "+n.SuperuserIn+".") {
					return false
				}
				sets, err := r.SetsOf(analysis.Role(n.Name))
				return err == nil && sets.Allowed.SubsetOf(gained)
			})
			if claimed := reported && f.Steps[len(f.Steps)-1].To == "everything"; claimed && !complete && !inOneSystem {
				t.Fatalf("seed %d: %s, which is not so", seed, f.Message)
			}
			plain := len(u.Builtin)+len(u.Groups) == 0 && !slices.ContainsFunc(r.Design.Roles, func(n *model.Node) bool { return n.Public })
			if plain && complete && gained.Len() > 2 && gained.Len() > r.AllowedToUser(model.UserID(id)).Len() && !reported && !slices.ContainsFunc(r.Design.Types, func(t *model.Type) bool { return t.Auxiliary }) {
				t.Fatalf("seed %d: %s can gain everything, and is not reported", seed, u.Name)
			}
		}
	}
	for _, what := range []string{"public-access", "superuser", "escalation-path", "sensitive-access", "fixes"} {
		if seen[what] < 10 {
			t.Errorf("the designs show too little: %v", seen)
		}
	}
}

// A fix is tried only on the users whose chains it touches, and must come to what a whole analysis does.
func TestFixesAmongUsersWhoActAsEachOtherMatchAFreshAnalysis(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(100) {
		d := designgen.Meshed(seed)
		for i, f := range risksOf(fixture.Result(t, d)) {
			for _, words := range []string{"may be able to", "who may do everything", "who reads", "more."} {
				if strings.Contains(f.Message, words) {
					seen[words]++
				}
			}
			if len(f.Steps) > 3 {
				seen["long chains"]++
			}
			if i%3 == 1 { // an acceptance lapses with any change of its chain
				d = analysis.Accept(d, f, "It is known.")
			}
		}
		holdFixesToAFreshAnalysis(t, fixture.Result(t, d))
	}
	if len(seen) < 5 {
		t.Errorf("the designs show too little: %v", seen)
	}
}
