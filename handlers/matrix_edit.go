package handlers

import (
	"net/http"
	"slices"
	"strconv"

	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/internal/ui/matrix"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func showMatrix(c *call) error {
	f := c.frame()
	return c.render(http.StatusOK, web.MatrixPage(f, web.NewMatrixView(f, c.rev.Result, c.rev.Result)))
}

// editMatrix adds an action on the selected cells to the unsaved changes and
// shows the matrix with them made, or else saves them. Cells are numbered as in
// the form's base revision, so the form stays on that revision until it is saved.
func editMatrix(c *call) error {
	base, err := c.at(c.base)
	if err != nil {
		return err
	}
	changes, err := matrix.Parse(base.Index, c.value("pending"))
	if err != nil {
		return badRequest("%s", sentence(err.Error()))
	}
	if c.value("save") == "" {
		if err := addSelection(c, base, changes); err != nil {
			return previewMatrix(c, http.StatusUnprocessableEntity, base, changes, err)
		}
		return previewMatrix(c, http.StatusOK, base, changes, nil)
	}
	_, err = c.save(changes.Summary(base.Index), func(fork *model.Design) error {
		changes.Apply(base.Result, fork)
		return nil
	})
	status, again := refused(err)
	if err == nil {
		return c.redirect(c.r.URL.RequestURI())
	} else if !again {
		return err
	}
	return previewMatrix(c, status, base, changes, err)
}

// addSelection takes the cells that are ticked, also by their row or column.
func addSelection(c *call, base *store.Revision, changes matrix.Changes) error {
	action, cells := matrix.Action(c.value("action")), c.values("cell")
	if action == "" {
		return nil
	}
	window := web.NewMatrixView(c.frame(), base.Result, base.Result)
	for _, op := range window.Rows.Items {
		for _, node := range window.Nodes.Items {
			if slices.Contains(c.values("row"), strconv.Itoa(int(op))) || slices.Contains(c.values("column"), strconv.Itoa(int(node))) {
				cells = append(cells, matrix.Cell{Node: node, Operation: op}.String())
			}
		}
	}
	if len(cells) == 0 {
		return model.Problems{{Message: "Select some cells first, or a row or a column."}}
	}
	if err := changes.Add(base.Index, action, cells...); err != nil {
		return model.Problems{{Message: sentence(err.Error())}}
	}
	return nil
}

func previewMatrix(c *call, status int, base *store.Revision, changes matrix.Changes, refusal error) error {
	fork := base.Design.Fork()
	notes := changes.Apply(base.Result, fork)
	changed, err := base.Update(c.ctx, fork)
	if err != nil {
		return err
	}
	f := c.frame()
	v := web.NewMatrixView(f, base.Result, changed)
	if v.Effects, err = web.NewPreview(c.ctx, base.Result, changed); err != nil {
		return err
	}
	v.Pending, v.Notes, v.Errors = changes, slices.Concat(notes, changes.Unmet(changed)), problemLines(refusal)
	if base.Number < c.rev.Number {
		v.Notes = append([]string{"The design has been saved since this page was loaded. Saving adds these changes to that work, and asks first if their effect differs there."}, v.Notes...)
	}
	return c.render(status, web.MatrixPage(f, v))
}
