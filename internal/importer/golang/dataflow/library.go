package dataflow

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/gotypes"
	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
)

// libraryField returns a field of a library's struct.
func (f *frame) libraryField(holder *value, name string) *value {
	v := holder.get()
	switch {
	case v.handle != nil && v.handle.family == web:
		return f.partOfContext(name)
	case v.handle != nil && name == "Error" || v.mixed && name != "Msg":
		return nil
	}
	return f.join(nil, holder)
}

// callLibrary models a call of what is not own code.
func (c *callSite) callLibrary() []*value {
	h := handle{family: c.familyOf(c.path)}
	if known := c.receiver.get().handle; known != nil {
		h = *known
	} else if c.on != nil {
		if h.family = c.familyOfNamed(c.staticType(c.on)); h.family == noFamily {
			c.path = c.standardPath(c.staticType(c.on))
		}
	}
	writes := len(c.writes)
	if h.family.stores() || c.runsSQL() {
		c.outward++
		c.steer(c.receiver)
		c.steer(c.arguments...)
	}
	fromCallbacks := c.runCallbacks(h)
	if c.path == "sync" && c.name == "Do" {
		c.writes = c.writes[:writes] // what is set up once is no request's change
	}
	var result *value
	switch {
	case c.decodes(h):
		c.decode()
	case h.family == sqlBuilder:
		result = c.buildSQL(h)
	case c.runsSQL() || h.family.stores():
		result = c.callStorage(h)
		return []*value{c.typed(result), result} // as a cursor gives a key and a value
	case h.family == template:
		result = c.callTemplate(h)
	case h.family == web && c.path == "":
		result = c.callContext()
	case h.family == response || slices.ContainsFunc(c.arguments, isResponse):
		result = c.respond()
	case c.receiver.get().home != nil && among(c.name, "Store LoadOrStore Swap Delete LoadAndDelete"):
		c.writeInMemory(c.receiver.home, c.joinAll(c.arguments))
	default:
		result = c.passOn(fromCallbacks)
	}
	return []*value{c.typed(result)}
}

// standardPath returns the package of a type of the standard library, or "".
func (c *callSite) standardPath(t types.Type) string {
	if name := nameOf(gotypes.Pointee(t)); name != nil && name.Pkg() != nil && !c.own[name.Pkg()] && importpath.IsStandard(name.Pkg().Path()) {
		return name.Pkg().Path()
	}
	return ""
}

// typed fits a library's result to its type, where that is known.
func (c *callSite) typed(result *value) *value {
	t := c.info.TypeOf(c.syntax)
	if tuple, ok := t.(*types.Tuple); ok && tuple.Len() > 0 {
		t = tuple.At(0).Type()
	}
	if t == gotypes.Error || t == types.Typ[types.Bool] && importpath.IsStandard(c.path) {
		return nil
	} else if c.structIn(t) != nil {
		return c.narrow(result, t)
	}
	return result
}

// runCallbacks calls the functions among the arguments, with the other arguments, and returns their results.
func (c *callSite) runCallbacks(h handle) (results *value) {
	for i, callee := range c.arguments {
		if r := callee.get().records; r == nil || r.function == nil {
			continue
		}
		var with *value
		if h.family.stores() {
			with = c.withHandle(nil, h)
		} else if c.on == nil {
			with = c.plainArguments()
		}
		returned, after := c.callBack(callee, with)
		if c.changeArgument(i, after); len(returned) > 0 {
			results = c.join(results, returned[0])
		}
	}
	return results
}

// plainArguments returns the arguments together, without functions.
func (c *callSite) plainArguments() *value {
	return c.editRecords(c.elementOf(c.joinAll(c.arguments)), func(r *record) bool { return r.function == nil })
}

// printed returns the labels of the arguments, from one on, as they show in text.
func (c *callSite) printed(from int) (all *labelSet) {
	for _, v := range c.arguments[min(from, len(c.arguments)):] {
		all = c.union(all, c.visibleIn(v, "print"))
	}
	return all
}

// passOn returns what a library's result has of its inputs. Only what is known to convert or
// to copy passes them on: a hash, a signature or a remote service's reply does not hold its input.
func (c *callSite) passOn(fromCallbacks *value) *value {
	first, on := c.argumentAt(0).get(), c.receiver.get()
	switch {
	case startsAs(c.name, "Marshal MustMarshal") && len(c.arguments) > 0:
		last := c.plainArguments()
		return c.intern(value{labels: c.visibleIn(last, formatOf(c.path, c.name)), encoded: c.shallow(last)})
	case startsAs(c.name, "Fprint") && len(c.arguments) > 0:
		c.changeArgument(0, c.combine(c.arguments[0], c.intern(value{labels: c.printed(1), texts: c.formatted(1)})))
	case c.on != nil && (among(c.name, "Encode Write WriteString WriteAll") || c.path == "net/url" && among(c.name, "Set Add")) && len(c.arguments) > 0:
		written := c.plainArguments()
		c.writeTo(c.on, c.receiver, c.intern(value{labels: c.visibleIn(written, "json"), texts: first.texts, encoded: c.shallow(c.encodedIn(written))}))
	case c.path == "strings" && c.name == "Join" && len(c.arguments) == 2:
		return c.intern(value{labels: first.labels, texts: first.texts.joinedBy(c.arguments[1].get().texts)})
	case c.path == "fmt" && c.name != "Errorf":
		return c.intern(value{labels: c.printed(0), texts: c.formatted(0)})
	case among(c.path, "slices maps cmp") || strings.HasSuffix(c.path, "/lo") || strings.HasSuffix(c.path, "/slices") || strings.HasSuffix(c.path, "/maps"):
		if startsAs(c.name, "Contains Index Equal Every Some Count") {
			return nil
		} else if strings.Contains(c.name, "Map") && fromCallbacks != nil {
			return fromCallbacks
		}
		return c.plainArguments()
	case among(c.path, "strings bytes strconv time path path/filepath net/url html sort unicode/utf8") || strings.HasPrefix(c.path, "encoding/"):
		if startsAs(c.name, "Index LastIndex Count Compare Len") {
			return nil
		}
		return c.intern(value{labels: c.union(on.labels, c.printed(0)), texts: cmp.Or(on.texts, first.texts), encoded: cmp.Or(on.encoded, first.encoded), handle: first.handle})
	case c.path == "io" && startsAs(c.name, "ReadAll NopCloser"):
		return c.argumentAt(0)
	case importpath.IsStandard(c.path) || isOneWay(c.path+" "+c.name):
	case c.on != nil && c.name == "Do":
		return fromCallbacks // as of a singleflight group
	case c.path == "" && len(c.arguments) == 0 && !on.mixed:
		return c.labelled(on.labels)
	case c.path != "" && len(c.arguments) == 1 && first.records.isStruct():
		if among(c.name, "NewResponse New Clone CloneOf NewStruct NewValue ToPtr") {
			return c.arguments[0]
		}
	case c.path != "" && len(c.arguments) == 1 && !first.mixed:
		return c.intern(value{labels: first.labels, texts: first.texts})
	}
	return nil
}

func (r *record) isStruct() bool { return r != nil && r.function == nil }

func isOneWay(pathAndName string) bool {
	lower := strings.ToLower(pathAndName)
	return slices.ContainsFunc(oneWayWords, func(word string) bool { return strings.Contains(lower, word) })
}

var oneWayWords = strings.Fields("crypt hash sum sign jwt jose error status valid verify compare client")

func (c *callSite) argumentAt(i int) *value {
	if i < 0 || i >= len(c.arguments) {
		return nil
	}
	return c.arguments[i]
}

// formatted returns the text that fmt makes of the arguments, from one on.
func (c *callSite) formatted(from int) texts {
	if from >= len(c.arguments) || !strings.HasSuffix(c.name, "f") {
		return c.argumentAt(from).get().texts
	}
	return c.arguments[from].get().texts.formatted(c.arguments[from+1:])
}

func (c *callSite) encodedIn(v *value) *value {
	if c.name == "Encode" {
		return v
	}
	return v.get().encoded
}

// writeTo appends to a buffer, or to that of an encoder which is made on the spot.
func (c *callSite) writeTo(place ast.Expr, had, more *value) {
	if call, ok := place.(*ast.CallExpr); ok && len(call.Args) > 0 {
		place, had = call.Args[0], c.peek(call.Args[0])
	}
	now := c.combine(had, more).get()
	now.encoded = c.join(had.get().encoded, more.get().encoded)
	c.change(place, c.intern(now), true)
}
