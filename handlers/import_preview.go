package handlers

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// importField is the field in which an import's files are sent.
const importField = "files"

func previewImport(c *call) error {
	form, err := c.importForm()
	if err != nil {
		return err
	}
	return c.showPreview(http.StatusOK, form)
}

// showPreview imports the request's files, and shows what came of it or asks how to read them.
func (c *call) showPreview(status int, form web.ImportForm) error {
	uploads, err := c.files(importField)
	if err != nil {
		return c.refuseImport(form, err)
	} else if len(uploads) == 0 {
		return c.refuseImport(form, model.Problems{{Message: "Choose a file."}})
	}
	files := make([]source.File, len(uploads))
	for i, upload := range uploads {
		files[i] = source.File{Name: source.Legal(upload.Name), Data: upload.Data}
	}
	cost := importCost(form.Kind, uploads)
	if err := memory.Reserve(c.ctx, cost); err != nil {
		return c.refuseImport(form, err)
	}
	result, err := form.Kind.FromUpload(c.ctx, files, importer.Request{Options: form.Options})
	if unsettled, ok := errors.AsType[*source.Unsettled](err); ok {
		form.Errors = problemLines(unsettled.Questions)
		form.Options.Choices = importer.Remembered(cmp.Or(form.Earlier, &model.Import{}))
		reading := &web.ImportReading{Reading: unsettled.Reading, Files: resendSheets(uploads)}
		return c.render(http.StatusUnprocessableEntity, web.ImportQuestionPage(c.frame(), form, reading))
	} else if err != nil {
		return c.refuseImport(form, err)
	}
	preview, err := c.tryImport(form, result, cost)
	if err != nil {
		return c.refuseImport(form, err)
	}
	if result.Reading != nil {
		preview.Reading = &web.ImportReading{Reading: result.Reading, Files: resendSheets(uploads)}
	}
	return c.render(status, web.ImportPreviewPage(c.frame(), preview))
}

// tryImport analyses an import by itself or, in a design, as brought into that. What was reserved for reading it is released.
func (c *call) tryImport(form web.ImportForm, result *source.Result, reserved memory.Cost) (*web.ImportPreview, error) {
	text, err := importer.Marshal(c.ctx, result.Design)
	if err != nil {
		return nil, err
	}
	p := &web.ImportPreview{ImportForm: form, Import: result, CarriedDesign: carry(text), Name: cmp.Or(c.value("name"), result.Design.Name)}
	const perByte = 8 // of the design, its text and the page that carries it
	memory.Replace(c.ctx, reserved, memory.Cost{Known: perByte * int64(len(text))})
	mined := result.Mined
	if c.rev == nil {
		if p.After, err = store.Analyze(c.ctx, result.Design); err != nil {
			return nil, err
		}
	} else {
		outcome, err := c.preview(c.mergeImport(result.Design, &result.Notes))
		if err != nil {
			return nil, err
		}
		p.After, p.Unchanged = outcome.After.Result, !outcome.Changed()
		if p.Effects, err = web.NewPreview(c.ctx, outcome.Before.Result, p.After); err != nil {
			return nil, err
		}
		mined = slices.DeleteFunc(slices.Clone(mined), func(name string) bool {
			_, before := outcome.Before.Node(name)
			_, after := p.After.Node(name)
			return before || !after
		})
	}
	p.Mined, p.MinedCount = web.MinedRoles(p.After, mined, c.roleNames()), len(mined)
	for _, question := range result.Questions {
		if answer, err := p.After.BriefWho(question.Target); err == nil {
			p.Answers = append(p.Answers, web.ImportAnswer{Label: question.Label, BriefAuthorization: answer})
		}
	}
	if result.Reading != nil {
		result.Notes = source.WithoutFlags(result.Notes)
	}
	var notes bytes.Buffer
	source.WriteNotes(&notes, result.Notes)
	p.CarriedNotes = carry(notes.Bytes())
	return p, nil
}

// carry packs text for a hidden field. A preview holds all that its save needs, so
// the uploaded files are kept nowhere, and any server can take the next step. What
// comes back is trusted no more than an uploaded design.
func carry(text []byte) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(text) // writing to memory cannot fail
	w.Close()
	return base64.RawURLEncoding.EncodeToString(packed.Bytes())
}

var errNotCarried = badRequest("The form does not hold the import that was previewed. Upload the files again.")

// carried returns the text that [carry] put into a field.
func (c *call) carried(field string) ([]byte, error) {
	return c.unpackCarried(c.value(field), model.MaxFileSize)
}

func (c *call) unpackCarried(packed string, limit int) ([]byte, error) {
	const expansion = 30 // with the copies that reading makes
	cost := memory.Cost{Guessed: int64(min(expansion*len(packed), 2*limit))}
	if err := memory.Reserve(c.ctx, cost); err != nil {
		return nil, err
	}
	r, err := gzip.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(packed)))
	if err != nil {
		return nil, errNotCarried
	}
	text, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if err != nil || len(text) > limit {
		return nil, errNotCarried
	}
	memory.Replace(c.ctx, cost, memory.Cost{Known: int64(len(text))})
	return text, nil
}
