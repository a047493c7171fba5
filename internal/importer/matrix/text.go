package matrix

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/textfile"
)

// readText reads a file of separated values, or of words.
func (im *importer) readText(f source.File) (*sheet, error) {
	text, err := im.decode(f)
	if err != nil {
		return nil, err
	}
	if start := bytes.ToLower(bytes.TrimSpace(text[:min(len(text), 200)])); markup.Match(start) {
		return nil, errors.New("this is HTML, XML or JSON, whatever its name says; save it from a spreadsheet as .xlsx or as CSV")
	}
	s := im.newSheet(f, "")
	separator := separatorOf(string(text))
	if separator == ' ' {
		return s, s.readWords(string(text))
	}
	err = s.readCSV(text, separator)
	if _, misquoted := errors.AsType[*csv.ParseError](err); misquoted {
		s = im.newSheet(f, "")
		s.strayQuotes = true
		err = s.readCSV(text, separator)
	}
	return s, err
}

// decode returns a file as UTF-8. Only a file that is not Unicode has a code page,
// so that one choice serves for files of both sorts.
func (im *importer) decode(f source.File) ([]byte, error) {
	name, chosen := im.choices.value(source.FlagEncoding)
	if !textfile.IsLegacy(f.Data) {
		return textfile.Decode(f.Data)
	}
	if !chosen {
		name = textfile.Guess(f.Data).Name
	}
	im.offerEncoding(name, chosen)
	text, err := textfile.DecodeAs(f.Data, name)
	if at := bytes.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }); at >= 0 && !chosen {
		const separators = ",;|\t\n\""
		example := text[bytes.LastIndexAny(text[:at], separators)+1:]
		if end := bytes.IndexAny(example, separators); end >= 0 {
			example = example[:end]
		}
		im.Notef(f.At(textfile.ErrorAt(text, at, "").Line), "this file is not UTF-8, and is read as %s, which gives %.60q; if that is wrong, name its encoding with --encoding", name, example)
	}
	return text, err
}

func (s *sheet) readCSV(text []byte, separator rune) error {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, s.strayQuotes, separator != '\t'
	for s.cells <= maxCells {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		line, _ := reader.FieldPos(0)
		if line == 1 && separatorLine.Match(text) || isRule(cells) {
			continue
		}
		for i, cell := range cells {
			if cell = strings.TrimSpace(cell); len(cell) > 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
				cells[i] = cell[2 : len(cell)-1] // how exports keep Excel from dropping zeros
			} else if len(cell) > 4 && strings.HasPrefix(cell, "**") && strings.HasSuffix(cell, "**") {
				cells[i] = cell[2 : len(cell)-2]
			}
		}
		s.add(line, cells)
	}
	return errTooManyCells
}

// isRule reports whether a row is a line of dashes, as in Markdown and in lists from SAP and SQL
// shells, or a Markdown fence.
func isRule(cells []string) bool {
	if len(cells) == 1 && strings.HasPrefix(cells[0], "```") {
		return true
	}
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, "-=+: ") != "" }) &&
		slices.ContainsFunc(cells, func(cell string) bool { return len(cell) > 1 })
}

func (s *sheet) readWords(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		if number++; !strings.HasPrefix(line, "#") && !isRule(strings.Fields(line)) {
			s.add(number, strings.Fields(line))
		}
		if s.cells > maxCells {
			return errTooManyCells
		}
	}
	return nil
}

var (
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=([,;|\t])"?\n`) // Excel's
	quotedText    = regexp.MustCompile(`"[^"\n]*"`)
	quotedLines   = regexp.MustCompile(`(^|[,;|\t\n])"(?:[^"]|"")*"`)
	markup        = regexp.MustCompile(`^(<(\?xml|!doctype|html|table)|\[?\s*\{\s*")`)
)

// separatorOf returns the separator that most of the first lines have, or a space.
func separatorOf(text string) rune {
	const sampled = 200
	if stated := separatorLine.FindStringSubmatch(text); stated != nil {
		return rune(stated[1][0])
	}
	var lines []string
	for line := range strings.Lines(quotedLines.ReplaceAllString(text[:min(len(text), sampled<<10)], "${1}q")) {
		if line = strings.Trim(line, " \n"); line != "" && line[0] != '#' {
			lines = append(lines, quotedText.ReplaceAllString(line, "q"))
		}
		if len(lines) == sampled {
			break
		}
	}
	best, most := ' ', 0
	for _, separator := range "\t;|, " {
		without := func(line string) bool { return !strings.ContainsRune(line, separator) }
		n := len(slices.DeleteFunc(slices.Clone(lines), without))
		// Spaces stand in names and titles too, so they must win clearly.
		if separator != ' ' && n > most || separator == ' ' && n > 2*most+3 {
			best, most = separator, n
		}
	}
	return best
}
