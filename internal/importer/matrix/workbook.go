package matrix

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/stop"
)

// maxWorkbook limits a workbook once it is unpacked.
const maxWorkbook = 256 << 20

var errDamaged = errors.New("this workbook is damaged, or is not .xlsx")

var (
	// exponent matches a large number as a spreadsheet stores it, or shows it rounded.
	exponent = regexp.MustCompile(`^\d[.,]\d+E\+\d\d$`)
	// uncalculated matches a formula that was saved without its result, as libraries do.
	uncalculated = regexp.MustCompile(`<c r="[A-Z]+\d+"(?: s="\d+")?(?: t="n")?><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>|</f></c>`)
)

func (im *importer) readWorkbook(f source.File) (sheets []*sheet, err error) {
	defer func() {
		if cause := recover(); stop.Is(cause) {
			panic(cause)
		} else if cause != nil { // the library trusts some numbers in the file
			sheets, err = nil, errDamaged
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(f.Data), excelize.Options{UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	defer book.Close()
	book.Pkg.Range(func(name, part any) bool {
		if data, _ := part.([]byte); strings.Contains(fmt.Sprint(name), "worksheets/") && bytes.Contains(data, []byte("</f>")) && uncalculated.Match(data) {
			im.Gapf(f.At(0), "some formulas were saved without their results, and are read as empty cells; open the workbook in a spreadsheet and save it again")
		}
		return true
	})
	names, cells, struck := book.GetSheetList(), 0, struckStyles(book)
	for _, name := range names {
		s := im.newSheet(f, name)
		if len(names) == 1 {
			s.file, s.tab, s.name = f.Name, "", im.newSheet(f, "").name
		}
		visible, _ := book.GetSheetVisible(name) // the name is the workbook's own
		s.cells, s.hidden = cells, !visible
		if err := s.readWorksheet(book, name, struck); errors.Is(err, errTooManyCells) {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%w: %w", errDamaged, err)
		}
		sheets, cells = append(sheets, s), s.cells
	}
	return sheets, nil
}

// struckStyles returns the numbers of the styles that strike text through.
func struckStyles(book *excelize.File) map[int]bool {
	struck := map[int]bool{}
	for id := 0; ; id++ {
		style, err := book.GetStyle(id)
		if err != nil {
			return struck
		}
		if style.Font != nil && style.Font.Strike {
			struck[id] = true
		}
	}
}

// readWorksheet reads each cell's value. What a cell shows may be rounded, or hidden by its format.
func (s *sheet) readWorksheet(book *excelize.File, name string, struck map[int]bool) error {
	rows, err := book.Rows(name)
	if err != nil {
		return err
	}
	defer rows.Close()
	for line := 1; rows.Next(); line++ {
		hidden := rows.GetRowOpts().Hidden
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return err
		}
		for i, cell := range cells {
			if strings.Contains(cell, "E+") && exponent.MatchString(cell) {
				if number, err := strconv.ParseFloat(cell, 64); err == nil {
					cells[i] = strconv.FormatFloat(number, 'f', -1, 64)
				}
			}
		}
		before := len(s.rows)
		if s.add(line, cells); s.cells > maxCells {
			return errTooManyCells
		} else if hidden && len(s.rows) > before {
			s.hiddenRows = append(s.hiddenRows, line)
		}
	}
	if err := rows.Error(); err != nil || len(s.rows) == 0 {
		return err
	}
	if len(struck) > 0 {
		s.findStruck(book, name, struck)
	}
	return s.fillMerged(book, name)
}

func (s *sheet) findStruck(book *excelize.File, name string, struck map[int]bool) {
	for _, r := range s.rows {
		for column, cell := range r.cells {
			if cell == "" {
				continue
			}
			if style, err := book.GetCellStyle(name, columnLetter(column)+strconv.Itoa(r.line)); err == nil && struck[style] {
				s.struckRows = append(s.struckRows, r.line)
				break
			}
		}
	}
}

// fillMerged repeats a merged cell in all the cells that it covers.
func (s *sheet) fillMerged(book *excelize.File, name string) error {
	areas, err := book.GetMergeCells(name, true)
	if err != nil {
		return err
	}
	width := 0
	for _, r := range s.rows {
		width = max(width, len(r.cells))
	}
	for _, area := range areas {
		left, top, _ := excelize.CellNameToCoordinates(area.GetStartAxis()) // a bad name gives no cells
		right, bottom, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
		first, found := slices.BinarySearchFunc(s.rows, top, func(r row, line int) int { return r.line - line })
		if right = min(right, width); !found || s.rows[first].cell(left-1) == "" || right < left {
			continue
		}
		for i := first; i < len(s.rows) && s.rows[i].line <= bottom; i++ {
			if s.cells += right; s.cells > maxCells {
				return errTooManyCells
			}
			s.rows[i].cover(left-1, right, s.rows[first].cell(left-1), i > first)
		}
	}
	return nil
}

// cover puts the text of a merged cell into the columns from left up to right.
func (r *row) cover(left, right int, text string, below bool) {
	r.cells = append(r.cells, make([]string, max(0, right-len(r.cells)))...)
	r.merges = append(r.merges, make([]merge, max(0, right-len(r.merges)))...)
	for column := left; column < right; column++ {
		if r.cells[column] = text; column > left {
			r.merges[column] = fromLeft
		} else if below {
			r.merges[column] = fromAbove
		}
	}
}

// columnLetter names a column as a spreadsheet does: A for 0, AA for 26.
func columnLetter(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return columnLetter(column/26-1) + columnLetter(column%26)
}
