package handlers

import (
	"net/http"
	"path"
	"strings"

	"github.com/rolewright/rolewright/examples"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func showNewDesign(c *call) error {
	return c.render(http.StatusOK, web.NewDesignPage(c.frame(), web.NewDesign{}))
}

func createEmptyDesign(c *call) error {
	name := strings.TrimSpace(c.value("name"))
	var err error = model.Problems{{Message: "Give the design a name."}}
	if name != "" {
		err = c.createAndOpen(model.New(name), "Create the design")
	}
	if status, ok := refused(err); ok {
		return c.render(status, web.NewDesignPage(c.frame(), web.NewDesign{Name: name, NameErrors: problemLines(err)}))
	}
	return err
}

func createDesignFromExample(c *call) error {
	design, err := examples.Load(c.value("example"))
	if err != nil {
		return badRequest("%s", sentence(err.Error()))
	}
	return c.createAndOpen(design, "Start from the example "+c.value("example"))
}

func createDesignFromFile(c *call) error {
	design, name, err := c.uploadedDesign()
	if err == nil {
		if design.Name == "" {
			design.Name = strings.TrimSuffix(name, path.Ext(name))
		}
		err = c.createAndOpen(design, "Upload "+name)
	}
	if status, ok := refused(err); ok {
		return c.render(status, web.NewDesignPage(c.frame(), web.NewDesign{FileErrors: problemLines(err)}))
	}
	return err
}

// uploadedDesign reads the design in the field "file", and returns it with the file's name.
func (c *call) uploadedDesign() (*model.Design, string, error) {
	name, data, err := c.file("file")
	if err != nil {
		return nil, "", err
	} else if name == "" {
		return nil, "", model.Problems{{Message: "Choose a file."}}
	}
	design, err := store.Parse(c.ctx, name, data)
	return design, name, err
}

func (c *call) createAndOpen(design *model.Design, summary string) error {
	revision, err := c.create(design, summary)
	if err != nil {
		return err
	}
	return c.redirect(designURL(revision.DesignID, ""))
}

// problemLines words each problem of an error that [refused] accepts.
func problemLines(err error) (lines []string) {
	for _, p := range problemsOf(err) {
		lines = append(lines, p.String())
	}
	return lines
}
