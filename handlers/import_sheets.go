package handlers

import (
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// maxCarriedFiles limits the packed files that a page holds, so that they fit in a
// request together with their design.
const maxCarriedFiles = maxUpload / 2

// sheetChoices returns how to read sheets: as the design's last import did, if the form
// says so, then as the page before did, and then as was just changed on that page.
func (c *call) sheetChoices(earlier *model.Import) (choices source.Choices) {
	if earlier != nil && c.flag("as-before") {
		choices = importer.Remembered(earlier)
	}
	for _, flag := range slices.Concat(c.values("chosen"), c.values("choice")) {
		if choice, ok := source.ParseChoice(flag); ok {
			choices = choices.With(choice)
		}
	}
	return choices
}

// changedReading reports whether the form asks for another reading than its page showed.
func (c *call) changedReading() bool {
	return slices.ContainsFunc(c.values("choice"), func(flag string) bool { return flag != "" })
}

// resendSheets returns the fields that let sheets be read again in another way, or nil if they are too large.
func resendSheets(sheets []uploaded) url.Values {
	fields, size := resend(importField, sheets), 0
	for _, packed := range fields[importField+resentData] {
		size += len(packed)
	}
	if size > maxCarriedFiles {
		return nil
	}
	return fields
}

// roleNames returns the names that a person typed for mined roles, by the names that they had.
func (c *call) roleNames() map[string]string {
	typed, names := c.values("role-name"), map[string]string{}
	for i, role := range c.values("role") {
		if i < len(typed) && strings.TrimSpace(typed[i]) != "" {
			names[role] = strings.TrimSpace(typed[i])
		}
	}
	return names
}

// renameMinedRoles renames roles just as their own forms would.
func (c *call) renameMinedRoles(design *model.Design) error {
	names := c.roleNames()
	for _, role := range c.values("role") {
		if names[role] == "" || model.Find(design.Roles, role) == nil {
			continue
		}
		_, err := edit.Rename(c.ctx, design, model.Path{"roles", role}, names[role], edit.Keep)
		if problems, refused := errors.AsType[model.Problems](err); refused {
			return model.Problems{{Message: "The role " + role + " cannot have that name: " + problems[0].Message + "."}}
		} else if err != nil {
			return err
		}
	}
	return nil
}
