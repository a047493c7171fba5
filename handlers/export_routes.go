package handlers

import (
	"bytes"
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/ui/regen"
	"github.com/rolewright/rolewright/web"
)

func init() {
	designRoutes(
		get("/export", mayView, showExport).takes(generating),
		get("/export/zip", mayExport, downloadExport).takes(generating),
		get("/export/mechanisms", mayView, compareMechanisms).takes(generating),
		get("/export/architectures", mayView, compareArchitectures),
	)
}

// exportTarget returns the target in the address, or else the first.
func exportTarget(c *call) (codegen.Target, error) {
	targets := codegen.Targets()
	name := cmp.Or(c.value("target"), targets[0].Name)
	if i := slices.IndexFunc(targets, func(t codegen.Target) bool { return t.Name == name }); i >= 0 {
		return targets[i], nil
	}
	return codegen.Target{}, notFound("There is no target %q.", name)
}

func exportOptions(c *call, target codegen.Target) (o codegen.Options, err error) {
	o = codegen.Options{
		Target: target.Name, Mechanism: c.value("mechanism"), Architecture: c.value("architecture"),
		Persist: c.flag("persist"), GuardOnly: c.flag("guard-only"), Force: c.flag("force"),
		Package: strings.TrimSpace(c.value("package")),
	}
	if text := strings.TrimSpace(c.value("serial")); text != "" {
		if o.Serial, err = strconv.ParseUint(text, 10, 64); err != nil || o.Serial == 0 {
			return o, &codegen.Refusal{Option: "serial", Reason: "the serial must be a whole number, from 1"}
		}
	}
	return o, nil
}

func showExport(c *call) error {
	target, err := exportTarget(c)
	if err != nil {
		return err
	}
	view := web.ExportView{Target: target, Barred: !c.may(mayExport)}
	if view.Options, err = exportOptions(c, target); err == nil && !view.Barred {
		err = c.preparePreview(target)
	}
	if err == nil && !view.Barred {
		view.Files, view.Notes, err = codegen.Preview(c.ctx, c.rev.Result, view.Options, c.value("file"))
	}
	// Looking does no harm, so errors in the design only change the download.
	if failing, ok := errors.AsType[codegen.UnacceptedErrors](err); ok {
		view.Errors, view.Options.Force = len(failing), true
		view.Files, view.Notes, err = codegen.Preview(c.ctx, c.rev.Result, view.Options, c.value("file"))
	}
	if !errors.As(err, &view.Refusal) && err != nil {
		return err
	}
	return c.render(http.StatusOK, web.ExportPage(c.frame(), view))
}

// preparePreview waits for the memory to preview an export. One that can never
// fit is a refusal, so that the page still offers the other targets.
func (c *call) preparePreview(target codegen.Target) error {
	err := memory.Reserve(c.ctx, memory.Cost{Known: exportCost(target, c.rev).Known})
	if tooLarge(err) {
		return &codegen.Refusal{Reason: err.Error()}
	}
	return err
}

func downloadExport(c *call) error {
	target, err := exportTarget(c)
	if err != nil {
		return err
	}
	if c.rev, err = c.at(c.number("revision", c.rev.Number)); err != nil {
		return err
	}
	if err := memory.Reserve(c.ctx, exportCost(target, c.rev)); err != nil {
		return err
	}
	var files []codegen.File
	options, err := exportOptions(c, target)
	if err == nil {
		files, err = codegen.ExportContext(c.ctx, c.rev.Result, options)
	}
	if codegen.Refused(err) {
		return failWith(http.StatusUnprocessableEntity, "Nothing was exported: %v.", err)
	} else if err != nil {
		return err
	}
	name := fileStem(c.rev.Design.Name) + "-" + target.Name
	var archive bytes.Buffer
	if err := codegen.Zip(&archive, name, files); err != nil {
		return err
	}
	return c.download(name+".zip", "application/zip", archive.Bytes())
}

func compareMechanisms(c *call) error {
	language, err := exportTarget(c)
	if err != nil {
		return err
	}
	if !language.Language {
		language = codegen.Targets()[0]
	}
	if err := memory.Reserve(c.ctx, memory.Cost{Known: exportCost(language, c.rev).Known}); err != nil {
		return err
	}
	table, err := regen.Measure(c.ctx, c.rev.Result, language.Name)
	if err != nil && !errors.Is(err, regen.ErrTooLarge) {
		return err
	}
	return c.render(http.StatusOK, web.ExportMechanisms(c.frame(), language, table))
}

func compareArchitectures(c *call) error {
	return c.render(http.StatusOK, web.ExportArchitectures(c.frame()))
}
