package scanner

import (
	"bytes"
	"errors"
	"hash"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/holdfast-api/holdfast/internal/jsondoc"
)

// jsonStream reads JSON one token at a time, within the limits on size and depth. The first error
// stays in err and makes every later read do nothing, so a parser needs no check after each one.
type jsonStream struct {
	dec  *jsontext.Decoder
	feed *jsonFeed
	err  error
	// result is the number of the result being read, or 0 between results.
	result int
	// digest, when set, is given every token, read or skipped.
	digest hash.Hash64
}

func newJSONStream(text io.Reader) jsonStream {
	feed := &jsonFeed{text: text}
	// The decoder's own check of repeated names would hold every name of a huge skipped object.
	// PowerShell can write half a surrogate pair, which is read as U+FFFD.
	dec := jsontext.NewDecoder(feed, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	return jsonStream{dec: dec, feed: feed}
}

// peek returns the kind of the next token, or 0 after an error.
func (s *jsonStream) peek() jsontext.Kind {
	if s.err != nil {
		return 0
	}
	kind := s.dec.PeekKind()
	if kind == 0 {
		_, err := s.dec.ReadToken()
		s.broke(err)
	}
	return kind
}

// next consumes one token. It returns a scalar as it is written, valid until the next read.
func (s *jsonStream) next() (raw []byte) {
	var err error
	switch s.peek() {
	case 0:
		return nil
	case '{', '}', '[', ']':
		_, err = s.dec.ReadToken()
	default:
		raw, err = s.dec.ReadValue()
	}
	s.feed.consumed = s.dec.InputOffset()
	switch {
	case err != nil:
		s.broke(err)
	case s.dec.StackDepth() > jsondoc.MaxDepth:
		s.check(faultf(sendOriginal, "the JSON nests deeper than the limit of %d levels", jsondoc.MaxDepth))
	case s.digest != nil:
		_, _ = s.digest.Write(raw)
		_, _ = s.digest.Write(tokenEnd)
	}
	return raw
}

var tokenEnd = []byte{0}

// skip consumes one value of any size without holding it.
func (s *jsonStream) skip() {
	depth := s.dec.StackDepth()
	s.next()
	for s.err == nil && s.dec.StackDepth() > depth {
		s.next()
	}
}

// end requires that nothing follows the document.
func (s *jsonStream) end() {
	if s.err != nil {
		return
	}
	_, err := s.dec.ReadToken()
	if fault, ok := asFault(err); ok {
		s.check(fault)
	} else if !errors.Is(err, io.EOF) {
		s.check(faultf(sendSeparately, "the file goes on after its JSON document, as if several files were joined"))
	}
}

// check keeps err if it is the first, and places it at the token just read.
func (s *jsonStream) check(err error) {
	if s.err == nil && err != nil {
		s.err = locate(err, s.lineAt(s.dec.InputOffset()), s.result)
	}
}

// broke keeps an error of the decoder, without the decoder's path to it, which can name users.
func (s *jsonStream) broke(err error) {
	if fault, ok := asFault(err); ok {
		s.check(fault)
		return
	}
	syntax, ok := errors.AsType[*jsontext.SyntacticError](err)
	if !ok || errors.Is(err, io.ErrUnexpectedEOF) {
		s.check(faultf(sendWhole, "the file is cut short before the end of its JSON"))
		return
	}
	fault := faultf(sendOriginal, "the JSON is not valid at byte %d (%s)", syntax.ByteOffset+1, oneLine(syntax.Err.Error(), 100))
	s.check(locate(fault, s.lineAt(syntax.ByteOffset), s.result))
}

// lineAt gives the line of an offset that is not yet consumed.
func (s *jsonStream) lineAt(offset int64) int {
	unread := s.dec.UnreadBuffer()
	before := min(max(offset-s.dec.InputOffset(), 0), int64(len(unread)))
	return 1 + s.feed.lines - bytes.Count(unread[before:], []byte{'\n'})
}

// jsonFeed counts lines, and starves a decoder that would buffer more than one value may take.
type jsonFeed struct {
	text                io.Reader
	delivered, consumed int64
	lines               int
}

func (f *jsonFeed) Read(p []byte) (int, error) {
	room := maxValue - (f.delivered - f.consumed)
	if room <= 0 {
		return 0, faultf("shorten or remove it", "one value is longer than the limit of %d MiB", maxValueMiB)
	}
	n, err := f.text.Read(p[:min(int64(len(p)), room)])
	f.delivered += int64(n)
	f.lines += bytes.Count(p[:n], []byte{'\n'})
	return n, err
}
