package verify

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// lineReader streams the lines of an export, skipping blank ones.
type lineReader struct {
	scanner *bufio.Scanner
	// number is that of the line last read, from 1.
	number int64
}

func newLineReader(r io.Reader) *lineReader {
	scanner := bufio.NewScanner(decoded(r))
	scanner.Buffer(make([]byte, 64<<10), maxLineSize)
	return &lineReader{scanner: scanner}
}

// next returns nil at the end. A line is valid until the next call.
func (l *lineReader) next() ([]byte, error) {
	// After a failed read the scanner still yields half a line, which must not pass for damage.
	for l.scanner.Scan() && l.scanner.Err() == nil {
		l.number++
		if line := bytes.Trim(l.scanner.Bytes(), " \t\r\ufeff"); len(line) > 0 {
			return line, nil
		}
	}
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return nil, refuse(ErrMalformed, "line %d is longer than the limit of %d bytes", l.number+1, maxLineSize)
	}
	return nil, l.scanner.Err()
}
