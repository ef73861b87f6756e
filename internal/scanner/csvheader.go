package scanner

import (
	"bufio"
	"bytes"
	"slices"
	"strings"
)

// maxTitleLines is how many lines of text may stand above a header. Empty rows do not count.
const maxTitleLines = 20

// header holds the folded names of a table's columns.
type header []string

// count says how many of the names the header has.
func (h header) count(names ...string) (n int) {
	for _, name := range names {
		if slices.Contains(h, name) {
			n++
		}
	}
	return n
}

func (h header) hasAll(names ...string) bool { return h.count(names...) == len(names) }

func (h header) first(name string) column { return column(slices.Index(h, name)) }

// format says whose header this could be. It asks for less than the parser does, so that a file
// which lost a column fails with the column's name.
func (h header) format() (Format, bool) {
	switch {
	case h.hasAll("controlid") && h.count("requirement", "result", "criticality") >= 2:
		return ScubaGearCSV, true
	case h.count("checkid", "checktitle", "findinguid", "findinguniqueid", "statusextended") >= 3:
		return ProwlerCSV, true
	case h.hasAll(plainRequired...):
		return PlainCSV, true
	}
	return "", false
}

// findTable consumes the input up to the first line that is a known header under some delimiter.
// The header decides the delimiter, so nothing is guessed from the data.
func findTable(in *input) (*table, bool) {
	head := in.head()
	if bytes.HasPrefix(head, []byte("%PDF-")) {
		return nil, false
	}
	delimiters := ",;\t|"
	for start, titles := 0, 0; start < len(head) && titles <= maxTitleLines; {
		line := head[start:]
		if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
			line = line[:end]
		}
		if bytes.IndexByte(line, 0) >= 0 {
			break // an archive, which may hold a CSV file as it is
		}
		if t, ok := tableAt(in, start, line, delimiters); ok {
			return t, true
		}
		if sep, ok := strings.CutPrefix(strings.ToLower(strings.TrimPrefix(string(line), `"`)), "sep="); ok && sep != "" {
			delimiters += sep[:1]
		}
		if len(bytes.Trim(line, delimiters+` "`)) > 0 {
			titles++
		}
		start += len(line) + 1
	}
	return nil, false
}

func tableAt(in *input, start int, line []byte, delimiters string) (*table, bool) {
	if len(line) == 0 || line[0] == '|' { // a table in Markdown is a document, not an export
		return nil, false
	}
	for _, delimiter := range []byte(delimiters) {
		split := rowReader{text: bufio.NewReaderSize(bytes.NewReader(line), len(line)), delimiter: delimiter}
		names, _ := split.read(nil) // A line that cannot be split has no names.
		for i, name := range names {
			names[i] = fold(name)
		}
		if format, ok := header(names).format(); ok {
			above := bytes.ReplaceAll(in.head()[:start], []byte("\r\n"), []byte("\n"))
			t := &table{format: format, header: names}
			t.reader = rowReader{text: in.text, delimiter: delimiter}
			t.reader.line = bytes.Count(above, []byte("\n")) + bytes.Count(above, []byte("\r"))
			t.line = t.reader.line + 1
			_, _ = in.text.Discard(start + len(line)) // These bytes are in the buffer.
			return t, true
		}
	}
	return nil, false
}
