package handlers

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/ui/formdata"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func init() {
	globalRoutes(
		get("/", mayBrowse, listDesigns),
		get("/new", mayCreate, showNewDesign),
		post("/new", mayCreate, createEmptyDesign),
		post("/new/example", mayCreate, createDesignFromExample),
		post("/new/upload", mayCreate, createDesignFromFile).upload(),
		get("/designs/{id}/download", mayExport, downloadDesign).takes(searching),
	)
	designRoutes(
		get("", mayView, showOverview),
		get("/settings", mayView, showSettings),
		post("/settings", mayEdit, saveSettings),
		get("/delete", mayDelete, confirmDesignDeletion).ofAnySize(),
		post("/delete", mayDelete, deleteWholeDesign).ofAnySize().takes(reading),
	)
}

func listDesigns(c *call) error {
	designs, err := c.designs()
	if err != nil {
		return err
	}
	return c.render(http.StatusOK, web.DesignList(c.frame(), designs))
}

func showOverview(c *call) error {
	const recent = 5
	history, err := c.store.History(c.ctx, c.id, 0, recent)
	if err != nil {
		return err
	}
	fixes, err := c.fixesOfFirst(c.rev.Findings)
	if err != nil {
		return err
	}
	hierarchy, err := smallHierarchy(c)
	if err != nil {
		return err
	}
	return c.render(http.StatusOK, web.Overview(c.frame(), c.rev, history, fixes, hierarchy))
}

func downloadDesign(c *call) error {
	listing, err := c.listing()
	if err != nil {
		return err
	}
	return c.sendSource(listing.Revision, ".yaml")
}

var (
	settingsFields   = []string{"name", "description", "id", "activation", "outside_users", "subject", "context"}
	settingsDefaults = url.Values{"activation": {string(model.Single)}}
)

func settingsDraft(c *call, values url.Values) web.Draft {
	return web.Draft{Name: "settings", Values: values, Action: c.url("/settings"), ListURL: c.url("")}
}

func showSettings(c *call) error {
	d := settingsDraft(c, encodeWithDefaults(c.rev.Design, settingsFields, settingsDefaults))
	return c.render(http.StatusOK, web.SettingsForm(c.frame(), d, c.may(mayDelete)))
}

func saveSettings(c *call) error {
	d := settingsDraft(c, c.r.PostForm)
	apply := func(design *model.Design) error {
		if problems := decodeWithDefaults(d.Values, design, settingsFields, settingsDefaults); len(problems) > 0 {
			return problems
		}
		return nil
	}
	change := designEdit{summary: "Edit the settings", apply: apply}
	if len(formdata.Renamed(d.Values, "subject"))+len(formdata.Renamed(d.Values, "context")) > 0 {
		change.rename = func(design *model.Design) error { return renameDeclarations(c, design) }
		change.finish = change.rename
	}
	outcome, status, err := c.submitDraft(&d, change)
	if err != nil {
		return err
	} else if outcome != nil && d.Preview == nil {
		return c.redirect(d.Action)
	}
	placeProblems(&d, nil)
	return c.render(status, web.SettingsForm(c.frame(), d, c.may(mayDelete)))
}

// renameDeclarations gives the new names of the settings' rows, in every condition too.
func renameDeclarations(c *call, design *model.Design) error {
	for _, list := range []string{"subject", "context"} {
		for _, names := range formdata.Renamed(c.r.PostForm, list) {
			before := design.Fork()
			if _, err := edit.Rename(c.ctx, design, model.Path{list, names[0]}, names[1], edit.Keep); err != nil {
				return err
			}
			if err := edit.CarryAcceptances(c.ctx, before, design); err != nil {
				return err
			}
		}
	}
	return nil
}

func confirmDesignDeletion(c *call) error { return askToDeleteDesign(c, http.StatusOK, nil) }

func askToDeleteDesign(c *call, status int, errors []string) error {
	listing, err := c.listing()
	if err != nil {
		return err
	}
	return c.render(status, web.DesignDeletePage(c.frame(), c.url(""), listing, errors))
}

func deleteWholeDesign(c *call) error {
	if !strings.EqualFold(strings.TrimSpace(c.value("confirm")), "delete") {
		return askToDeleteDesign(c, http.StatusUnprocessableEntity, []string{"Type the word delete. Nothing has been deleted."})
	}
	listing, err := c.listing()
	if err != nil {
		return err
	}
	if err := c.deleteDesign(); err != nil {
		return err
	}
	c.flash("Deleted the design " + web.DesignName(listing.Name) + ".")
	return c.redirect("/")
}
