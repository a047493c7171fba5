package handlers

import (
	"cmp"
	"io"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
)

func apiFindings(c *call) error {
	const mostFixes = 100
	fixes, err := c.parameter("fixes", 0)
	if err = cmp.Or(err, c.selectRevision("revision")); err != nil {
		return err
	}
	check, err := report.NewCheck(c.ctx, c.rev.Result, min(fixes, mostFixes), nil)
	if err != nil {
		return err
	}
	return c.sendReport("findings", c.reportFormat(), check)
}

func apiDiff(c *call) error {
	if err := c.selectRevision("to"); err != nil {
		return err
	}
	from, err := c.parameter("from", c.rev.Number-1)
	if err != nil {
		return err
	}
	older, err := c.analysisAt(from)
	if err != nil {
		return err
	}
	return c.sendDifference("changes", c.reportFormat(), older, c.rev.Result)
}

func (c *call) sendDifference(name string, format report.Format, older, newer *analysis.Result) error {
	difference, err := analysis.DiffContext(c.ctx, older, newer)
	if err != nil {
		return err
	}
	return c.sendReport(name, format, report.Diff{Difference: difference})
}

func (c *call) reportFormat() report.Format {
	return cmp.Or(report.Format(c.value("format")), report.JSON)
}

var reportTypes = map[report.Format]string{
	report.JSON: "application/json", report.Text: "text/plain; charset=utf-8", report.CSV: "text/csv; charset=utf-8",
}

// sendReport answers as the command of the same name would. CSV is a file to be saved.
func (c *call) sendReport(name string, format report.Format, r report.Report) error {
	contentType, known := reportTypes[format]
	if !known {
		return badRequest("The format must be json, text or csv.")
	}
	if format == report.CSV {
		if err := c.export(c.fileName(name + ".csv")); err != nil {
			return err
		}
	}
	return c.stream(contentType, func(w io.Writer) error { return report.Write(w, format, r) })
}
