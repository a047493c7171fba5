package analysis

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/rolewright/rolewright/model"
)

// assessor works out the risks of subjects. Once the findings are made, only their
// fixes use it, under the lock.
type assessor struct {
	*Result
	measures
	commonplace OperationSet // nobody acts as another user to gain these
	// through has, for each user, the users on the chains that its finding, or its lack of one, rests on.
	through      map[string][]model.UserID
	destinations []*destination // of the routes, each made when first needed

	mu       sync.Mutex
	self     model.UserID // while a fix is sought, the user whose rights it cuts; else nobody
	added    map[model.NodeID]OperationSet
	rights   map[model.UserID]OperationSet
	assessed map[assessmentKey]*assessment
	frontier *frontier
}

// measures are what the risks of all subjects are measured against.
type measures struct {
	everything  OperationSet // that a superuser has; empty if the design is too small to have one
	sweeping    []bool       // for each node of a design with no import or mark: it is assigned a wildcard of types
	systems     []system
	publicNodes []model.NodeID
	members     map[string][]model.UserID // of each group
	secrets     []secret
	anySecret   dataUse // reading a sensitive attribute of any objects
	anyChange   dataUse
	routes      routes
	auxiliary   OperationSet // all but everything
}

// forget empties the caches.
func (a *assessor) forget() {
	a.added, a.rights, a.assessed = map[model.NodeID]OperationSet{}, map[model.UserID]OperationSet{}, map[assessmentKey]*assessment{}
	a.frontier = nil
}

// rightsOf is exposedToUser for a user that many chains may lead to.
func (a *assessor) rightsOf(id model.UserID) OperationSet {
	rights, known := a.rights[id]
	if !known {
		rights = a.exposedToUser(id)
		a.rights[id] = rights
	}
	return rights
}

// dataUse is the operations that use some fields themselves, and those that lead to them.
type dataUse struct {
	mode            model.Mode
	fields          FieldSet
	direct, leading OperationSet
}

// secret is the reading of a sensitive attribute on the type that declares it. A
// subtype's is that of only some objects.
type secret struct {
	name string
	dataUse
}

type assessmentKey struct {
	start, has string
	self       model.UserID
	public     bool
}

// newAssessor returns nil if the design has no subject.
func newAssessor(p *pass) *assessor {
	a := &assessor{Result: p.Result, self: nobody, through: map[string][]model.UserID{}, measures: measures{members: map[string][]model.UserID{}}}
	a.forget()
	for id, n := range p.Nodes {
		if n.Public {
			a.publicNodes = append(a.publicNodes, model.NodeID(id))
		}
	}
	anyPublic := a.publicNodes != nil
	for id, u := range p.eachUser {
		anyPublic = anyPublic || u.Public
		for _, group := range u.Groups {
			a.members[group] = append(a.members[group], id)
		}
	}
	if len(a.Users) == 0 && !anyPublic {
		return nil
	}
	auxiliary := a.auxiliaryTypes()
	a.graph.routesOnce.Do(func() {
		a.routes = a.newRoutes()
		a.graph.routes, a.graph.secrets = a.routes, a.findSecrets()
	})
	if a.routes, a.secrets = a.graph.routes, a.graph.secrets; anyPublic {
		a.findPublicUses(p.ctx, auxiliary)
	}
	a.findSystems()
	a.findEverything(auxiliary)
	if a.routes.list != nil && !a.everything.Empty() {
		a.auxiliary = a.graph.public.Minus(a.everything)
	}
	a.findCommonplace()
	return a
}

// findCommonplace collects the auxiliary operations, and those that the platform gives to whole groups.
func (a *assessor) findCommonplace() {
	if a.routes.list == nil {
		return
	}
	a.commonplace = a.auxiliary
	for group := range a.members {
		if id, isUser := a.User(group); isUser {
			a.commonplace = a.commonplace.Union(a.userSubject(id).builtin)
		}
	}
}

func (a *assessor) auxiliaryTypes() Set[model.TypeID] {
	var ids []model.TypeID
	for id, t := range a.Types {
		if t.Auxiliary {
			ids = append(ids, a.Subtypes(model.TypeID(id))...)
		}
	}
	return SetOf(ids...)
}

// findEverything settles what makes a superuser. Whoever writes a design by hand, and
// lists each of its methods for one user, needs no warning of it; a wildcard also
// takes in what is added later.
func (a *assessor) findEverything(auxiliary Set[model.TypeID]) {
	fewestOperations := 3
	if a.importKind() == fromSheet {
		fewestOperations = 10 // a sheet lists only some permissions, and to hold a few is no sign of power
	}
	a.everything = a.graph.public
	if !auxiliary.Empty() {
		a.everything = a.everything.filter(func(op model.OperationID) bool { return !auxiliary.Has(a.Operations[op].Type) })
	}
	if len(a.Design.Imports) > 0 || a.secrets != nil || a.routes.list != nil || a.systems != nil {
		if a.everything.Len() < fewestOperations && !slices.ContainsFunc(a.Design.Roles, sweeps) {
			a.everything = OperationSet{}
		}
		return
	}
	a.sweeping = make([]bool, len(a.Nodes))
	for _, id := range a.Order {
		n := &a.Nodes[id]
		a.sweeping[id] = a.nodes[id].sweeps || slices.ContainsFunc(n.ParentIDs, func(parent model.NodeID) bool { return a.sweeping[parent] })
	}
}

func sweeps(n *model.Node) bool {
	wide := func(text string) bool { return text == "*" || strings.HasPrefix(text, "*.") }
	return slices.ContainsFunc(n.Assigned, wide) || slices.ContainsFunc(n.Conditional, func(c *model.Conditional) bool { return hasIf(c) && wide(c.Grant) })
}

// mayBeAtRisk spares the work on most users of a large design.
func (a *assessor) mayBeAtRisk(id model.UserID) bool {
	u := &a.Users[id]
	return a.sweeping == nil || u.Public || slices.ContainsFunc(u.Held, func(role model.NodeID) bool { return a.sweeping[role] })
}

func (a *assessor) findSecrets() (secrets []secret) {
	for i := range a.Fields {
		if field := &a.Fields[i]; field.Type == field.Declarer && field.Attribute.Sensitive {
			secrets = append(secrets, secret{field.Name, dataUse{mode: model.Read, fields: SetOf(model.FieldID(i))}})
		}
	}
	uses := make([]*dataUse, len(secrets))
	for i := range secrets {
		uses[i] = &secrets[i].dataUse
	}
	a.followUses(context.Background(), uses...) // they outlast the request
	return secrets
}

func (a *assessor) findPublicUses(ctx context.Context, auxiliary Set[model.TypeID]) {
	a.anySecret.mode, a.anyChange.mode = model.Read, model.Write
	for i := range a.Fields {
		if a.Fields[i].Attribute.Sensitive {
			a.anySecret.fields.push(model.FieldID(i))
		}
		if !auxiliary.Has(a.Fields[i].Type) {
			a.anyChange.fields.push(model.FieldID(i))
		}
	}
	a.followUses(ctx, &a.anySecret, &a.anyChange)
}

// followUses finds the operations of some uses, which have their fields.
func (a *assessor) followUses(ctx context.Context, uses ...*dataUse) {
	direct := make([]OperationSet, len(uses))
	for i, use := range uses {
		if !use.fields.Empty() {
			direct[i] = SetOf(a.Using(use.mode, slices.Collect(use.fields.All()))...)
		}
	}
	for i, leading := range a.graph.callers(ctx, direct) {
		uses[i].direct, uses[i].leading = direct[i], leading.Minus(a.routes.asCalls).Union(direct[i])
	}
}

// assessment is all that some rights come to.
type assessment struct {
	start     OperationSet
	moves     []move     // in the order in which they can be made
	exposures []exposure // the worst first
}

// exposure is one danger, with its evidence.
type exposure struct {
	danger danger
	move   int                 // the last that it needs, or noMove
	path   []model.OperationID // from the operation invoked to the one that uses the data
	names  []string            // of the attributes, or of the first few users
	users  int                 // how many there are
	ops    OperationSet        // all that would do in the place of the path's first
}

const noMove = -1

func (found *assessment) worst() danger {
	if len(found.exposures) == 0 {
		return harmless
	}
	return found.exposures[0].danger
}

func (a *assessor) assess(rights OperationSet, public bool) *assessment {
	return a.explore(rights, rights, public)
}

// explore assesses the rights start, of a subject that has the rights has.
func (a *assessor) explore(start, has OperationSet, public bool) *assessment {
	if !public && a.secrets == nil && a.routes.list == nil && !a.isEverything(start) {
		return &assessment{}
	}
	key := assessmentKey{start.key(), has.key(), a.self, public}
	if found := a.assessed[key]; found != nil {
		return found
	}
	found := &assessment{start: start}
	a.assessed[key] = found
	if a.isEverything(start) {
		found.exposures = []exposure{{danger: isSuperuser, move: noMove}}
		return found
	}
	if a.escalateSurely(found) {
		found.exposures = append(found.exposures, exposure{danger: becomesSuperuser, move: len(found.moves) - 1})
	}
	a.exposeSecrets(found)
	if found.worst() != becomesSuperuser {
		a.exposeUsers(found, has)
	}
	if public {
		if !slices.ContainsFunc(found.exposures, func(e exposure) bool { return e.danger >= gainsAllSecrets && e.danger <= becomesReader }) {
			a.exposeUse(found, readsSomeSecret, a.anySecret)
		}
		a.exposeUse(found, changesData, a.anyChange)
	}
	a.keepChains(found)
	return found
}

// firstTo returns the first rights, the subject's own or a move's, that hold any of some operations.
func (found *assessment) firstTo(ops OperationSet) (move int, held OperationSet) {
	held = found.start.Intersect(ops)
	for move = noMove; held.Empty() && move+1 < len(found.moves); {
		move++
		held = found.moves[move].gains.Intersect(ops)
	}
	return move, held
}

func (a *assessor) exposeSecrets(found *assessment) {
	direct, gained := exposure{danger: readsAllSecrets}, exposure{danger: gainsAllSecrets}
	for _, s := range a.secrets {
		move, held := found.firstTo(s.leading)
		if held.Empty() {
			continue
		}
		e := &direct
		if move != noMove {
			e = &gained
		}
		if e.names == nil {
			e.move, e.path = move, a.graph.shortestPath(held, s.direct)
		}
		e.names, e.ops = append(e.names, s.name), e.ops.Union(held)
	}
	if found.worst() == becomesSuperuser {
		gained.names = nil // it goes without saying
	} else if direct.names == nil && gained.names != nil && found.moves[gained.move].user != nobody {
		gained.danger = becomesReader
	}
	for _, e := range [...]exposure{direct, gained} {
		if e.names != nil {
			found.exposures = append(found.exposures, e)
		}
	}
	slices.SortStableFunc(found.exposures, func(a, b exposure) int { return int(b.danger - a.danger) })
}

func (a *assessor) exposeUsers(found *assessment, has OperationSet) {
	sure, unsure := exposure{danger: becomesUser}, exposure{danger: becomesUser}
	e, known := &sure, has.Union(a.commonplace)
	for i, m := range found.moves {
		if m.route.uncertain {
			e = &unsure // all that is sure has been gained
		}
		told := found.worst() == becomesReader && found.exposures[0].move == i
		if m.user == nobody || told || m.gains.SubsetOf(known) {
			continue
		}
		if e.users++; e.users == 1 {
			e.move = i
		}
		if len(e.names) <= shown {
			e.names = append(e.names, a.Users[m.user].Name)
		}
	}
	for _, e := range [...]exposure{sure, unsure} {
		if e.names != nil {
			found.exposures = append(found.exposures, e)
		}
	}
}

func (a *assessor) exposeUse(found *assessment, d danger, use dataUse) {
	move, held := found.firstTo(use.leading)
	if held.Empty() || move != noMove && found.worst() == becomesSuperuser {
		return
	}
	// Where escalations are calls too, those calls are not followed.
	users := a.Reach(held.Minus(a.routes.asCalls)).Operations.Union(held).Intersect(use.direct)
	var fields []model.FieldID
	for op := range users.All() {
		accesses := a.Operations[op].Reads
		if use.mode == model.Write {
			accesses = a.Operations[op].Writes
		}
		for _, access := range accesses {
			fields = append(fields, a.Touched(access)...)
		}
	}
	names := a.mostGeneralFields(SetOf(fields...).Intersect(use.fields))
	found.exposures = append(found.exposures, exposure{danger: d, move: move, path: a.graph.shortestPath(held, use.direct), names: names, ops: held})
}

// mostGeneralFields names the fields that are not inherited from another of the set.
func (a *assessor) mostGeneralFields(fields FieldSet) []string {
	return a.FieldNames(fields.filter(func(id model.FieldID) bool {
		field := &a.Fields[id]
		return !slices.ContainsFunc(a.Types[field.Type].Supers, func(super model.TypeID) bool {
			above, has := a.Field(super, field.Attribute.Name)
			return has && fields.Has(above)
		})
	}))
}
