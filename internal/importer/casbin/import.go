// Package casbin imports a Casbin model with its policy.
//
// The matcher is read as alternatives, each a list of conditions on the fields of
// a request. The values of each field are divided into cells: the names that the
// policy spells out, its patterns, and the rest. A rule then holds for a set of
// cells in each field, and these become types and methods.
//
// What else the matcher asks, such as tests of attributes, is read under each rule as a
// condition of its grant.
//
// What cannot be read is a gap, and never widens access: a rule that allows is left
// out or made conditional, and one that denies is applied more widely.
package casbin

import (
	"context"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// Extensions are those of the files in which people keep a model or a policy.
var Extensions = []string{".conf", ".csv", ".yaml", ".yml", ".json", ".jsonl", ".sql", ".txt", ".default"}

// policy is the state of one import.
type policy struct {
	*source.Result
	*conf
	argo  argoCD
	rules []row
	links map[string][]row // by the key of their role definition
	rows  map[string]bool  // that were read, since Casbin keeps one of equal rows
	// firstFault is the first row that could not be read.
	firstFault error

	fields [dimensions]*field
	graphs map[string]map[*cell]*graph // by key, then by domain
	grants []grant
	// overridden is the denies of which the default role leaves nothing. What they name still gets a type.
	overridden []grant
	subjects   []occurrence // in the order of their first appearance
	// subjectPatterns is the patterns that the matcher tries on subjects, by expression.
	subjectPatterns map[string]*subjectPattern
	unreadable      map[patternUse]bool

	attributes  *attributeSet
	essential   map[string][]alternative // by which alternatives a rule fits
	plainGraphs map[string]*graph        // by key, for tests
}

// occurrence is a name with the place where it stands.
type occurrence struct {
	name string
	at   model.Position
}

// Import reads one model and any number of policy files, in any order.
func Import(ctx context.Context, in source.Input) (_ *source.Result, err error) {
	defer stop.Catch(&err)
	p := &policy{Result: source.NewResult("Casbin"), links: map[string][]row{}, rows: map[string]bool{},
		subjectPatterns: map[string]*subjectPattern{}, unreadable: map[patternUse]bool{},
		attributes: newAttributeSet(), essential: map[string][]alternative{}, plainGraphs: map[string]*graph{}}
	p.StopWith(ctx)
	p.Conditions = in.Conditions
	steps := []func() error{func() error { return p.read(in.Files) }, p.divide, p.evaluate, p.write}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
		if err := p.Err(); err != nil {
			return nil, err
		}
	}
	return p.Result, nil
}

func (p *policy) read(files []source.File) (err error) {
	found := p.find(files)
	if err := p.Err(); err != nil {
		return err
	}
	if len(found.models) == 0 && (p.argo.found || looksLikeArgoCD(found.records)) {
		p.argo.found = true
		p.Notef(model.Position{}, "no model was given, and this is a policy of Argo CD, so it is read with Argo CD's model")
		found.models = append(found.models, argoModel())
	}
	switch {
	case len(found.models) == 0:
		return source.Refuse(model.Position{}, "the model is missing: give the file with [request_definition] together with the policy")
	case len(found.models) > 1:
		return source.Refuse(found.models[1].at(0), "this is a second model, beside %s; import one at a time", found.models[0].at(0).File)
	}
	if p.conf, err = readConf(p.Result, found.models[0]); err != nil {
		return err
	}
	for _, r := range found.records {
		p.readRecord(r)
	}
	p.addArgoBuiltIns()
	return p.settleRules(found.policies)
}

// settleRules makes the rules those that Casbin would try.
func (p *policy) settleRules(policies int) error {
	switch {
	case !p.matcher.usesPolicy():
		if len(p.rules) > 0 {
			p.Notef(p.rules[0].at, "the matcher does not look at the policy, so its rules have no effect")
		}
		p.rules, p.effectColumn = []row{{at: p.matcher.at}}, -1
	case len(p.rules) > 0:
	case p.firstFault != nil:
		return p.firstFault
	case policies == 0:
		return source.Refuse(p.matcher.at, "the policy is missing: give its file together with the model")
	default:
		return source.Refuse(model.Position{}, `the policy has no p rules; a rule is a line that starts with "p,", or a row of a table with the columns ptype, v0 and v1`)
	}
	for _, key := range p.roleKeys {
		if len(p.links[key]) > 0 && !p.matcher.calls(key) && !p.matcher.callsUnmapped(key) {
			p.Notef(p.links[key][0].at, "the matcher never calls %s, so these rows have no effect", key)
		}
	}
	return nil
}

func (p *policy) write() error {
	fallback := p.resolveDefaultRole()
	types, err := p.writeTypes()
	if err != nil {
		return err
	}
	p.declareAttributes()
	subjects := p.writeSubjects(types)
	subjects.giveDefaultRole(fallback)
	subjects.markAnonymous()
	p.writeConstraints(subjects)
	p.markArgoCD(types)
	subjects.markPathSuperusers()
	types.dropCarvedOut(p.Design.Roles)
	p.dropEmptySources()
	types.dropAssignedConditionals(p.Design.Roles)
	p.Count("roles", len(p.Design.Roles))
	p.Count("users", len(p.Design.Users))
	return nil
}
