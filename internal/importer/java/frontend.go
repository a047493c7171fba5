package java

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

const (
	oldestJDK = 17
	install   = `install a JDK, 17 or later ("apt install default-jdk-headless", "dnf install java-latest-openjdk-devel" or "brew install openjdk"), and put its javac on the PATH or its folder in JAVA_HOME`
)

// quickStart suits a short run of the JVM.
var quickStart = []string{"-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xms256m"}

// runFrontEnd runs the Java front end in a scratch folder, with the files' text on its
// standard input. It is never told their paths, so nothing next to them can configure it
// or be loaded by it.
func runFrontEnd(ctx context.Context, files []source.File) (*facts, error) {
	javac, java, err := findJDK()
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "rolewright-java-")
	if err != nil {
		return nil, fmt.Errorf("make a folder for the Java compiler: %w", err)
	}
	defer os.RemoveAll(scratch)
	if err := installFrontEnd(ctx, javac, scratch); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	length := func(n int) io.Reader { return bytes.NewReader(binary.BigEndian.AppendUint32(nil, uint32(n))) }
	input := []io.Reader{length(len(files))}
	for _, f := range files {
		input = append(input, length(len(f.Data)), bytes.NewReader(f.Data))
	}
	cmd := exec.CommandContext(ctx, java, slices.Concat(quickStart, []string{"-cp", frontEndJar, "Main"})...)
	cmd.Dir, cmd.Stdin = scratch, io.MultiReader(input...)
	if out, err := cmd.CombinedOutput(); err != nil {
		return nil, cmp.Or(ctx.Err(), explainFailure(string(out), err))
	}
	found := &facts{}
	text, err := os.ReadFile(filepath.Join(scratch, "facts.json"))
	if err == nil {
		err = json.Unmarshal(text, found)
	}
	if err == nil {
		text, err = os.ReadFile(filepath.Join(scratch, "syntax.bin"))
	}
	if err == nil {
		found.program, err = syntax.Decode(text)
	}
	if err != nil {
		return nil, fmt.Errorf("read what the Java compiler found: %w", err)
	}
	return found, nil
}

func explainFailure(output string, err error) error {
	switch {
	case strings.Contains(output, "OutOfMemoryError"):
		return source.Refuse(model.Position{}, "the Java compiler ran out of memory; import less at a time, or give it more with JDK_JAVA_OPTIONS=-Xmx8g")
	case strings.Contains(output, "StackOverflowError"):
		return source.Refuse(model.Position{}, "the code is nested too deeply for the Java compiler")
	}
	return fmt.Errorf("run the Java compiler: %w\n%.2000s", err, output)
}

func findJDK() (javac, java string, err error) {
	if home := os.Getenv("JAVA_HOME"); home != "" {
		javac, _ = exec.LookPath(filepath.Join(home, "bin", "javac")) // else the PATH's will do
	}
	if javac == "" {
		javac, err = exec.LookPath("javac")
	}
	if err == nil {
		javac, err = filepath.Abs(javac)
	}
	if err == nil {
		actual, _ := filepath.EvalSymlinks(javac) // the PATH's java may be of another version
		java, err = exec.LookPath(filepath.Join(filepath.Dir(cmp.Or(actual, javac)), "java"))
	}
	if err != nil {
		return "", "", source.Refuse(model.Position{}, "importing Java code needs the JDK's compiler: %s", install)
	}
	return javac, java, nil
}

var versionLine = regexp.MustCompile(`javac (?:1\.)?(\d+)`)

func checkVersion(ctx context.Context, javac string) error {
	out, _ := exec.CommandContext(ctx, javac, "-version").CombinedOutput() // one that fails names no version
	match := versionLine.FindSubmatch(out)
	if match == nil {
		return source.Refuse(model.Position{}, "the javac on this machine does not work: %s", install)
	}
	if version, _ := strconv.Atoi(string(match[1])); version < oldestJDK {
		return source.Refuse(model.Position{}, "the JDK on this machine is version %d: %s", version, install)
	}
	return nil
}
