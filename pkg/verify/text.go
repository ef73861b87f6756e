package verify

import (
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const downloadAgain = "download it again straight to a file, as with curl -o"

// decoded undoes what a byte-order mark declares. It guesses no encoding, since signatures cover exact bytes.
func decoded(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}

// readText reads a whole text file of at most limit bytes.
func readText(r io.Reader, what string, limit int64) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(decoded(r), limit+1))
	switch {
	case err != nil:
		return nil, err
	case int64(len(text)) > limit:
		return nil, refuse(ErrMalformed, "%s is larger than the limit of %d bytes", what, limit)
	}
	text = bytes.Trim(text, " \t\r\n\ufeff")
	return text, checkText(text, what)
}

// checkText names the usual reasons why a file is not the text that was expected.
func checkText(text []byte, what string) error {
	switch {
	case len(text) == 0:
		return refuse(ErrMalformed, "%s is empty", what)
	case bytes.HasPrefix(text, []byte(zipMagic)):
		return refuse(ErrMalformed, "%s is a ZIP file, not text", what)
	case !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0:
		return refuse(ErrMalformed, "%s is in neither UTF-8 nor UTF-16 with a byte-order mark; %s", what, downloadAgain)
	}
	return nil
}

// trimmedLines splits text at any style of line ending, and drops the spaces around each line.
func trimmedLines(text []byte) [][]byte {
	separator := []byte("\n")
	if !bytes.Contains(text, separator) {
		separator = []byte("\r")
	}
	lines := bytes.Split(text, separator)
	for i, line := range lines {
		// Joining two files leaves the second one's byte-order mark at the start of a line.
		lines[i] = bytes.Trim(line, " \t\r\ufeff")
	}
	return lines
}
