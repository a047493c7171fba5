package handlers

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func init() {
	designRoutes(
		get("/yaml", mayExport, showYAML).takes(comparing),
		post("/yaml", mayEdit, saveYAML).upload(),
		post("/yaml/upload", mayEdit, replaceWithFile).upload(),
	)
}

// yamlDraft returns the editor's form, holding a design if it is small enough.
func yamlDraft(c *call, design *model.Design) (web.Draft, error) {
	d := web.Draft{Name: "yaml", Values: url.Values{}, Action: c.url("/yaml"), ListURL: c.url("")}
	if design == nil {
		return d, nil
	}
	text, err := model.MarshalContext(c.ctx, design)
	if len(text) <= web.MaxEditorBytes {
		d.Values.Set("yaml", string(text))
	}
	return d, err
}

func showYAML(c *call) error {
	d, err := yamlDraft(c, c.rev.Design)
	if err != nil {
		return err
	}
	return c.render(http.StatusOK, web.YAMLPage(c.frame(), d))
}

func saveYAML(c *call) error {
	d, _ := yamlDraft(c, nil)
	text := strings.ReplaceAll(c.value("yaml"), "\r\n", "\n")
	d.Values.Set("yaml", text)
	outcome, status, err := c.submitDraft(&d, designEdit{summary: "Edit the YAML", apply: func(fork *model.Design) error {
		design, err := store.Parse(c.ctx, "", []byte(text))
		if err == nil {
			*fork = *design.Fork()
		}
		return err
	}})
	if err != nil {
		return err
	} else if outcome != nil && d.Preview == nil {
		return c.redirect(d.Action)
	}
	return c.render(status, web.YAMLPage(c.frame(), d))
}

// replaceWithFile saves or previews an uploaded design. A preview puts the file
// into the editor, from where it can be saved.
func replaceWithFile(c *call) error {
	design, name, fault := c.uploadedDesign()
	var tried web.Draft
	outcome, status, err := c.submitDraft(&tried, designEdit{summary: "Upload " + name, apply: func(fork *model.Design) error {
		if fault == nil {
			*fork = *design.Fork()
		}
		return fault
	}})
	switch {
	case err != nil:
		return err
	case outcome != nil && tried.Preview == nil:
		return c.redirect(c.url(""))
	case outcome == nil:
		design = c.rev.Design
	}
	d, err := yamlDraft(c, design)
	if err != nil {
		return err
	}
	d.Preview, d.Errors = tried.Preview, map[string][]string{"file": problemLines(tried.Problems)}
	return c.render(status, web.YAMLPage(c.frame(), d))
}
