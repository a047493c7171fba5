package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/analysis"
)

// failOnFlag is the value of --fail-on: the least severity that fails a check.
type failOnFlag struct{ least analysis.Severity }

var failOnChoices = []string{string(analysis.Error), string(analysis.Warning)}

func addFailOn(cmd *cobra.Command) *failOnFlag {
	f := &failOnFlag{analysis.Error}
	cmd.Flags().Var(f, "fail-on", "the least severity that exits 1, unless the finding is accepted")
	_ = cmd.RegisterFlagCompletionFunc("fail-on", cobra.FixedCompletions(failOnChoices, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return f
}

func (f *failOnFlag) String() string { return string(f.least) }
func (f *failOnFlag) Type() string   { return strings.Join(failOnChoices, "|") }

func (f *failOnFlag) Set(value string) error {
	if value = strings.ToLower(value); !slices.Contains(failOnChoices, value) {
		return errors.New("write error or warning")
	}
	f.least = analysis.Severity(value)
	return nil
}

func (f *failOnFlag) fails(finding analysis.Finding) bool {
	return finding.Fails() || finding.Severity == f.least && finding.Accepted == nil
}
