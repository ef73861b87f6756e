package scanner

import (
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// walker lets a parser range over a JSON document. Whatever a loop's body leaves unread is
// skipped, and null reads as an empty object, list or text.
type walker struct {
	jsonStream
	// lenient skips a value of the wrong type and allows repeated names. Detection needs that to
	// recognise a broken file.
	lenient bool
	// name is the latest member, for messages.
	name string
	// folded remembers the folded form of short names, which repeat in every result.
	folded map[string]string
}

func newWalker(in *input) *walker {
	return &walker{jsonStream: newJSONStream(in.text), folded: map[string]string{}}
}

// fromJSON makes a format's parser from a function that walks its document.
func fromJSON(walk func(*walker, *output) error) func(*input, *output) error {
	return func(in *input, out *output) error {
		w := newWalker(in)
		missing := walk(w, out)
		// What the document lacks matters only if all of it was read.
		if w.end(); w.err != nil {
			return w.err
		}
		return missing
	}
}

var errSeenEnough = errors.New("seen enough")

// stop ends every loop, for a probe that needs no more of the file.
func (w *walker) stop() { w.check(errSeenEnough) }

// members ranges over the folded names of an object. A name that is read twice is a fault.
func (w *walker) members() iter.Seq[string] {
	return func(yield func(string) bool) {
		if !w.enter('{', "an object") {
			return
		}
		read := make([]string, 0, 32) // more than any parser reads, and never grown
		for w.peek() == '"' {
			name := w.readName()
			offset := w.dec.InputOffset()
			if w.err != nil || !yield(name) {
				return
			}
			switch {
			case w.dec.InputOffset() == offset:
				w.skip()
			case !w.lenient && slices.Contains(read, name):
				w.check(faultf("keep only the right one", "one object has the member %s twice", quote(name)))
			case len(read) < cap(read):
				read = append(read, name)
			}
		}
		w.next()
	}
}

func (w *walker) readName() string {
	raw := w.next()
	name, ok := w.folded[string(raw)]
	if !ok {
		name = fold(scalar(unquote(raw)))
		if len(raw) < 64 && len(w.folded) < 1024 {
			w.folded[string(raw)] = name
		}
	}
	w.name = name
	return name
}

// elements ranges over the indexes of a list. An object counts as a list of one, because that is
// how PowerShell writes one.
func (w *walker) elements() iter.Seq[int] {
	return func(yield func(int) bool) {
		visit := func(i int) bool {
			offset := w.dec.InputOffset()
			more := yield(i)
			if more && w.dec.InputOffset() == offset {
				w.skip()
			}
			return more
		}
		if w.peek() == '{' {
			visit(0)
			return
		}
		if !w.enter('[', "a list") {
			return
		}
		for i := 0; w.peek() != ']' && w.err == nil; i++ {
			if !visit(i) {
				return
			}
		}
		w.next()
	}
}

// results is elements for a list of results: a fault inside one names its number, counted by seen.
func (w *walker) results(seen *int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range w.elements() {
			w.result = *seen + 1
			if !yield(i) {
				return
			}
			w.result = 0
		}
	}
}

// document ranges over the members of one scan, which may stand alone in a list.
func (w *walker) document() iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range w.elements() {
			if i > 0 {
				w.check(severalScans())
			}
			for name := range w.members() {
				if !yield(name) {
					return
				}
			}
		}
	}
}

func (w *walker) enter(kind jsontext.Kind, want string) bool {
	switch w.peek() {
	case kind:
		w.next()
		return w.err == nil
	case 'n':
		w.next()
	default:
		w.mismatch(want)
	}
	return false
}

func (w *walker) mismatch(want string) {
	name := w.name
	if w.skip(); !w.lenient {
		w.check(faultf(sendOriginal, "%s was expected at or after the member %s", want, quote(name)))
	}
}

// text reads any scalar as trimmed text, since tools disagree on whether to quote a number.
func (w *walker) text() string {
	switch w.peek() {
	case '"':
		return scalar(unquote(w.next()))
	case '{', '[':
		w.mismatch("a single value")
	case 'n':
		w.next()
	default: // Some writers give every whole number a point.
		return strings.TrimSuffix(scalar(string(w.next())), ".0")
	}
	return ""
}

// prose is text for a member that decides nothing: an object or a list reads as empty.
func (w *walker) prose() string {
	if kind := w.peek(); kind == '{' || kind == '[' {
		w.skip()
		return ""
	}
	return w.text()
}

// textAt reads the text at a path of folded names, and skips the rest of the value.
func (w *walker) textAt(path ...string) (text string) {
	if len(path) == 0 || w.peek() != '{' {
		return w.prose()
	}
	for name := range w.members() {
		if name == path[0] {
			text = w.textAt(path[1:]...)
		}
	}
	return text
}

// position reads an index that counts from 0 and returns it counted from 1, so that 0 means none.
func (w *walker) position() int {
	text := w.text()
	index, err := strconv.ParseInt(text, 10, 32)
	if err != nil && text != "" {
		w.check(faultf(sendOriginal, "the index %s is not a whole number", quote(text)))
	}
	if err != nil || index < 0 {
		return 0
	}
	return int(index) + 1
}

func unquote(raw []byte) string {
	if len(raw) < 2 {
		return ""
	}
	if !slices.Contains(raw, '\\') {
		return string(raw[1 : len(raw)-1])
	}
	// The only error left is half a surrogate pair, which has been replaced.
	text, _ := jsontext.AppendUnquote(nil, raw)
	return string(text)
}
