package scanner

import (
	"cmp"
	"strings"
)

// sarifLocation is where a result is: in a file, at a logical name such as a function's, or both.
// Either may be given by its position in one of the run's tables.
type sarifLocation struct {
	File, Base, Name           string
	FilePosition, NamePosition int
	Line, Region               string
}

func (l *sarifLocation) read(w *walker) {
	for name := range w.members() {
		switch name {
		case "physicallocation":
			for name := range w.members() {
				switch name {
				case "artifactlocation":
					l.readFile(w)
				case "region":
					l.readRegion(w)
				}
			}
		case "logicallocations":
			for i := range w.elements() {
				if i == 0 {
					l.Name, l.NamePosition = readLogicalLocation(w)
				}
			}
		}
	}
}

func (l *sarifLocation) readFile(w *walker) {
	for name := range w.members() {
		switch name {
		case "uri":
			l.File = w.text()
		case "uribaseid":
			l.Base = w.text()
		case "index":
			l.FilePosition = w.position()
		}
	}
}

// readRegion fills in the standard's defaults, so that a region is the same however it is written.
func (l *sarifLocation) readRegion(w *walker) {
	var column, endLine, endColumn, charOffset, charLength, byteOffset, byteLength string
	for name := range w.members() {
		switch name {
		case "startline":
			l.Line = w.text()
		case "startcolumn":
			column = w.text()
		case "endline":
			endLine = w.text()
		case "endcolumn":
			endColumn = w.text()
		case "charoffset":
			charOffset = w.text()
		case "charlength":
			charLength = w.text()
		case "byteoffset":
			byteOffset = w.text()
		case "bytelength":
			byteLength = w.text()
		}
	}
	if l.Line != "" {
		column, endLine = cmp.Or(column, "1"), cmp.Or(endLine, l.Line)
	}
	l.Region = strings.TrimRight(strings.Join([]string{
		l.Line, column, endLine, endColumn, charOffset, charLength, byteOffset, byteLength,
	}, ","), ",")
}

func readLogicalLocation(w *walker) (qualified string, position int) {
	var short string
	for name := range w.members() {
		switch name {
		case "fullyqualifiedname":
			qualified = w.text()
		case "name":
			short = w.text()
		case "index":
			position = w.position()
		}
	}
	return cmp.Or(qualified, short), position
}

// resolve replaces positions with what the run's tables hold there.
func (l *sarifLocation) resolve(run *sarifRun) {
	l.File = cmp.Or(l.File, at(run.files, l.FilePosition))
	l.Name = cmp.Or(l.Name, at(run.names, l.NamePosition))
}

func (l *sarifLocation) String() string {
	if l.File != "" && l.Line != "" {
		return l.File + ":" + l.Line
	}
	return cmp.Or(l.File, l.Name)
}
