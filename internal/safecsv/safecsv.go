// Package safecsv writes CSV that a spreadsheet opens with its text intact and
// without running any of it as a formula.
package safecsv

import (
	"bufio"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"
)

const (
	// Without the mark, Excel reads the file in the machine's legacy code page.
	byteOrderMark = "\ufeff"
	// East Asian editions of Excel also start a formula on the full-width forms.
	formulaStarts = "=+-@\t\r\n＝＋－＠"
	// Some locales split cells on a semicolon or a tab.
	needQuotes = ",;\t\"\r\n"
)

var negativeNumber = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?$`)

// Writer writes rows as RFC 4180 describes them. It does not use encoding/csv,
// which drops carriage returns inside a cell when it ends rows with CRLF.
type Writer struct {
	out *bufio.Writer
	row []byte
}

// NewWriter starts a file with a byte-order mark and the header, if there is one.
// A failure to write them is reported by the next Write or Flush.
func NewWriter(w io.Writer, header ...string) *Writer {
	writer := &Writer{out: bufio.NewWriter(w)}
	_, _ = writer.out.WriteString(byteOrderMark)
	if len(header) > 0 {
		_ = writer.Write(header...)
	}
	return writer
}

// Write adds one row. Text that a spreadsheet would take for a formula gets a
// leading apostrophe, and bytes that are not UTF-8 become U+FFFD.
func (w *Writer) Write(cells ...string) error {
	w.row = w.row[:0]
	for i, cell := range cells {
		if i > 0 {
			w.row = append(w.row, ',')
		}
		cell = asText(strings.ToValidUTF8(cell, "\ufffd"))
		// Readers skip a blank line, so a row of one empty cell is quoted too.
		if strings.ContainsAny(cell, needQuotes) || cell == "" && len(cells) == 1 {
			w.row = append(w.row, '"')
			w.row = append(w.row, strings.ReplaceAll(cell, `"`, `""`)...)
			w.row = append(w.row, '"')
		} else {
			w.row = append(w.row, cell...)
		}
	}
	w.row = append(w.row, "\r\n"...)
	_, err := w.out.Write(w.row)
	return err
}

// Flush writes what is buffered, and returns the first error of any write.
func (w *Writer) Flush() error { return w.out.Flush() }

func asText(cell string) string {
	// An import that trims spaces would uncover a formula behind them.
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(cell, " "))
	if strings.ContainsRune(formulaStarts, first) && !negativeNumber.MatchString(cell) {
		return "'" + cell
	}
	return cell
}
