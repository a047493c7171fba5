package handlers

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// An import has three steps: the form, a preview that stores nothing, and the
// save. The same handlers make a new design and update one.
func init() {
	globalRoutes(
		get("/import", mayCreate, showImport),
		post("/import", mayCreate, previewImport).upload(),
		post("/import/notes", mayCreate, downloadImportNotes).upload(),
		post("/import/save", mayCreate, saveImport).upload(),
	)
	designRoutes(
		get("/import", mayView, showImport),
		post("/import", mayEdit, previewImport).upload(),
		post("/import/notes", mayEdit, downloadImportNotes).upload(),
		post("/import/save", mayEdit, saveImport).upload(),
	)
}

// importForm returns the form for the kind that the request names or else, in a
// design, for the kind that it was first imported from.
func (c *call) importForm() (form web.ImportForm, err error) {
	name := c.value("kind")
	if name == "" && c.rev != nil && len(c.rev.Design.Imports) > 0 {
		if kind, err := importer.Find(c.rev.Design.Imports[0].Name); err == nil {
			name = kind.Name
		}
	}
	if form.Kind, err = importer.Find(cmp.Or(name, importer.Names()[0])); err != nil {
		return form, notFound("%s", sentence(err.Error()))
	}
	form.MaxUpload = maxUpload
	form.Options = source.Options{
		Escalation: c.value("escalation") != "", Conditions: c.value("conditions") != "", Namespace: strings.TrimSpace(c.value("namespace")),
	}
	if c.rev != nil {
		form.Earlier = model.Find(c.rev.Design.Imports, form.Kind.Name)
		form.Options.Guards = reimport.Meanings(c.rev.Design, form.Kind.Name)
	}
	form.Options.Choices = c.sheetChoices(form.Earlier)
	return form, nil
}

func showImport(c *call) error {
	form, err := c.importForm()
	if err != nil {
		return err
	}
	if form.Options.Conditions = true; form.Earlier != nil {
		form.Options = importer.OptionsOf(form.Earlier)
	}
	return c.render(http.StatusOK, web.ImportPage(c.frame(), form))
}

// refuseImport shows the form again if the error is the input's, as its size is.
func (c *call) refuseImport(form web.ImportForm, err error) error {
	if err = c.stoppedFor(err); tooLarge(err) {
		c.ctx = context.WithoutCancel(c.ctx) // the work may have been stopped, and the page must not be
	}
	if status, ok := refused(err); ok {
		if form.Errors = problemLines(err); form.Earlier != nil {
			form.Options.Choices = importer.Remembered(form.Earlier)
		}
		return c.render(status, web.ImportPage(c.frame(), form))
	}
	return err
}

func saveImport(c *call) error {
	form, err := c.importForm()
	if err != nil {
		return err
	}
	if c.changedReading() {
		form.ReadAgain = true
		return c.showPreview(http.StatusOK, form)
	}
	imported, err := c.storeImport(form.Kind)
	if status, ok := refused(err); ok && c.value(importField+resentData) != "" {
		form.Errors = problemLines(err)
		return c.showPreview(status, form)
	} else if err != nil {
		return c.refuseImport(form, err)
	}
	if target := c.value("ask"); target != "" {
		return c.redirect(web.Address(c.url("/who"), "target", target))
	} else if len(imported.Endpoints) > 0 {
		return c.redirect(c.url("/endpoints"))
	}
	return c.redirect(c.url(""))
}

// storeImport stores the design that a preview carried, makes it the call's, and returns it as it was imported.
func (c *call) storeImport(kind importer.Kind) (*model.Design, error) {
	text, err := c.carried("design")
	if err != nil {
		return nil, err
	}
	imported, err := store.Parse(c.ctx, "", text)
	if err != nil {
		return nil, err
	}
	entry := model.Find(imported.Imports, kind.Name)
	if entry == nil {
		return nil, errNotCarried
	}
	summary := fmt.Sprintf("Import %s (%s)", strings.Join(entry.Paths, ", "), kind.Title)
	if c.rev != nil {
		_, err = c.save(summary, func(fork *model.Design) error {
			if err := c.mergeImport(imported, new([]source.Note))(fork); err != nil {
				return err
			}
			return c.renameMinedRoles(fork)
		})
		return imported, err
	}
	design := imported.Fork()
	design.Name = cmp.Or(strings.TrimSpace(c.value("name")), design.Name)
	if err := c.renameMinedRoles(design); err != nil {
		return nil, err
	}
	revision, err := c.create(design, summary)
	if err == nil {
		c.id = revision.DesignID
		c.flash("Imported as a new design.")
	}
	return imported, err
}

// mergeImport is the edit that brings an import into a design. It appends to notes.
func (c *call) mergeImport(imported *model.Design, notes *[]source.Note) func(*model.Design) error {
	return func(fork *model.Design) error {
		merged, more, err := importer.Merge(c.ctx, fork, imported)
		if err == nil {
			*fork, *notes = *merged, append(*notes, more...)
		}
		return err
	}
}

func downloadImportNotes(c *call) error {
	text, err := c.carried("notes")
	if err != nil {
		return err
	}
	c.attach("import-notes.txt")
	return c.send(http.StatusOK, "text/plain; charset=utf-8", text)
}
