package opa

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/rolewright/rolewright/codegen/internal/engine"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
)

// rules is a package of Rego with the rules of some conditions. None of them has `not`, under which
// an undefined value would count as a false one: what is unknown is undefined, and proves nothing.
type rules struct {
	text        strings.Builder
	numbers     map[string]int // by [condition.Key]
	written     map[string]bool
	testedRoles map[string]bool
	readsValues bool
}

func newRules() *rules {
	return &rules{numbers: map[string]int{}, written: map[string]bool{}, testedRoles: map[string]bool{}}
}

// name returns the name of the rule that holds if a condition has a value, which is true or false.
func (r *rules) name(e *cond.Expr, value cond.Truth) string {
	key := condition.Key(e)
	if r.numbers[key] == 0 {
		r.numbers[key] = len(r.numbers) + 1
	}
	name := fmt.Sprintf("%s_%d", value, r.numbers[key])
	if !r.written[name] {
		r.written[name] = true
		fmt.Fprintf(&r.text, "\n# This is %s: %s", value, e)
		if value == cond.True {
			r.write(name, engine.WhenTrue(e))
		} else {
			r.write(name, engine.WhenFalse(e))
		}
	}
	return name
}

// write gives a rule a body for each alternative. Alternatives within a body get a rule of their own.
func (r *rules) write(name string, e *cond.Expr) {
	if e.Op == cond.OpTrue || e.Op == cond.OpFalse {
		fmt.Fprintf(&r.text, "\n%s := %s\n", name, e.Op)
		return
	}
	var parts []*cond.Expr
	partName := func(n int) string { return name + "_" + strconv.Itoa(n) }
	for _, body := range termsOf(e, cond.OpOr) {
		fmt.Fprintf(&r.text, "\n%s if {\n", name)
		for _, term := range termsOf(body, cond.OpAnd) {
			if term.Op == cond.OpOr || term.Op == cond.OpAnd {
				parts = append(parts, term)
				r.text.WriteString("\t" + partName(len(parts)) + "\n")
			} else {
				r.text.WriteString("\t" + r.test(term) + "\n")
			}
		}
		r.text.WriteString("}\n")
	}
	for i, part := range parts {
		r.write(partName(i+1), part)
	}
}

func termsOf(e *cond.Expr, op cond.Op) []*cond.Expr {
	if e.Op == op {
		return e.Terms
	}
	return []*cond.Expr{e}
}

// test writes a test, or the negation of one.
func (r *rules) test(e *cond.Expr) string {
	holds := e.Op != cond.OpNot
	if !holds {
		e = e.Terms[0]
	}
	var list string
	switch e.Op {
	case cond.OpRole: // which is never negated
		r.testedRoles[e.Role] = true
		return "authz.acts_as(" + quote(e.Role) + ")"
	case cond.OpIs:
		return fmt.Sprintf("%s == %t", r.operand(e.Left, cond.Bool), holds)
	case cond.OpHas:
		return r.has(e, holds)
	case cond.OpIn:
		list = r.operand(e.Right, cond.StringList)
	case cond.OpOneOf:
		items := make([]string, len(e.Values))
		for i, v := range e.Values {
			items[i] = r.operand(&cond.Operand{Value: v}, e.Type)
		}
		list = "[" + strings.Join(items, ", ") + "]"
	default:
		left, op, right := e.Left, e.Op, e.Right
		if left.Source == cond.Constant { // Rego would subtract a line that starts with a minus sign from the one before
			left, op, right = right, mirrored[op], left
		}
		return r.operand(left, e.Type) + " " + op.String() + " " + r.operand(right, e.Type)
	}
	if holds {
		return r.operand(e.Left, e.Type) + " in " + list
	}
	r.readsValues = true
	return "values.lacks(" + list + ", " + r.operand(e.Left, e.Type) + ")"
}

func (r *rules) has(e *cond.Expr, holds bool) string {
	value := r.operand(e.Left, e.Type)
	switch {
	case holds:
		return value + " != null"
	case e.Left.Source == cond.ResourceID:
		return "values.no_resource_id"
	case e.Left.Source.Named():
		return fmt.Sprintf("values.absent(values.%s, %s)", e.Left.Source, quote(e.Left.Name))
	}
	return value + " == null" // which it never is
}

var (
	mirrored = [...]cond.Op{cond.OpEq: cond.OpEq, cond.OpNe: cond.OpNe, cond.OpLt: cond.OpGt, cond.OpLe: cond.OpGe, cond.OpGt: cond.OpLt, cond.OpGe: cond.OpLe}
	readers  = [...]string{cond.String: "text", cond.Int: "integer", cond.Bool: "flag", cond.Time: "instant", cond.StringList: "texts"}
	unnamed  = map[cond.Source]string{cond.SubjectID: "subject_id", cond.ResourceID: "resource_id", cond.Now: "now"}
)

func (r *rules) operand(o *cond.Operand, t cond.Type) string {
	r.readsValues = r.readsValues || o.Source != cond.Constant
	switch {
	case o.Source.Named():
		return fmt.Sprintf("values.%s(values.%s, %s)", readers[t], o.Source, quote(o.Name))
	case o.Source != cond.Constant:
		return "values." + unnamed[o.Source]
	case t == cond.String:
		return quote(o.Text)
	case t == cond.Time:
		return fmt.Sprintf("[%d, %d]", o.Time.Unix(), o.Time.Nanosecond())
	}
	return o.Value.CEL(t)
}

// file returns the package under a name. OPA's strict mode refuses an import that is not used.
func (r *rules) file(v view, name string) target.File {
	head := fmt.Sprintf("# %s\n\npackage %s.%s\n", v.Marker, v.Package, name)
	if r.readsValues || len(r.testedRoles) > 0 {
		head += "\n"
	}
	if len(r.testedRoles) > 0 {
		head += "import data." + v.Package + ".authz\n"
	}
	if r.readsValues {
		head += "import data." + v.Package + ".values\n"
	}
	return target.File{Path: rulePath(v, name), Data: []byte(head + r.text.String())}
}

func rulePath(v view, name string) string { return v.Root + "/" + name + "/" + name + ".rego" }

// quote writes a string of Rego, which has JSON's escapes, and refuses a byte order mark.
func quote(text string) string {
	return engine.Quote(text, func(c rune) (escaped string) {
		for _, unit := range utf16.AppendRune(nil, c) {
			escaped += fmt.Sprintf(`\u%04x`, unit)
		}
		return escaped
	})
}
