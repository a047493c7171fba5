package auditor

import (
	"archive/zip"
	"cmp"
	"compress/flate"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// textFormat is the number format "@". It keeps a cell text even once it is edited.
const textFormat = 49

// workbook writes every cell as a string, so that no name is ever a formula.
type workbook struct {
	*excelize.File
	text, heading int // styles
	long          *longTexts
}

func (d *document) writeXLSX(w io.Writer) error {
	book := workbook{File: excelize.NewFile(), long: new(longTexts)}
	defer book.Close()
	cover, err := d.cover()
	if err != nil {
		return err
	}
	if book.text, err = book.NewStyle(&excelize.Style{NumFmt: textFormat}); err != nil {
		return err
	}
	if book.heading, err = book.NewStyle(&excelize.Style{NumFmt: textFormat, Font: &excelize.Font{Bold: true}}); err != nil {
		return err
	}
	about := table{"About", []column{{"Design", 32}, {d.title(), 110}}, func(_ *document, row func(cells ...string)) {
		for _, note := range append(cover, legend...) {
			row(note.Label, note.Text)
		}
	}}
	err = errors.Join(book.SetSheetName("Sheet1", about.name), book.fill(d, about, false))
	for s, t := range riskTables {
		if d.has(Findings) && err == nil && len(d.findingsIn(section(s))) > 0 {
			err = book.fill(d, t, true)
		}
	}
	for _, part := range Parts {
		if d.has(part) && err == nil {
			err = book.fill(d, tables[part], true)
		}
	}
	if err = cmp.Or(err, d.err); len(book.long.texts) > 0 && err == nil {
		err = book.fill(d, book.long.table(), false)
	}
	if err != nil {
		return err
	}
	// excelize would make the whole archive in memory first, and go on when its reader has left.
	book.SetZipWriter(func(io.Writer) excelize.ZipWriter { return newArchive(w) })
	return book.Write(io.Discard)
}

func newArchive(w io.Writer) *zip.Writer {
	const level = 2 // twice as quick as the default, for a little more size
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, level) })
	return archive
}

// sheetRows is how many rows a sheet takes below its header. Excel holds little more.
const sheetRows = 1_000_000

// fill writes a table to a sheet of its name and, past the rows of one, to "Name 2" and so on.
func (b workbook) fill(d *document, t table, filtered bool) error {
	var header []string
	var current *sheet
	var err error
	sheets := 0
	t.write(d, func(texts ...string) {
		if header == nil {
			header = texts
			return
		}
		if err == nil && (current == nil || current.rows > cmp.Or(d.options.sheetRows, sheetRows)) {
			sheets++
			if err = current.finish(filtered); err == nil {
				current, err = b.newSheet(t, sheets, header)
			}
		}
		if err == nil {
			err = current.add(texts, b.text)
		}
	})
	if err == nil && current == nil {
		current, err = b.newSheet(t, 1, header)
	}
	return cmp.Or(err, current.finish(filtered))
}

// sheet is one that is being written.
type sheet struct {
	*excelize.StreamWriter
	long          *longTexts
	rows, columns int
}

func (b workbook) newSheet(t table, number int, header []string) (*sheet, error) {
	name := t.name
	if number > 1 {
		name += " " + strconv.Itoa(number)
	}
	if _, err := b.NewSheet(name); err != nil {
		return nil, err
	}
	// A new sheet says that it has one cell, and a reader that streams would stop there.
	if err := b.SetSheetDimension(name, ""); err != nil {
		return nil, err
	}
	stream, err := b.NewStreamWriter(name)
	if err != nil {
		return nil, err
	}
	err = stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	for i, c := range t.columns {
		err = errors.Join(err, stream.SetColWidth(i+1, i+1, c.width))
	}
	s := &sheet{StreamWriter: stream, long: b.long, columns: len(t.columns)}
	return s, errors.Join(err, s.add(header, b.heading))
}

func (s *sheet) add(texts []string, style int) error {
	cells := make([]any, len(texts))
	for i, text := range texts {
		cells[i] = excelize.Cell{StyleID: style, Value: s.long.fit(text)}
	}
	s.rows++
	return s.SetRow(cellName(1, s.rows), cells)
}

// finish ends a sheet, which may be nil.
func (s *sheet) finish(filtered bool) (err error) {
	if s == nil {
		return nil
	}
	if filtered && s.rows > 1 {
		err = s.AddTable(&excelize.Table{Range: "A1:" + cellName(s.columns, s.rows), Name: strings.ReplaceAll(s.Sheet, " ", ""), StyleName: "TableStyleLight1"})
	}
	return errors.Join(err, s.Flush())
}

func cellName(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column, row) // past the last row it is empty, which SetRow refuses
	return name
}
