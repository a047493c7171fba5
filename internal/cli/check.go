package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/drift"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/report/sarif"
	"github.com/rolewright/rolewright/model"
)

func init() { register(checkCommand) }

// defaultFixLimit bounds the findings whose fixes are tried, since each try analyses all that the fix affects.
const defaultFixLimit = 100

const formatSARIF = "sarif"

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check DESIGN",
		Short: "List a design's findings, with their evidence and fixes",
		Long: `List a design's findings, with their evidence and fixes. It exits 1 if an error is
not accepted, and with --fail-on warning if a warning is not. All risks are warnings.

With --against it also exits 1 if the code has a public method, a call, a field
access or a grant that the design lacks, and says which roles gain what through it.`,
		Example: `  rolewright check design.yaml
  rolewright check cluster.yaml --fail-on warning
  rolewright example tour | rolewright check - --format json
  rolewright check design.yaml --against go:. --format sarif > rolewright.sarif`,
		Args: arguments("DESIGN"),
	}
	format := addFormat(cmd, formatSARIF)
	against := cmd.Flags().StringArray("against", nil, "compare with the code at `go:PATH` or java:PATH; may be repeated")
	fixes := cmd.Flags().Uint("fixes", defaultFixLimit, "try fixes for this many findings, errors first")
	all := cmd.Flags().Bool("all", false, "list every note in the text, not just five of each rule")
	failOn := addFailOn(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := loadDesign(cmd, args[0])
		if err != nil {
			return err
		}
		drifted, err := findDrift(cmd, r, *against)
		if err != nil {
			return err
		}
		status := startProgress(cmd, "Trying fixes")
		check, err := report.NewCheck(cmd.Context(), r, int(min(*fixes, uint(len(r.Findings)))), func(done, total int) {
			status.set(fmt.Sprintf("Trying fixes: %d of %d findings", done, total))
		})
		if status.stop(); err != nil {
			return fmt.Errorf("stopped while trying fixes, which --fixes 0 leaves out: %w", err)
		}
		check.AllNotes = *all
		if err := writeCheck(cmd, format, check, drifted); err != nil {
			return err
		}
		return failIf(slices.ContainsFunc(r.Findings, failOn.fails) || drifted != nil && drifted.Fails())
	}
	return cmd
}

func writeCheck(cmd *cobra.Command, format *formatFlag, check *report.Check, drifted *drift.Report) error {
	switch {
	case format.Format == formatSARIF:
		root, _ := os.Getwd() // without it, absolute paths stay so
		return sarif.Log{Check: check, Drift: drifted, Version: Version(), Root: root}.Write(cmd.OutOrStdout())
	case drifted != nil:
		return format.write(cmd, report.DriftCheck{Check: check, Drift: drifted})
	}
	return format.write(cmd, check)
}

// findDrift imports the code that --against names. With none, it returns nil.
func findDrift(cmd *cobra.Command, design *analysis.Result, against []string) (*drift.Report, error) {
	var kinds []importer.Kind
	paths := map[string][]string{}
	for _, value := range against {
		name, path, _ := strings.Cut(value, ":")
		kind, err := importer.Find(name)
		if err != nil || !kind.IsCode() || path == "" {
			return nil, usageError(cmd, fmt.Errorf("--against takes go:PATH or java:PATH, not %q", value))
		}
		if !slices.ContainsFunc(kinds, func(k importer.Kind) bool { return k.Name == kind.Name }) {
			kinds = append(kinds, kind)
		}
		paths[kind.Name] = append(paths[kind.Name], path)
	}
	if len(kinds) == 0 {
		return nil, nil
	}
	var imports []*model.Design
	for _, kind := range kinds {
		status := startProgress(cmd, "Reading the code")
		result, err := kind.FromPaths(cmd.Context(), paths[kind.Name], cmd.InOrStdin(), importer.Request{
			Options: kind.OptionsFor(design.Design), Progress: status.set,
		})
		if status.stop(); err != nil {
			return nil, err
		}
		for _, note := range result.Notes {
			fmt.Fprintln(cmd.ErrOrStderr(), note)
		}
		imports = append(imports, result.Design)
	}
	return drift.Find(cmd.Context(), design, imports...)
}
