package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/schema"
)

// bodyChecker checks one method's body. The targets of its calls are checked
// with the method's other effects.
type bodyChecker struct {
	*checker
	ix     *Index
	owner  TypeID
	method *Method
	locals []string // set so far
}

func (c *checker) checkBodies(ix *Index) {
	for id, t := range ix.Design.Types {
		for _, m := range t.Methods {
			if len(m.Body) == 0 {
				continue
			}
			b := bodyChecker{checker: c, ix: ix, owner: TypeID(id), method: m}
			for i, s := range m.Body {
				c.step()
				at := Path{"types", t.Name, "methods", m.Name}.Item("body", i)
				b.report(at, statementError(s, i == len(m.Body)-1))
				b.checkNames(at, s)
				b.report(at.To("args"), b.argumentsError(s))
			}
		}
	}
}

// statementError says why a statement has none of the three forms, or returns nil.
func statementError(s *Statement, last bool) error {
	acts := s.Set != "" || s.Call != ""
	switch {
	case !acts && s.Return == nil:
		return errors.New("a statement needs set, call or return")
	case acts && s.Return != nil:
		return errors.New("return is a statement of its own")
	case !acts && !last:
		return errors.New("return ends the body, so the statements after it would never run")
	case s.Set == "" && len(s.From) > 0:
		return errors.New("from goes with set")
	case s.Set == "" && s.Release != "":
		return errors.New("release goes with set")
	case s.Call == "" && len(s.Args) > 0:
		return errors.New("args go with call")
	case s.Release != "" && strings.TrimSpace(s.Release) == "":
		return errors.New("a release needs its reason")
	case ParseReference(s.Call).Super:
		return errors.New(`"super" stands in calls, not in a body`)
	}
	return nil
}

// checkNames refuses a local that is read before it is set: it is most likely a
// misspelt attribute, whose label would then go unchecked.
func (b *bodyChecker) checkNames(at Path, s *Statement) {
	for i, name := range s.From {
		b.report(at.Item("from", i), b.variableError(name))
	}
	for i, name := range s.Return {
		b.report(at.Item("return", i), b.variableError(name))
	}
	for i, name := range s.Args {
		if len(b.endTypes(name)) == 0 {
			b.report(at.Item("args", i), b.variableError(name))
		}
	}
	if s.Set == "" {
		return
	}
	b.report(at.To("set"), nameError(s.Set, false))
	if param := Find(b.method.Params, s.Set); param != nil {
		if _, isObject := b.ix.Type(param.Type); isObject {
			b.fail(at.To("set"), "the parameter %q is an object, and cannot be set", s.Set)
		}
	}
	b.locals = append(b.locals, s.Set)
}

func (b *bodyChecker) variableError(name string) error {
	if _, isAttribute := b.ix.Field(b.owner, name); isAttribute || Find(b.method.Params, name) != nil || slices.Contains(b.locals, name) {
		return nil
	}
	known := slices.Concat(slices.Collect(Names(b.method.Params)), b.ix.Types[b.owner].attributes.names, b.locals)
	attribute := schema.Part{Kind: schema.Attribute, Owner: b.ix.Types[b.owner].Name, Name: name}
	return missing(attribute, "%q is not a parameter, an attribute, or a local that has been set%s", name, b.hint(name, slices.Values(known)))
}

func (b *bodyChecker) endTypes(name string) []string {
	if Find(b.method.Params, name) != nil {
		return nil
	}
	return b.objectTypes(name)
}

func (b *bodyChecker) objectTypes(name string) []string {
	e := effects{design: b.ix.Design, cat: b.ix.Catalog}
	return e.typesOfObject(b.owner, b.method, name)
}

// argumentsError refuses more arguments than the callee has parameters. With
// fewer, the other parameters get constants.
func (b *bodyChecker) argumentsError(s *Statement) (err error) {
	if s.Call == "" || len(s.Args) == 0 {
		return nil
	}
	ref := ParseReference(s.Call)
	types := []string{b.ix.Types[b.owner].Name}
	if ref.Type != "" {
		types = b.objectTypes(ref.Type)
	}
	for _, name := range types {
		t, known := b.ix.Type(name)
		if op, declared := b.ix.Operation(t, ref.Member); known && declared {
			if err = surplusError(&b.ix.Operations[op], len(s.Args)); err == nil {
				break
			}
		}
	}
	return err
}

func surplusError(op *Operation, arguments int) error {
	if params := len(op.Method.Params); arguments > params {
		return fmt.Errorf("too many arguments for %s: it takes %d, not %d", op.Name, params, arguments)
	}
	return nil
}
