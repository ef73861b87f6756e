package scanner

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"

	"github.com/holdfast-api/holdfast/internal/textenc"
)

const (
	// headSize is how much text can be looked at before any of it is consumed.
	headSize = 64 << 10
	// maxExpandedGiB bounds what a gzip file may expand to.
	maxExpandedGiB = 2
	// maxValueMiB bounds one JSON value or CSV row, which is all that is ever held of a file.
	maxValueMiB = 8
	maxValue    = maxValueMiB << 20
)

// input is a file as UTF-8 text, whatever its compression and encoding.
type input struct {
	text    *bufio.Reader
	source  *stickyReader
	gzipped bool
}

// open reads nothing but the first bytes. decode is one of textenc's readers.
func open(r io.Reader, decode func(io.Reader) io.Reader) *input {
	in := &input{source: &stickyReader{r: r}}
	raw := bufio.NewReaderSize(in.source, headSize)
	var content io.Reader = raw
	// A failed read is not lost: source repeats it.
	if magic, _ := raw.Peek(3); bytes.Equal(magic, []byte("\x1f\x8b\x08")) {
		in.gzipped = true
		content = &stickyReader{r: &gunzipper{compressed: raw, left: maxExpandedGiB << 30}}
	}
	in.text = bufio.NewReaderSize(decode(content), headSize)
	return in
}

// head returns the start of the text without consuming it. A fault in it comes again when it is read.
func (in *input) head() []byte {
	head, _ := in.text.Peek(headSize)
	return head
}

// asFault returns the fault in the file that an error from reading its text stands for.
func asFault(err error) (*FileError, bool) {
	if errors.Is(err, textenc.ErrOtherCodePage) {
		return faultf("save the file as UTF-8", "%v", textenc.ErrOtherCodePage), true
	}
	return errors.AsType[*FileError](err)
}

// readErr is the failure of the caller's reader, if any. It outranks whatever a parser made of
// the missing bytes, so that an outage is never blamed on the file.
func (in *input) readErr() error {
	if in.source.err == io.EOF { //nolint:errorlint // Only a bare EOF is a clean end.
		return nil
	}
	return in.source.err
}

// stickyReader keeps its first error and repeats it, which bufio does not.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

// gunzipper expands a gzip file up to a limit, and reports damage as a FileError.
type gunzipper struct {
	compressed io.Reader
	expanded   *gzip.Reader
	left       int64
}

func (g *gunzipper) Read(p []byte) (n int, err error) {
	if g.expanded == nil {
		g.expanded, err = gzip.NewReader(g.compressed)
	}
	if err == nil {
		n, err = g.expanded.Read(p)
	}
	g.left -= int64(n)
	switch {
	case g.left < 0:
		return 0, faultf(sendLess, "the gzip file expands to more than the limit of %d GiB", maxExpandedGiB)
	case err != nil && !errors.Is(err, io.EOF):
		return n, faultf(sendWhole, "the gzip file is damaged or cut short")
	}
	return n, err
}
