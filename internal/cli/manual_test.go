package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestTheManualListsEveryCommand(t *testing.T) {
	page, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range newRoot().Commands() {
		if !regexp.MustCompile("`" + cmd.Name() + "[ `]").Match(page) {
			t.Errorf("docs/commands.md lacks %s", cmd.Name())
		}
	}
}

func flagsOf(cmd *cobra.Command) (names []string) {
	cmd.InitDefaultHelpFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	cmd.InheritedFlags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	for _, inner := range cmd.Commands() {
		names = append(names, flagsOf(inner)...)
	}
	return names
}

var (
	// A span of code, or a line of a block that runs the program.
	codeInManual = regexp.MustCompile("`[^`\n]+`|(?m)^(?:\\$ )?rolewright [^|\n(]*")
	flagInCode   = regexp.MustCompile(`(?:^|\s)(--[a-z][\w-]*)`)
)

// A flag that follows a command's name must be that command's, and one that stands alone must be some command's.
func TestTheManualNamesOnlyFlagsThatExist(t *testing.T) {
	root, checked := newRoot(), 0
	pages, _ := filepath.Glob("../../docs/*.md")
	rules, _ := filepath.Glob("../../docs/rules/*.md")
	for _, page := range slices.Concat(pages, rules, []string{"../../README.md"}) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, code := range codeInManual.FindAllString(string(text), -1) {
			code = strings.TrimPrefix(strings.Trim(code, "`$ "), "rolewright ")
			first, _, _ := strings.Cut(code, " ")
			cmd, _, err := root.Find([]string{first})
			if err != nil || cmd == root && !strings.HasPrefix(first, "--") {
				continue // another program's
			}
			for _, found := range flagInCode.FindAllStringSubmatch(code, -1) {
				if checked++; !slices.Contains(flagsOf(cmd), found[1]) {
					t.Errorf("%s has %q, and %s has no flag %s", filepath.Base(page), code, cmd.Name(), found[1])
				}
			}
		}
	}
	if checked < 100 {
		t.Errorf("only %d flags were found in the manual", checked)
	}
}
