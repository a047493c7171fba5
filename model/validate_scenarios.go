package model

import (
	"errors"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/schema"
)

// ParseAccess splits a step's Access, as in "read dump.core". It reports whether
// the text is read, write or execute, and then a file.
func ParseAccess(text string) (mode, file string, ok bool) {
	mode, file, _ = strings.Cut(text, " ")
	return mode, file, file != "" && (mode == "read" || mode == "write" || mode == "execute")
}

// scenarioChecker checks the names in one scenario. Whether a step is allowed is
// left to the monitor.
type scenarioChecker struct {
	*checker
	ix      *Index
	objects []*Binding        // made so far
	types   map[string]string // of those objects
}

func (c *checker) checkScenarios(ix *Index) {
	indexNames[int](c, Path{"scenarios"}, ix.Design.Scenarios)
	for _, scenario := range ix.Design.Scenarios {
		s := scenarioChecker{checker: c, ix: ix, types: map[string]string{}}
		for i, step := range scenario.Steps {
			c.step()
			s.checkStep(Path{"scenarios", scenario.Name}.Item("steps", i), step)
		}
	}
}

// stepError says why a step's keys do not go together, or returns nil.
func stepError(s *Step) error {
	switch {
	case count(len(s.New) > 0, s.Link != "", s.Unlink != "", s.Call != "", s.Delete != "", s.Verify != "", s.Access != "") != 1:
		return errors.New("a step needs exactly one of new, link, unlink, call, delete, verify and access")
	case len(s.Ends) > 0 && s.Link == "" && s.Unlink == "":
		return errors.New("ends go with link or unlink")
	case (len(s.Args) > 0 || s.As != "") && s.Call == "":
		return errors.New("args and as go with call")
	case (s.By != "") != (s.Access != ""):
		return errors.New("access and by go together")
	case s.Level != "" && s.Expect != "deny":
		return errors.New(`level goes with "expect: deny"`)
	}
	return nil
}

func (s *scenarioChecker) checkStep(at Path, step *Step) {
	s.report(at, stepError(step))
	s.report(at.To("verify"), s.choiceError("verify", step.Verify, []string{"groups"}))
	for _, object := range step.New {
		s.checkNew(at.To("new", object.Name), object)
	}
	switch {
	case step.Link != "":
		s.checkGroup(at, "link", step.Link, step.Ends)
	case step.Unlink != "":
		s.checkGroup(at, "unlink", step.Unlink, step.Ends)
	case step.Call != "":
		s.checkCall(at, step)
	case step.Delete != "":
		s.report(at.To("delete"), s.objectError(step.Delete))
	case step.Access != "":
		if _, _, ok := ParseAccess(step.Access); !ok {
			s.fail(at.To("access"), `%q is not an access; write "read FILE", "write FILE" or "execute FILE"`, step.Access)
		}
	}
}

func (s *scenarioChecker) checkNew(at Path, object *Binding) {
	_, taken := s.types[object.Name]
	s.report(at, nameError(object.Name, taken))
	_, err := s.findType(s.ix.Catalog, object.Value)
	s.report(at, err)
	s.objects, s.types[object.Name] = append(s.objects, object), object.Value
}

func (s *scenarioChecker) objectError(name string) error {
	if _, made := s.types[name]; made {
		return nil
	}
	return missing(schema.Part{Kind: schema.Object, Name: name}, "no earlier step makes the object %q%s", name, s.hint(name, Names(s.objects)))
}

func (s *scenarioChecker) checkGroup(at Path, key, name string, ends []*Binding) {
	r := Find(s.ix.Design.Relationships, name)
	if r == nil {
		s.report(at.To(key), s.unknown(schema.Relationship, name, Names(s.ix.Design.Relationships)))
		return
	}
	before := len(s.problems)
	indexNames[int](s.checker, at.To("ends"), ends)
	for _, end := range ends {
		s.report(at.To("ends", end.Name), s.endError(r, end.Name))
		s.report(at.To("ends", end.Name), s.objectError(end.Value))
	}
	missing := slices.IndexFunc(r.Ends, func(end *End) bool { return Find(ends, end.Name) == nil })
	if missing >= 0 && len(s.problems) == before {
		s.fail(at.To("ends"), "a group of %q needs an object at the end %q", name, r.Ends[missing].Name)
	}
}

func (s *scenarioChecker) checkCall(at Path, step *Step) {
	ref := ParseReference(step.Call)
	if ref.Type == "" || ref.Super {
		s.fail(at.To("call"), "%q names no object; write object.method", step.Call)
		return
	}
	s.report(at.To("call"), s.objectError(ref.Type))
	t, known := s.ix.Type(s.types[ref.Type])
	if !known {
		return
	}
	id, err := s.findOperation(s.ix.Catalog, t, ref.Member)
	if s.report(at.To("call"), err); err == nil {
		s.checkArguments(at, &s.ix.Operations[id], step.Args)
	}
}

// checkArguments asks for an object wherever the parameter has an object type.
// Other arguments are constants, and may be left off the end.
func (s *scenarioChecker) checkArguments(at Path, op *Operation, args []string) {
	s.report(at.To("args"), surplusError(op, len(args)))
	for i, param := range op.Method.Params {
		if _, isObject := s.ix.Type(param.Type); !isObject {
			continue
		}
		if i < len(args) {
			s.report(at.Item("args", i), s.objectError(args[i]))
		} else {
			s.fail(at.To("args"), "%s needs an object as argument %d, for its parameter %q", op.Name, i+1, param.Name)
		}
	}
}
