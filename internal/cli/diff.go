package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/text/visible"
)

func init() { register(diffCommand) }

func diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Show who gains and loses which operations and data",
		Long: `Show who gains and loses which operations and data between two designs, and all else
that an export would enforce differently: roles held, prohibitions, activation, tools,
files, flows and labels. It exits 1 if anything differs.

With --endpoints-only it compares only each endpoint's callers and data, so that a
refactoring makes no difference.`,
		Example: `  rolewright diff old.yaml new.yaml
  git show main:design.yaml | rolewright diff - design.yaml --no-new-access
  rolewright diff old.yaml new.yaml --no-new-access --endpoints-only`,
		Args: arguments("OLD", "NEW"),
	}
	format := addFormat(cmd)
	onlyGains := cmd.Flags().Bool("no-new-access", false, "exit 1 only if the new design permits something that the old does not")
	endpointsOnly := cmd.Flags().Bool("endpoints-only", false, "compare only who may call each endpoint, and what data it touches")
	brief := cmd.Flags().Bool("brief", false, "list five names of each kind in the text, and count the rest")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if args[0] == "-" && args[1] == "-" {
			return errors.New("only one of the two designs can be standard input")
		} else if *brief && format.Format != report.Text {
			return errors.New("--brief shortens only the text; JSON and CSV always have every name")
		}
		older, oldErr := loadAccess(cmd, args[0])
		newer, newErr := loadAccess(cmd, args[1])
		if err := errors.Join(oldErr, newErr); err != nil {
			return err
		}
		compare, hasEndpoints := analysis.Diff, len(older.Design.Endpoints)+len(newer.Design.Endpoints) > 0
		if *endpointsOnly && !hasEndpoints {
			return errors.New("neither design has endpoints, so --endpoints-only would compare nothing; import the code again, or leave out the flag")
		} else if *endpointsOnly {
			compare = analysis.DiffEndpoints
		}
		status := startProgress(cmd, "Comparing")
		difference := compare(older, newer)
		status.stop()
		diff := report.Diff{Difference: difference, OfEndpoints: hasEndpoints, EndpointsOnly: *endpointsOnly, Brief: *brief}
		if err := format.write(cmd, diff); err != nil {
			return err
		}
		if *onlyGains && difference.Gains() {
			fmt.Fprintln(cmd.ErrOrStderr(), visible.Text(diff.NewAccess()))
		}
		return failIf(difference.Gains() || !*onlyGains && !difference.Empty())
	}
	return cmd
}
