package matrix

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// maxCells limits the cells of one file.
const maxCells = 20_000_000

var errTooManyCells = fmt.Errorf("the file has more than the limit of %d cells", maxCells)

// sheet is the rows of a worksheet or a text file that are not empty.
type sheet struct {
	file  string // as positions name it, with the tab
	tab   string // its name in a workbook of several
	name  string // as choices name it: the tab, or else the file without its folder
	rows  []row
	cells int
	// beforeRow does not return if the import has been given up.
	beforeRow func()

	hidden      bool
	hiddenRows  []int
	struckRows  []int // with a cell that is struck through
	strayQuotes bool  // so a cell of several lines may be a quote left open
}

func (im *importer) newSheet(f source.File, tab string) *sheet {
	if tab == "" {
		return &sheet{file: f.Name, name: path.Base(f.Name), beforeRow: im.StopIfEnded}
	}
	return &sheet{file: f.Name + "[" + tab + "]", tab: tab, name: tab, beforeRow: im.StopIfEnded}
}

// row has its cells trimmed, and no empty ones at its end.
type row struct {
	line   int
	cells  []string
	merges []merge // by column; nil if no cell repeats a merged one
}

// merge says where a cell has its text from.
type merge uint8

const (
	ownText merge = iota
	fromAbove
	fromLeft
)

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) merged(column int) merge {
	if column >= len(r.merges) {
		return ownText
	}
	return r.merges[column]
}

// own is the cell, unless it only continues the cell on its left.
func (r row) own(column int) string {
	if r.merged(column) == fromLeft {
		return ""
	}
	return r.cell(column)
}

// filled counts the cells that have text, and a merged one once.
func (r row) filled() (n int) {
	for column := range r.cells {
		if r.own(column) != "" {
			n++
		}
	}
	return n
}

// first returns the first column that has text.
func (r row) first() int {
	return slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })
}

func (s *sheet) at(line int) model.Position { return model.Position{File: s.file, Line: line} }

func (s *sheet) add(line int, cells []string) {
	s.beforeRow()
	s.cells += len(cells) + 1
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(norm.NFC.String(cell), func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) > 0 {
		s.rows = append(s.rows, row{line: line, cells: cells})
	}
}

// fold takes out the differences that a reader overlooks: letter case, and the width of letters.
func fold(text string) string { return strings.ToLower(norm.NFKC.String(text)) }

// oneLine joins the lines of a wrapped cell.
func oneLine(text string) string {
	if !strings.ContainsAny(text, "\r\n") {
		return text
	}
	return strings.Join(strings.Fields(text), " ")
}

func (im *importer) readSheets(f source.File) ([]*sheet, error) {
	switch {
	case bytes.HasPrefix(f.Data, []byte("PK\x03\x04")) && bytes.Contains(f.Data[:min(len(f.Data), 200)], []byte("opendocument")):
		return nil, errors.New("this is an OpenDocument file; save it as .xlsx or as CSV")
	case bytes.HasPrefix(f.Data, []byte("PK\x03\x04")):
		return im.readWorkbook(f)
	case bytes.HasPrefix(f.Data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old Excel file, or one with a password; save it as .xlsx without a password, or as CSV")
	}
	s, err := im.readText(f)
	return []*sheet{s}, err
}
