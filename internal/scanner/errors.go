package scanner

import (
	"fmt"
	"strconv"
	"strings"
)

// FileError is a fault in a file. Its text is meant for the user who sent the file, and quotes
// nothing from it but one short value.
type FileError struct {
	// Line counts from 1. It is 0 when no one line is at fault.
	Line int
	// Result is the number of the result in a JSON file, from 1, or 0.
	Result int
	// Cause and Remedy are clauses with no full stop.
	Cause, Remedy string
}

func (e *FileError) Error() string {
	text := e.Cause + "; " + e.Remedy
	var place []string
	if e.Line > 0 {
		place = append(place, "line "+strconv.Itoa(e.Line))
	}
	if e.Result > 0 {
		place = append(place, "result "+strconv.Itoa(e.Result))
	}
	if len(place) == 0 {
		return text
	}
	return strings.Join(place, ", ") + ": " + text
}

// Remedies that many faults share.
const (
	sendOriginal   = "upload the file as the scanner wrote it"
	sendWhole      = "upload the whole file again"
	sendSeparately = "upload each scan's own file to its own environment"
	scanAgain      = "run the scan again and upload its file"
	sendLess       = "split the scan into smaller files"
)

func faultf(remedy, cause string, args ...any) *FileError {
	return &FileError{Cause: fmt.Sprintf(cause, args...), Remedy: remedy}
}

func severalScans() *FileError {
	return faultf(sendSeparately, "the file merges several tenants or scans")
}

// locate gives a place to a FileError that has none. Other errors pass through.
func locate(err error, line, result int) error {
	fault, ok := asFault(err)
	if !ok || fault.Line > 0 {
		return err
	}
	return &FileError{Line: line, Result: result, Cause: fault.Cause, Remedy: fault.Remedy}
}

// quote is the only way that a file's content gets into an error.
func quote(value string) string { return strconv.Quote(oneLine(value, 40)) }
