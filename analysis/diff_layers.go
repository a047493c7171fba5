package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/enforce/monitor"
	"github.com/rolewright/rolewright/internal/layers"
	"github.com/rolewright/rolewright/model"
)

// layerComparison compares what the monitor enforces at L1 to L3. It reads the compiled
// policies, so a change counts wherever inheritance or inclusion carries it.
type layerComparison struct {
	*comparison
	programs [2]*layers.Program
}

func (c *comparison) layerChanges() []PartChange {
	older, newer := c.sides[olderSide], c.sides[newerSide]
	if older.Catalog == newer.Catalog || !older.usesLayers() && !newer.usesLayers() {
		return nil
	}
	l := layerComparison{c, [2]*layers.Program{layers.Compile(older.Index), layers.Compile(newer.Index)}}
	relationships := [2]map[string]monitor.Relationship{{}, {}}
	for side, program := range l.programs {
		for _, r := range program.Policy.Relationships {
			relationships[side][r.Name] = r
		}
	}
	return slices.Concat(partChanges("relationship", relationships, l.describeRelationship), l.methodChanges())
}

func (l layerComparison) describeRelationship(change *Change, r [2]monitor.Relationship) {
	overEnds := func(list func(side int, end monitor.End) []string) Delta {
		return l.textDelta(func(side int) (texts []string) {
			for _, end := range r[side].Ends {
				texts = append(texts, list(side, end)...)
			}
			return texts
		})
	}
	change.addDetail(permits("end", overEnds(func(side int, end monitor.End) (texts []string) {
		ix := l.sides[side].Index
		if id, known := ix.Type(end.Type); known {
			for _, subtype := range ix.Subtypes(id) {
				texts = append(texts, end.Name+": "+ix.Types[subtype].Name)
			}
		}
		return texts
	})))
	l.describeBounds(change, r)
	// Of two groups that suit a call, the monitor prefers the one that includes the other.
	change.addDetail(Detail{Kind: "includes", Delta: l.textDelta(func(side int) []string { return r[side].Includes })})
	change.addDetail(permits("flow", overEnds(func(_ int, end monitor.End) []string { return arrows(end.Name, end.Flows) })))
	change.addDetail(permits("call", overEnds(func(_ int, end monitor.End) (texts []string) {
		for _, method := range slices.Sorted(maps.Keys(end.Invokes)) {
			texts = append(texts, arrows(model.Ref(end.Name, method), layers.MemberNames(end.Invokes[method]))...)
		}
		return texts
	})))
	// A method that is listed and calls nothing still draws calls into this relationship's groups.
	change.addDetail(permits("listed", overEnds(func(side int, end monitor.End) (texts []string) {
		other := endOf(r[1-side], end.Name)
		for _, method := range slices.Sorted(maps.Keys(end.Invokes)) {
			if _, listedInBoth := other.Invokes[method]; len(end.Invokes[method]) == 0 && !listedInBoth {
				texts = append(texts, model.Ref(end.Name, method))
			}
		}
		return texts
	})))
	change.addDetail(Detail{Kind: "label", Delta: overEnds(func(_ int, end monitor.End) (texts []string) {
		for _, attribute := range slices.Sorted(maps.Keys(end.Labels)) {
			texts = append(texts, model.Ref(end.Name, attribute))
		}
		return texts
	})})
	for _, ends := range pairEnds(r) {
		l.describeLabels(change, ends)
	}
}

func arrows(from string, targets []string) (texts []string) {
	for _, to := range targets {
		texts = append(texts, from+" → "+to)
	}
	return texts
}

// endOf returns a relationship's end, or one with no name if it has no such end.
func endOf(r monitor.Relationship, name string) monitor.End {
	if end := layers.EndOf(&r, name); end != nil {
		return *end
	}
	return monitor.End{}
}

// pairEnds matches the ends of two versions of a relationship, in the order of their names.
func pairEnds(r [2]monitor.Relationship) (pairs [][2]monitor.End) {
	byName := [2]map[string]monitor.End{{}, {}}
	for side := range r {
		for _, end := range r[side].Ends {
			byName[side][end.Name] = end
		}
	}
	for _, name := range unionOfKeys(byName) {
		pairs = append(pairs, [2]monitor.End{byName[olderSide][name], byName[newerSide][name]})
	}
	return pairs
}

// describeBounds compares in how many groups an object may stand at each end that both sides have.
func (l layerComparison) describeBounds(change *Change, r [2]monitor.Relationship) {
	for _, ends := range pairEnds(r) {
		older, newer := ends[olderSide], ends[newerSide]
		if older.Name == "" || newer.Name == "" {
			continue
		}
		looser := func(a, b monitor.End) bool { return a.MinGroups < b.MinGroups || maxGroups(a) > maxGroups(b) }
		change.addDetail(Detail{
			Kind: "groups", Of: newer.Name, Widens: looser(newer, older), Narrows: looser(older, newer),
			Delta: l.textDelta(func(side int) []string {
				upper := "*"
				if ends[side].MaxGroups != monitor.Unbounded {
					upper = strconv.Itoa(ends[side].MaxGroups)
				}
				return []string{strconv.Itoa(ends[side].MinGroups) + ".." + upper}
			}),
		})
	}
}

func maxGroups(end monitor.End) int {
	if end.MaxGroups == monitor.Unbounded {
		return math.MaxInt
	}
	return end.MaxGroups
}

// unrestricted stands for the readers or writers where no label limits them.
const unrestricted = "any method"

// describeLabels compares the readers and writers of one end's attributes, and the readers of its results.
func (l layerComparison) describeLabels(change *Change, ends [2]monitor.End) {
	name := cmp.Or(ends[newerSide].Name, ends[olderSide].Name)
	add := func(kind, member string, list func(side int) []string) {
		detail := permits(kind, l.textDelta(list))
		detail.Of = model.Ref(name, member)
		detail.Widens = detail.Widens && !slices.Contains(list(olderSide), unrestricted)
		detail.Narrows = detail.Narrows && !slices.Contains(list(newerSide), unrestricted)
		change.addDetail(detail)
	}
	for _, attribute := range unionOfKeys([2]map[string]monitor.Label{ends[olderSide].Labels, ends[newerSide].Labels}) {
		members := func(side int, of func(monitor.Label) []monitor.Member) []string {
			if label, declared := ends[side].Labels[attribute]; declared {
				return layers.MemberNames(of(label))
			}
			// The label is the other side's, so it is the objects of that side's end that matter.
			return textIf(l.unlabelled(side, ends[1-side].Type, attribute), unrestricted)
		}
		add("reader", attribute, func(side int) []string {
			return members(side, func(label monitor.Label) []monitor.Member { return label.Readers })
		})
		add("writer", attribute, func(side int) []string {
			return members(side, func(label monitor.Label) []monitor.Member { return label.Writers })
		})
	}
	for _, method := range unionOfKeys([2]map[string][]monitor.Member{ends[olderSide].Results, ends[newerSide].Results}) {
		add("result-reader", method, func(side int) []string {
			if readers, declared := ends[side].Results[method]; declared {
				return layers.MemberNames(readers)
			}
			return textIf(l.methodFacts(side, model.Reference{Type: ends[1-side].Type, Member: method}).exists, unrestricted)
		})
	}
}

// unlabelled reports whether a type has an attribute that no relationship labels. Any
// method may use such an attribute, whereas one that is labelled elsewhere is closed.
func (l layerComparison) unlabelled(side int, typeName, attribute string) bool {
	ix := l.sides[side].Index
	id, known := ix.Type(typeName)
	if !known {
		return false
	}
	if _, has := ix.Field(id, attribute); !has {
		return false
	}
	for _, r := range l.programs[side].Policy.Relationships {
		for _, end := range r.Ends {
			_, labelled := end.Labels[attribute]
			if endType, _ := ix.Type(end.Type); labelled && slices.Contains(ix.Supertypes(id), endType) {
				return false
			}
		}
	}
	return true
}

// methodFacts is what the monitor and the generated code make of one operation.
type methodFacts struct {
	exists, private bool
	body            []string
	releases        bool
}

// methodChanges compares bodies, and which methods may be called from outside. Labels limit
// what a body can do, so a changed body counts as more access only if it has a release.
func (l layerComparison) methodChanges() (changes []PartChange) {
	names := [2]map[string]model.Reference{{}, {}}
	for side, program := range l.programs {
		for _, t := range program.Policy.Types {
			for _, m := range t.Methods {
				names[side][model.Ref(t.Name, m.Name)] = model.Reference{Type: t.Name, Member: m.Name}
			}
		}
	}
	for _, name := range unionOfKeys(names) {
		ref := cmp.Or(names[newerSide][name], names[olderSide][name])
		facts := [2]methodFacts{l.methodFacts(olderSide, ref), l.methodFacts(newerSide, ref)}
		change := Change{Name: name, Added: !facts[olderSide].exists, Removed: !facts[newerSide].exists}
		change.addDetail(Detail{
			Kind: "body", Delta: l.textDelta(func(side int) []string { return facts[side].body }),
			Widens: facts[newerSide].releases, Narrows: facts[olderSide].releases && !facts[newerSide].releases,
		})
		if !change.Added && !change.Removed {
			change.addDetail(permits("caller", l.textDelta(func(side int) []string { return textIf(!facts[side].private, "outside code") })))
		}
		if len(change.Details) > 0 {
			changes = append(changes, PartChange{"method", change})
		}
	}
	return changes
}

func (l layerComparison) methodFacts(side int, ref model.Reference) methodFacts {
	ix := l.sides[side].Index
	t, known := ix.Type(ref.Type)
	if !known {
		return methodFacts{}
	}
	id, has := ix.Operation(t, ref.Member)
	if !has {
		return methodFacts{}
	}
	op := &ix.Operations[id]
	facts := methodFacts{exists: true, private: op.Method.Private}
	body := l.programs[side].BodyOf(ref.Type, ref.Member)
	switch {
	case len(op.Method.Body) == 0:
	case op.Declarer != op.Type:
		facts.body = []string{"inherited from " + body.Key}
	default:
		facts.body = bodyTexts(body)
	}
	facts.releases = slices.ContainsFunc(op.Method.Body, func(s *model.Statement) bool { return s.Release != "" })
	return facts
}

// bodyTexts lists a body's numbered statements, and which of its names are parameters
// and attributes: the same statement means something else once a local becomes an attribute.
func bodyTexts(body *layers.Body) (texts []string) {
	width := len(strconv.Itoa(len(body.Statements))) // so that the texts sort in order
	for i, s := range body.Statements {
		texts = append(texts, fmt.Sprintf("%0*d. %s", width, i+1, s.Text))
		for _, v := range slices.Concat(s.From, s.Args, []layers.Variable{s.Set}) {
			if v.Kind == layers.Attribute {
				texts = append(texts, "attribute "+v.Name)
			}
		}
	}
	if params := slices.Collect(model.Names(body.Method.Params)); len(params) > 0 {
		texts = append(texts, "parameters "+strings.Join(params, ", "))
	}
	return texts
}
