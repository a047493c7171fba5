package web

import (
	"strconv"

	"github.com/a-h/templ"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/ui/matrix"
	"github.com/rolewright/rolewright/model"
)

// The size of the window onto the matrix.
const (
	MatrixRows    = 50
	MatrixColumns = 24
)

// MatrixView is a window onto the matrix, with any unsaved changes made in it.
type MatrixView struct {
	Saved, Shown *analysis.Result // the same, if nothing is pending
	Rows         Paged[model.OperationID]
	Nodes        Paged[model.NodeID]
	Pending      matrix.Changes
	Effects      *Preview // of the pending changes
	Notes        []string
	Errors       []string
}

// NewMatrixView returns the window that the page's address asks for.
func NewMatrixView(f Frame, saved, shown *analysis.Result) MatrixView {
	ops, nodes := matrix.Select(saved, matrix.Filter{Operations: f.Query("q"), Nodes: f.Query("role"), Show: matrix.State(f.Query("show"))})
	return MatrixView{Saved: saved, Shown: shown, Rows: Paginate(f, ops, MatrixRows), Nodes: PaginateBy(f, "page-roles", nodes, MatrixColumns)}
}

// matrixMark is how a state is shown. Its class is short because every cell has one.
type matrixMark struct {
	state       matrix.State
	class, text string
}

const matrixInheritedProhibition = "pi"

var matrixMarks = []matrixMark{
	{matrix.Assigned, "a", "Assigned"},
	{matrix.Inherited, "i", "Inherited"},
	{matrix.Conditional, "c", "Allowed for some requests"},
	{matrix.Reached, "r", "Only reached"},
	{matrix.Blocked, "b", "Blocked through a call"},
	{matrix.Prohibited, "p", "Prohibited"},
	{"", matrixInheritedProhibition, "Prohibited by an ancestor"},
	{matrix.None, "n", "No access"},
}

func matrixClass(column *matrix.Column, op model.OperationID) string {
	if column.InheritsProhibition(op) {
		return matrixInheritedProhibition
	}
	for _, mark := range matrixMarks {
		if mark.state == column.State(op) {
			return mark.class
		}
	}
	return ""
}

// matrixCell is what the template needs of a cell.
type matrixCell struct {
	class, value, labels string
	changed              bool
	condition            string // in words, if the operation is allowed for some requests only
}

func (v MatrixView) cell(node model.NodeID, op model.OperationID) matrixCell {
	class := matrixClass(matrix.ColumnOf(v.Shown, node), op)
	var condition string
	if sometimes, _ := v.Shown.SometimesOf(node); sometimes.Has(op) {
		e, _ := v.Shown.AllowedIf(analysis.Role(v.Shown.Nodes[node].Name), op) // the node is from this design
		condition = "Allowed if " + v.Shown.Sentence(e, op)
	}
	return matrixCell{
		condition: condition,
		class:     class,
		value:     matrix.Cell{Node: node, Operation: op}.String(),
		labels:    matrixID("c", node) + " " + matrixID("o", op) + " m" + class,
		changed:   v.Saved != v.Shown && class != matrixClass(matrix.ColumnOf(v.Saved, node), op),
	}
}

// hint gives a cell its condition as a tooltip, which is also its description for a screen reader.
func (c matrixCell) hint() templ.Attributes {
	if c.condition == "" {
		return nil
	}
	return templ.Attributes{"title": c.condition}
}

func matrixID[ID ~int32](prefix string, id ID) string { return prefix + strconv.Itoa(int(id)) }

// groups parts the window's rows by type.
func (v MatrixView) groups() (groups [][]model.OperationID) {
	for i, op := range v.Rows.Items {
		if i == 0 || v.Shown.Operations[op].Type != v.Shown.Operations[v.Rows.Items[i-1]].Type {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], op)
	}
	return groups
}

var matrixShowOptions = []Option{
	{Value: "", Label: "All cells"},
	{Value: string(matrix.Any), Label: "Anything but empty"},
	{Value: string(matrix.Allowed), Label: "Allowed"},
	{Value: string(matrix.Assigned), Label: "Assigned"},
	{Value: string(matrix.Inherited), Label: "Inherited"},
	{Value: string(matrix.Conditional), Label: "Allowed for some requests"},
	{Value: string(matrix.Reached), Label: "Only reached"},
	{Value: string(matrix.Blocked), Label: "Blocked through a call"},
	{Value: string(matrix.Prohibited), Label: "Prohibited"},
}

// matrixURL is this window's address, which a post keeps.
func matrixURL(f Frame, pairs ...string) string {
	return f.With(append([]string{"page", f.Query("page")}, pairs...)...)
}
