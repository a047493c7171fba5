package model

import (
	"slices"
	"sync"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
)

// Declaration is a value that conditions may test, as subject.NAME or context.NAME.
type Declaration struct {
	Name        string `json:"name" file:"key"`
	Type        string `json:"type,omitempty" file:"short"` // string, int, bool, time or string list
	Description string `json:"description,omitempty" file:"remark"`
}

// UserAttribute gives one of the design's Subject a value for a user. Only a string list has
// more or fewer values than one.
type UserAttribute struct {
	Name   string   `json:"name" file:"key"`
	Values []string `json:"values,omitempty" file:"short,bare,ordered"`
}

// ConditionalRole is a role that a user holds under a condition, which is joined by && to
// each of the role's grants and prohibitions.
type ConditionalRole struct {
	Role string `json:"role" ref:"role" file:"required,resolved"`
	If   string `json:"if" ref:"condition" file:"required"`
}

// parsedCondition is the text of a condition, read once. What it holds depends on nothing
// else in the design, so later indexes share it.
type parsedCondition struct {
	*condition.Parsed
	refs  []cond.Ref
	bound sync.Map // the types of refs → *cond.Expr
}

// Condition returns one of the design's conditions, given by its text, as it stands for a
// request for an operation. A test on a value that the operation does not declare, or declares
// with a type that does not fit, is unknown. Operations that declare alike share one result.
func (ix *Index) Condition(text string, op OperationID) *cond.Expr {
	p := ix.conditions[text]
	if p == nil {
		return cond.Const(cond.Unknown)
	}
	types := ix.typesOf(p.refs, op)
	e, known := p.bound.Load(types)
	if !known {
		e, _ = p.Bind(condition.Scope{
			Type: func(ref cond.Ref) (cond.Type, error) { return ix.typeOn(new(checker), ref, op) },
			Role: func(string) error { return nil },
		})
		e, _ = p.bound.LoadOrStore(types, e)
	}
	return e.(*cond.Expr)
}

// ValueType returns the type that a value with a name has in a request for an operation. It
// is 0 if the value is not declared, or has a type that conditions cannot test.
func (ix *Index) ValueType(ref cond.Ref, op OperationID) cond.Type {
	name, _ := ix.declared(ref, op)
	return condition.TypeNamed(name)
}

// declared returns a value's type as the design writes it.
func (ix *Index) declared(ref cond.Ref, op OperationID) (typeName string, found bool) {
	switch ref.Source {
	case cond.Subject, cond.Context:
		if d := Find(ix.Design.declarations(ref.Source), ref.Name); d != nil {
			return d.Type, true
		}
	case cond.Resource:
		if field, has := ix.Field(ix.Operations[op].Type, ref.Name); has {
			return ix.Fields[field].Attribute.Type, true
		}
	case cond.Args:
		if param := Find(ix.Operations[op].Method.Params, ref.Name); param != nil {
			return param.Type, true
		}
	}
	return "", false
}

func (d *Design) declarations(source cond.Source) []*Declaration {
	if source == cond.Subject {
		return d.Subject
	}
	return d.Context
}

// typesOf returns a key that is equal for the operations that declare some values alike.
func (ix *Index) typesOf(refs []cond.Ref, op OperationID) string {
	types := make([]byte, len(refs))
	for i, ref := range refs {
		types[i] = byte(ix.ValueType(ref, op))
	}
	return string(types)
}

// Representatives returns a public operation for each way in which operations declare the
// values that some of the design's conditions test. What holds of those conditions for each
// of these holds for all. Other texts are passed over. The list must not be changed.
func (ix *Index) Representatives(conditions ...string) []OperationID {
	var refs []cond.Ref
	var key string
	for _, text := range conditions {
		p := ix.conditions[text]
		if p == nil {
			continue
		}
		for _, ref := range p.refs {
			if ofOperation(ref) && !slices.Contains(refs, ref) {
				refs, key = append(refs, ref), key+ref.String()+"\n"
			}
		}
	}
	if ops, known := ix.representatives.Load(key); known {
		return ops.([]OperationID)
	}
	var ops []OperationID
	seen := map[string]bool{}
	for i := range ix.Operations {
		if types := ix.typesOf(refs, OperationID(i)); !seen[types] && !ix.Operations[i].Method.Private {
			seen[types], ops = true, append(ops, OperationID(i))
		}
	}
	ix.representatives.Store(key, ops)
	return ops
}

// ofOperation reports whether it depends on the operation whether a value is declared.
func ofOperation(ref cond.Ref) bool { return ref.Source == cond.Resource || ref.Source == cond.Args }

// Effects are some of what an operation calls, reads and writes.
type Effects struct {
	Calls         []Call
	Reads, Writes []Access
}

// SplitEffects divides an operation's effects into those on its receiver, which the design
// writes as a bare name, and those on other objects, even of the same type.
func (ix *Index) SplitEffects(id OperationID) (receiver, others Effects) {
	only := func(skip target) Effects {
		e := effects{checker: new(checker), design: ix.Design, cat: ix.Catalog, op: &ix.Operations[id], skip: skip}
		e.addEffects(e.op.Declarer, e.op.Method)
		return Effects{e.calls, e.reads, e.writes}
	}
	return only(otherObjects), only(theReceiver)
}

// target tells the receiver from other objects. The zero value is neither.
type target uint8

const theReceiver, otherObjects target = 1, 2

func targetOf(ref Reference) target {
	if ref.Type == "" {
		return theReceiver
	}
	return otherObjects
}
