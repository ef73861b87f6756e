package scanner

import (
	"errors"
	"io"
	"iter"
	"slices"
	"strings"
)

// table reads the rows under a header. Like a walker, it keeps its first error and then stops.
type table struct {
	format Format
	header header
	reader rowReader
	err    error
	// line is where the latest row starts.
	line int
	// width is how many cells a row needs to reach every required column.
	width int
}

// fromCSV makes a format's parser from a function that reads its table.
func fromCSV(format Format, read func(*table, *output) error) func(*input, *output) error {
	return func(in *input, out *output) error {
		t, ok := findTable(in)
		if !ok || t.format != format {
			_, err := in.text.Peek(headSize)
			if fault, ok := asFault(err); ok {
				return fault
			}
			return faultf(sendOriginal, "the file has no %s header in its first %d lines", format, maxTitleLines+1)
		}
		missing := read(t, out)
		if t.err != nil {
			return t.err
		}
		return missing
	}
}

// check keeps err if it is the first, and places it at the latest row.
func (t *table) check(err error) {
	if t.err == nil {
		t.err = locate(err, t.line, 0)
	}
}

// column is the index of a column, or -1 if the table lacks it.
type column int

// in returns the column's cell of a row. Spreadsheets leave out empty cells at the end.
func (c column) in(row []string) string {
	if c < 0 || int(c) >= len(row) {
		return ""
	}
	return row[c]
}

// optional finds the first of the names that the header has.
func (t *table) optional(names ...string) column {
	for _, name := range names {
		if i := slices.Index(t.header, fold(name)); i >= 0 {
			if slices.Contains(t.header[i+1:], t.header[i]) {
				t.check(faultf("keep only the right one", "the header has the column %s twice", name))
			}
			return column(i)
		}
	}
	return -1
}

func (t *table) required(names ...string) column {
	c := t.optional(names...)
	if c < 0 {
		t.check(faultf(sendOriginal, "the header has no %s column", names[0]))
	}
	t.width = max(t.width, int(c)+1)
	return c
}

// rows ranges over the rows that are not empty. A row is valid until the next one.
func (t *table) rows() iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		var row []string
		for t.err == nil {
			var err error
			t.line = t.reader.line + 1
			if row, err = t.reader.read(row[:0]); errors.Is(err, io.EOF) {
				return
			}
			if t.check(err); filled(row) == 0 {
				continue
			}
			if t.check(t.checkShape(row)); t.err == nil && !yield(row) {
				return
			}
		}
	}
}

func (t *table) checkShape(row []string) error {
	switch want := filled(t.header); {
	case t.isHeader(row):
		return faultf(sendSeparately, "the header comes again, as if several files were joined")
	case filled(row) > len(t.header):
		return faultf("put quotes around a cell that holds the delimiter", "the row has %d cells and the header %d", filled(row), len(t.header))
	case len(row) < want && !t.reader.ended:
		return faultf("complete the row, or "+sendWhole, "the file is cut short: its last row has %d of %d cells", len(row), want)
	case len(row) < t.width:
		return faultf("complete or remove the row", "the row has only %d of %d cells", len(row), want)
	}
	return nil
}

func (t *table) isHeader(row []string) bool {
	for i, name := range t.header {
		if name != "" {
			// A joined file brings its own byte-order mark, which keeps the first cell's quotes.
			return i < len(row) && fold(strings.Trim(row[i], `"`)) == name &&
				i+1 < min(len(row), len(t.header)) && fold(row[i+1]) == t.header[i+1]
		}
	}
	return false
}

// filled counts the cells up to the last one that is not empty.
func filled(row []string) int {
	n := len(row)
	for n > 0 && row[n-1] == "" {
		n--
	}
	return n
}
