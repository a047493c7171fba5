package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/text/kubename"
)

// The texts that are checked by their tags alone, grouped by what they depend on.
var (
	choices           = schema.Select[Design](func(f *schema.Field, _ schema.Kind) bool { return f.Values != nil })
	catalogReferences = schema.Select[Design](func(f *schema.Field, kind schema.Kind) bool { return !f.Resolved && inCatalog(kind) })
	otherReferences   = schema.Select[Design](func(f *schema.Field, kind schema.Kind) bool {
		return !f.Resolved && kind != "" && !inCatalog(kind) && !slices.Contains(uncheckedKinds, kind)
	})
)

// uncheckedKinds may name what the design lacks, or depend on the statements or
// steps before them and are checked with those. Conditions have a check of their own.
var uncheckedKinds = []schema.Kind{
	schema.TypeExpression, schema.Subject, schema.UserOrGroup, schema.Condition,
	schema.Variable, schema.Callee, schema.Object, schema.ObjectMethod, schema.FileAccess,
}

func inCatalog(kind schema.Kind) bool {
	return slices.Contains([]schema.Kind{schema.Type, schema.Method, schema.Attribute, schema.Selector, schema.Grant}, kind)
}

// checkValues checks every reference that resolving does not, and every value that
// is one of a few words. It skips what is known to hold from an earlier index. d is the design, or a part of it.
func (c *checker) checkValues(d *Design, ix, earlier *Index) {
	var checked, checkedWithCatalog any
	if earlier != nil {
		if checked = earlier.Design; ix.outline == earlier.outline {
			checkedWithCatalog = earlier.Design
		}
	}
	choices.EachChanged(d, checked, func(u *schema.Use) {
		if err := c.choiceError(u.Field.Key, u.Text, u.Field.Values); err != nil {
			c.report(u.Path(), err)
		}
	})
	check := func(u *schema.Use) {
		if err := c.referenceError(ix, u); err != nil {
			c.report(u.Path(), err)
		}
	}
	otherReferences.Each(d, check)
	catalogReferences.EachChanged(d, checkedWithCatalog, check)
}

// choiceError checks a value that is empty, for the default, or one of a few words.
func (c *checker) choiceError(key, value string, words []string) error {
	if value == "" || slices.Contains(words, value) {
		return nil
	}
	return fmt.Errorf("%s is one of %s, not %q%s", key, strings.Join(words, ", "), value, c.hint(value, slices.Values(words)))
}

func (c *checker) referenceError(ix *Index, u *schema.Use) (err error) {
	c.step()
	known := false
	switch u.Kind {
	case schema.Selector, schema.Grant:
		if u.Kind == schema.Selector && u.Owner()[0] == "expect" && asksCluster(ix.Catalog, u.Text) {
			return nil
		}
		return c.selectorError(ix.Catalog, u.Text, u.Kind == schema.Grant)
	case schema.Method, schema.Attribute:
		return c.memberError(ix.Catalog, u)
	case schema.End:
		return c.endError(schema.Enclosing[Relationship](u), u.Text)
	case schema.EndMethod, schema.EndAttribute:
		return c.endMemberError(ix.Catalog, u)
	case schema.File:
		return nameError(u.Text, false)
	case schema.Type:
		_, known = ix.Type(u.Text)
	case schema.Role:
		_, known = ix.Node(u.Text)
	case schema.User:
		_, known = ix.User(u.Text)
	default:
		for name := range schema.Names(ix.Design, u.Kind) {
			known = known || name == u.Text
		}
	}
	if known {
		return nil
	}
	return c.unknown(u.Kind, u.Text, schema.Names(ix.Design, u.Kind))
}

// asksCluster reports whether a selector names something that an imported cluster's
// rules decide on, even if no rule spells it out.
func asksCluster(cat *Catalog, text string) bool {
	if _, isCluster := cat.Type(kubename.AnyResource.String()); !isCluster {
		return false
	}
	s, err := ParseSelector(text)
	name, exact := s.Type.Literal()
	_, parsed := kubename.Parse(name)
	return err == nil && exact && parsed
}

// leftOutOfCluster reports whether a large cluster's design lacks a type only because nothing
// needed it, and returns the resource that the type is a part of.
func leftOutOfCluster(cat *Catalog, typeName string) (resource string, is bool) {
	if _, known := cat.Type(typeName); known {
		return "", false
	}
	t, parsed := kubename.Parse(typeName)
	whole, known := cat.Type(t.Class.String())
	return t.Class.String(), parsed && known && t.String() == typeName && cat.Types[whole].Namespaced
}

// selectorError says why a selector is refused, or returns nil. A pattern that
// covers nothing is not refused: it is a finding.
func (c *checker) selectorError(cat *Catalog, text string, grants bool) error {
	s, err := ParseSelector(text)
	if err != nil {
		if _, isType := cat.Type(text); isType {
			return fmt.Errorf("%q is a type; for all its methods write %q", text, EscapeType(text)+".*")
		}
		return fmt.Errorf("%q is not a selector: %w", text, err)
	}
	if grants && s.Mode != Invoke {
		return fmt.Errorf("%q cannot be assigned: assign methods, and use read and write to prohibit", text)
	}
	typeName, exactType := s.Type.Literal()
	member, exactMember := s.Member.Literal()
	if !exactType || !exactMember {
		return nil
	}
	if class, leftOut := leftOutOfCluster(cat, typeName); leftOut {
		typeName, s.Type = class, Pattern(EscapeType(class))
	}
	if !grants {
		return c.checkSelectorNames(cat, s)
	}
	t, err := c.findType(cat, typeName)
	if err != nil {
		return err
	}
	op, err := c.findOperation(cat, t, member)
	if err == nil && cat.Operations[op].Method.Private {
		return fmt.Errorf("%s is private, and cannot be assigned", text)
	}
	return err
}

// memberError says what is wrong with "T.m" or, within a type, with a bare member.
func (c *checker) memberError(cat *Catalog, u *schema.Use) error {
	ref := ParseReference(u.Text)
	if owner := schema.Enclosing[Type](u); owner != nil && ref.Type == "" {
		ref.Type = owner.Name
	}
	if ref.Type == "" || ref.Super {
		return fmt.Errorf("%q names no type; write Type.%s", u.Text, u.Kind)
	}
	t, err := c.findType(cat, ref.Type)
	if err != nil {
		return err
	}
	return c.hasMember(cat, t, u.Kind == schema.Method, ref.Member)
}

func (c *checker) hasMember(cat *Catalog, t TypeID, method bool, name string) (err error) {
	if method {
		_, err = c.findOperation(cat, t, name)
	} else {
		_, err = c.findField(cat, t, name)
	}
	return err
}

func (c *checker) endError(r *Relationship, name string) error {
	if Find(r.Ends, name) != nil {
		return nil
	}
	return missing(schema.Part{Kind: schema.End, Owner: r.Name, Name: name}, "relationship %q has no end %q%s", r.Name, name, c.hint(name, Names(r.Ends)))
}

// endMemberError says what is wrong with "end.method" or "end.attribute", or returns nil.
func (c *checker) endMemberError(cat *Catalog, u *schema.Use) error {
	r, ref := schema.Enclosing[Relationship](u), ParseReference(u.Text)
	if ref.Type == "" || ref.Super {
		return fmt.Errorf("%q names no end; write %s", u.Text, u.Kind)
	}
	end := Find(r.Ends, ref.Type)
	if end == nil {
		return c.endError(r, ref.Type)
	}
	t, known := cat.Type(end.Type)
	if !known {
		return nil // reported at the end itself
	}
	return c.hasMember(cat, t, u.Kind == schema.EndMethod, ref.Member)
}
