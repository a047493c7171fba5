package model

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/internal/design/schema"
)

// conditionChecker checks a design's conditions, and keeps them in its index.
type conditionChecker struct {
	*checker
	ix, earlier *Index
}

// site is where a condition is evaluated: the type of `resource`, and an operation. Either is -1 where there is none.
type site struct {
	resource TypeID
	op       OperationID
}

// checkConditions needs the effects of operations, for selectors of data.
func (c *checker) checkConditions(ix, earlier *Index) {
	d, k := ix.Design, conditionChecker{c, ix, earlier}
	ix.conditions, ix.representatives = map[string]*parsedCondition{}, new(sync.Map)
	if ix.samples = new(sync.Map); earlier != nil && earlier.Catalog == ix.Catalog && earlier.samples != nil {
		ix.samples = earlier.samples
	}
	if d.OutsideUsers && d.Activation != Concurrent {
		c.fail(Path{"outside_users"}, "outside_users needs activation: concurrent, since such a user has all the roles that a request names")
	}
	c.checkDeclarations("subject", d.Subject, "id", "roles")
	c.checkDeclarations("context", d.Context)
	sameValues := earlier.declaresSameValues(ix)
	for id, n := range d.Roles {
		for i, entry := range n.Conditional {
			if !sameValues || n != earlier.Design.Roles[id] || ix.Catalog != earlier.Catalog && isOfData(entry.Selector()) {
				k.checkEntry(Path{"roles", n.Name}.Item("conditional", i), entry)
			} else if entry.If != "" {
				ix.conditions[entry.If] = earlier.conditions[entry.If]
			}
		}
	}
	for _, u := range d.Users {
		for i, entry := range u.Conditional {
			k.checkForSomeOperation(Path{"users", u.Name}.Item("conditional", i).To("if"), entry.If)
		}
	}
	for i, e := range d.Expect {
		if e.If != "" {
			k.checkForSelectors(Path{}.Item("expect", i).To("if"), e.If, false, slices.Concat(e.Can, e.Cannot)...)
		}
	}
}

func isOfData(selector string) bool {
	s, _ := ParseSelector(selector)
	return s.Mode != Invoke
}

const typesOfValues = "string, int, bool, time or string list"

func (c *checker) checkDeclarations(key string, declarations []*Declaration, reserved ...string) {
	indexNames[int](c, Path{key}, declarations)
	for _, d := range declarations {
		if slices.Contains(reserved, d.Name) {
			c.fail(Path{key, d.Name}, "%s.%s is always there, and cannot be declared", key, d.Name)
		} else if condition.TypeNamed(d.Type) == 0 {
			c.fail(Path{key, d.Name, "type"}, "the type of %s.%s is one of %s, not %q", key, d.Name, typesOfValues, d.Type)
		}
	}
}

func (k conditionChecker) checkEntry(at Path, entry *Conditional) {
	switch {
	case entry.Grant == "" && entry.Prohibit == "":
		k.fail(at.To("grant"), "a conditional entry needs a selector, under grant or prohibit")
	case entry.Grant != "" && entry.Prohibit != "":
		k.fail(at.To("prohibit"), "a conditional entry has grant or prohibit, not both; write two entries")
	case entry.When != "" && entry.If != "":
		k.fail(at.To("when"), "a conditional entry has if or when, not both: if is decided, and when is text that exports deny")
	case entry.Prohibit != "" && entry.If == "":
		k.fail(at.To("prohibit"), "prohibit needs a condition under if; without one, list the selector under prohibited")
	case entry.If != "":
		k.checkForSelectors(at.To("if"), entry.If, entry.Grant != "", entry.Selector())
	}
}

func (k conditionChecker) parse(at Path, text string) *parsedCondition {
	k.step()
	p := k.ix.conditions[text]
	if p == nil && k.earlier != nil {
		p = k.earlier.conditions[text]
	}
	if p == nil {
		parsed, err := condition.Parse(text)
		if err != nil {
			k.report(at, err)
			return nil
		}
		p = &parsedCondition{Parsed: parsed, refs: parsed.Refs()}
	}
	k.ix.conditions[text] = p
	return p
}

// errNoOperation stands for the type of resource.X or args.X where a pattern covers nothing, which is a finding.
var errNoOperation = errors.New("no operation")

// checkForSelectors checks a condition against all that some selectors name.
func (k conditionChecker) checkForSelectors(at Path, text string, grant bool, selectors ...string) {
	p := k.parse(at, text)
	if p == nil {
		return
	}
	scope := condition.Scope{}
	if grant {
		scope.Role = func(name string) error {
			if _, known := k.ix.Node(name); !known {
				return k.unknown(schema.Role, name, Names(k.ix.Design.Roles))
			}
			return nil
		}
	}
	for _, where := range k.sample(p.refs, grant, selectors) {
		scope.Type = func(ref cond.Ref) (cond.Type, error) { return k.typeAt(where, ref) }
		_, faults := p.Bind(scope)
		if i := slices.IndexFunc(faults, func(f *condition.Error) bool { return f != nil && !errors.Is(f, errNoOperation) }); i >= 0 {
			k.report(at, faults[i])
			return
		}
	}
}

func (k conditionChecker) typeAt(where site, ref cond.Ref) (cond.Type, error) {
	switch {
	case ref.Source == cond.Resource && where.resource >= 0:
		return k.ix.attributeType(k.checker, where.resource, ref.Name)
	case ofOperation(ref) && where.op < 0:
		return 0, errNoOperation
	}
	return k.ix.typeOn(k.checker, ref, where.op)
}

// sample returns the first of the sites that some selectors name for each way in which they declare
// some values, up to the first that lacks one. Conditions that test the same values share the search.
func (k conditionChecker) sample(refs []cond.Ref, grant bool, selectors []string) []site {
	refs = slices.DeleteFunc(slices.Clone(refs), func(ref cond.Ref) bool { return !ofOperation(ref) })
	if len(refs) == 0 {
		return []site{{-1, -1}}
	}
	key := fmt.Sprintf("%q %t %q", refs, grant, selectors)
	if sites, known := k.ix.samples.Load(key); known {
		return sites.([]site)
	}
	const noOperation = 0xff
	var sites []site
	seen, types := map[string]bool{}, make([]byte, len(refs))
	for resource, op := range k.ix.named(grant, selectors) {
		k.step()
		where, lacks := site{resource, op}, false
		for i, ref := range refs {
			t, err := k.typeAt(where, ref)
			if types[i] = byte(t); errors.Is(err, errNoOperation) {
				types[i] = noOperation
			} else if err != nil {
				lacks = true
			}
		}
		if !seen[string(types)] {
			seen[string(types)], sites = true, append(sites, where)
		}
		if lacks && !slices.Contains(types, noOperation) {
			break
		}
	}
	k.ix.samples.Store(key, sites)
	return sites
}

// named yields the types of `resource` and the operations that some selectors stand for. Either
// is -1 where there is none. For a selector of data, `resource` is the attribute's type.
func (ix *Index) named(grant bool, selectors []string) iter.Seq2[TypeID, OperationID] {
	return func(yield func(TypeID, OperationID) bool) {
		more, none := true, true
		emit := func(t TypeID, op OperationID) { more, none = more && yield(t, op), false }
		for _, text := range selectors {
			s, err := ParseSelector(text)
			if err != nil {
				continue // reported as a selector
			}
			coverage := ix.Cover(s)
			for _, field := range coverage.Fields {
				emit(ix.Fields[field].Type, -1)
			}
			for _, id := range coverage.Operations {
				if op := &ix.Operations[id]; s.Mode != Invoke {
					emit(ix.Fields[coverage.Fields[0]].Type, id)
				} else if !grant || !op.Method.Private {
					emit(op.Type, id)
				}
			}
		}
		if none {
			yield(-1, -1)
		}
	}
}

// checkForSomeOperation checks the condition of a user's role: each test must fit some operation.
func (k conditionChecker) checkForSomeOperation(at Path, text string) {
	p := k.parse(at, text)
	if p == nil {
		return
	}
	var faults []*condition.Error
	for i, op := range append(slices.Clip(k.ix.Representatives(text)), -1) {
		_, found := p.Bind(condition.Scope{Type: func(ref cond.Ref) (cond.Type, error) {
			if !ofOperation(ref) {
				return k.ix.typeOn(k.checker, ref, op)
			} else if op >= 0 && k.ix.ValueType(ref, op) != 0 {
				return k.ix.ValueType(ref, op), nil
			}
			return 0, undeclaredError{ref}
		}})
		if i == 0 {
			faults = found
		}
		for test, fault := range faults {
			if fault != nil && (found[test] == nil || insight(found[test]) > insight(fault)) {
				faults[test] = found[test]
			}
		}
	}
	if fault := cmp.Or(faults...); fault != nil {
		k.report(at, fault)
	}
}

// insight ranks the faults that one test has on several operations. A wrong type says the most,
// and of two values that are lacking, the later one is that of the operation which came closer.
func insight(fault *condition.Error) int {
	if _, lacks := errors.AsType[undeclaredError](fault); lacks {
		return fault.Column
	}
	return math.MaxInt
}

type undeclaredError struct{ cond.Ref }

func (e undeclaredError) Error() string {
	if e.Source == cond.Args {
		return fmt.Sprintf("no public method has a parameter %q of the type %s", e.Name, typesOfValues)
	}
	return fmt.Sprintf("no type with a public method has an attribute %q of the type %s", e.Name, typesOfValues)
}

// typeOn returns the type of a value in a request for an operation, or says why it has none.
func (ix *Index) typeOn(c *checker, ref cond.Ref, op OperationID) (cond.Type, error) {
	if ref.Source == cond.Resource {
		return ix.attributeType(c, ix.Operations[op].Type, ref.Name)
	}
	name, found := ix.declared(ref, op)
	switch {
	case found && ref.Source == cond.Args:
		return testable(name, "the parameter "+ref.Name+" of "+ix.Operations[op].Name)
	case found:
		return testable(name, ref.String())
	case ref.Source == cond.Args:
		return 0, missing(schema.Part{Kind: schema.Parameter, Owner: ix.Operations[op].Name, Name: ref.Name},
			"%s has no parameter %q%s", ix.Operations[op].Name, ref.Name, c.hint(ref.Name, Names(ix.Operations[op].Method.Params)))
	}
	kind := map[cond.Source]schema.Kind{cond.Subject: schema.SubjectAttribute, cond.Context: schema.ContextValue}[ref.Source]
	hint := cmp.Or(c.hint(ref.Name, Names(ix.Design.declarations(ref.Source))), fmt.Sprintf("; declare it with its type under %s, at the top of the design", ref.Source))
	return 0, missing(schema.Part{Kind: kind, Name: ref.Name}, "unknown %s %q%s", kind, ref.Name, hint)
}

func (ix *Index) attributeType(c *checker, t TypeID, name string) (cond.Type, error) {
	field, err := c.findField(ix.Catalog, t, name)
	if err != nil {
		return 0, err
	}
	return testable(ix.Fields[field].Attribute.Type, ix.Fields[field].Name)
}

func testable(typeName, value string) (cond.Type, error) {
	if t := condition.TypeNamed(typeName); t != 0 {
		return t, nil
	} else if typeName == "" {
		return 0, fmt.Errorf("%s has no type; give it one of %s", value, typesOfValues)
	}
	return 0, fmt.Errorf("%s has the type %s, and a condition tests only %s", value, typeName, typesOfValues)
}

// resolveUserConditions adds a user's conditional roles to those held, and reads the user's attributes.
func (c *checker) resolveUserConditions(ix *Index, u *ResolvedUser) {
	plain := len(u.Held)
	for i, entry := range u.Conditional {
		at := Path{"users", u.Name}.Item("conditional", i).To("role")
		switch id, known := ix.Node(entry.Role); {
		case !known:
			c.report(at, c.unknown(schema.Role, entry.Role, Names(ix.Design.Roles)))
		case ix.Nodes[id].Level() != KindRole:
			c.fail(at, "%q is a user %s, and users hold roles only", entry.Role, ix.Nodes[id].Kind)
		case !slices.Contains(u.Held, id):
			u.Held = append(u.Held, id)
		}
	}
	u.HeldConditionally = slices.Clip(u.Held[plain:])
	indexNames[int](c, Path{"users", u.Name, "attributes"}, u.Attributes)
	u.AttributeValues = make(map[string]any, len(u.Attributes))
	for _, a := range u.Attributes {
		// An unknown name is reported as a reference, and an unknown type at its declaration.
		if d := Find(ix.Design.Subject, a.Name); d != nil && condition.TypeNamed(d.Type) != 0 {
			value, err := condition.ReadValue(condition.TypeNamed(d.Type), a.Values)
			u.AttributeValues[a.Name] = value
			c.report(Path{"users", u.Name, "attributes", a.Name}, err)
		}
	}
}
