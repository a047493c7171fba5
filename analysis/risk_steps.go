package analysis

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// allRights is where the chain of a superuser ends.
const allRights = "everything"

// addEvidence gives a finding the chain of an exposure, and the entries that it starts from.
func (a *assessor) addEvidence(f *Finding, s *riskSubject, found *assessment, e exposure) {
	for _, i := range found.chainTo(e.move) {
		m := found.moves[i]
		step := a.stepFrom(s, found, m.used)
		step.To = a.goalOf(m)
		step.Text = step.sentence(s, found.moves, found.giver(m.used[0])) + ", and so can " + cmp.Or(strings.TrimSuffix(m.route.Description, "."), "gain more")
		if m.user != nobody {
			step.Text, f.Related = step.Text+", and act as "+step.To, append(f.Related, step.To)
		}
		step.Text += "."
		f.Steps = append(f.Steps, step)
	}
	switch {
	case e.danger == isSuperuser:
		f.Steps = []Step{a.superuserStep(s)}
	case e.danger == becomesSuperuser && found.moves[e.move].user != nobody && a.isEverything(found.moves[e.move].gains):
		f.Steps = append(f.Steps, a.superuserStep(a.userSubject(found.moves[e.move].user)))
	case e.path != nil && !a.goalIs(found, e):
		step := a.stepFrom(s, found, e.path[:1])
		step.To = and(e.names)
		step.Text = step.sentence(s, found.moves, e.move) + ", which " + a.effect(e) + "."
		f.Steps, f.Path = append(f.Steps, step), a.graph.pathNames(e.path)
	case e.path != nil:
		f.Steps[len(f.Steps)-1].To = and(e.names)
	}
	ops := a.startsOf(s, found, e)
	for _, op := range ops {
		d := a.firstGrant(s, op).Derivation
		if !slices.ContainsFunc(f.Derivations, func(other Derivation) bool { return other.Node == d.Node && other.Selector == d.Selector }) {
			f.Derivations = append(f.Derivations, d)
		}
	}
	if f.operations = SetOf(ops...); e.move == noMove {
		f.operations = f.operations.Union(a.mostGeneralOperations(e.ops))
	}
}

// goalIs reports whether the last move itself is the reading of the data, so that
// it needs no step after it.
func (a *assessor) goalIs(found *assessment, e exposure) bool {
	return e.move != noMove && found.moves[e.move].user == nobody && len(e.path) == 1 && !strings.HasSuffix(found.moves[e.move].route.Gains[0], "*")
}

func (a *assessor) effect(e exposure) string {
	verb := "reads "
	if e.danger == changesData {
		verb = "writes "
	}
	if len(e.path) > 1 {
		return "leads to " + a.Operations[e.path[len(e.path)-1]].Name + ", and that " + verb + a.usedAtEnd(e)
	}
	return verb + a.usedAtEnd(e)
}

// usedAtEnd names those of an exposure's attributes that the end of its path uses.
func (a *assessor) usedAtEnd(e exposure) string {
	op := &a.Operations[e.path[len(e.path)-1]]
	accesses := op.Reads
	if e.danger == changesData {
		accesses = op.Writes
	}
	var used []string
	for _, access := range accesses {
		for _, field := range a.Touched(access) {
			if name := a.Fields[field].Name; slices.Contains(e.names, name) && !slices.Contains(used, name) {
				used = append(used, name)
			}
		}
	}
	if used == nil {
		used = e.names
	}
	return and(used)
}

// startsOf returns the subject's own operations on which an exposure rests.
func (a *assessor) startsOf(s *riskSubject, found *assessment, e exposure) (ops []model.OperationID) {
	switch {
	case e.danger == isSuperuser:
		return []model.OperationID{a.widest(s)}
	case e.move == noMove:
		return e.path[:1]
	}
	for _, i := range found.chainTo(e.move) {
		for _, op := range found.moves[i].used {
			if found.start.Has(op) && !slices.Contains(ops, op) {
				ops = append(ops, op)
			}
		}
	}
	return ops
}

// widest returns an operation that shows best how a superuser is one: the last that
// it answers for, which on an import only a wildcard covers.
func (a *assessor) widest(s *riskSubject) model.OperationID {
	in, _ := a.systemOf(s.all)
	ops := s.own.Intersect(in.everything)
	if ops.Empty() {
		ops = in.everything
	}
	root := a.Operations[ops.first()].Type
	last := ops.first()
	for op := range a.OperationsOf(root) {
		if ops.Has(op) {
			last = op
		}
	}
	return last
}

func (a *assessor) superuserStep(s *riskSubject) Step {
	step := Step{From: s.Name, To: allRights, Operations: []string{}}
	grants := a.grantsOf(s, a.widest(s))
	g := grants[max(0, slices.IndexFunc(grants, func(g grant) bool { return a.isEverything(a.exposedTo(g.role)) }))]
	step.Role, step.Source, step.Binding = a.Nodes[g.role].Name, g.Source, a.bindingOf(s, g.role)
	switch {
	case !s.User:
		step.Text = s.Name + " is allowed " + a.everythingIn(s.all) + "."
	case a.isEverything(a.exposedTo(g.role)):
		step.Text = s.Name + " holds " + step.Role + ", which allows " + a.everythingIn(a.exposedTo(g.role)) + "."
	default:
		names := make([]string, len(s.roles))
		for i, role := range s.roles {
			names[i] = a.Nodes[role].Name
		}
		step.Text = s.Name + " holds " + and(names) + ", which together allow " + a.everythingIn(s.all) + "."
	}
	return step
}

// stepFrom starts the step that uses some operations, with whoever has the first.
func (a *assessor) stepFrom(s *riskSubject, found *assessment, used []model.OperationID) Step {
	step := Step{From: s.Name, Operations: a.graph.pathNames(used)}
	if giver := found.giver(used[0]); giver != noMove {
		m := found.moves[giver]
		if step.From = a.goalOf(m); m.user == nobody {
			return step
		}
		s = a.userSubject(m.user)
	}
	g := a.firstGrant(s, used[0])
	step.Role, step.Source, step.Binding = a.Nodes[g.role].Name, g.Source, a.bindingOf(s, g.role)
	return step
}

// sentence says who may use the step's operations, which the move giver gave.
func (step Step) sentence(s *riskSubject, moves []move, giver int) string {
	if giver != noMove && moves[giver].user == nobody {
		return "With that, " + s.Name + " in effect has " + words.And(step.Operations)
	}
	return step.From + " may use " + words.And(step.Operations)
}

func (a *assessor) goalOf(m move) string {
	switch {
	case m.user != nobody:
		return a.Users[m.user].Name
	case a.isEverything(m.gains):
		return allRights
	}
	return and(m.route.Gains)
}

// cite says in a few words where a lesser exposure starts.
func (a *assessor) cite(s *riskSubject, found *assessment, e exposure) string {
	op := a.startsOf(s, found, e)[0]
	g := a.firstGrant(s, op)
	text := ", by " + a.Operations[op].Name + " of " + g.Node
	if g.Source != "" {
		text += " (" + g.Source + ")"
	}
	return text
}

// mostGeneralOperations leaves out the operations that a set also has on a supertype.
func (a *assessor) mostGeneralOperations(ops OperationSet) OperationSet {
	return ops.filter(func(id model.OperationID) bool {
		op := &a.Operations[id]
		return !slices.ContainsFunc(a.Types[op.Type].Supers, func(super model.TypeID) bool {
			above, has := a.Operation(super, op.Method.Name)
			return has && ops.Has(above)
		})
	})
}
