package packfile

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"strconv"
	"strings"
)

type factKind int

const (
	nullFact factKind = iota
	boolFact
	numberFact
	textFact
	listFact
	objectFact
)

// fact is a JSON value that keeps its keys in order and its numbers as they were written.
type fact struct {
	kind factKind
	// key is set on the children of an object.
	key      string
	value    string
	children []fact
}

func parseFacts(raw json.RawMessage) (fact, error) {
	if len(raw) == 0 {
		raw = json.RawMessage("null")
	}
	dec := json.NewDecoder(bytes.NewReader(raw))
	dec.UseNumber()
	return parseFact(dec)
}

func parseFact(dec *json.Decoder) (fact, error) {
	token, err := dec.Token()
	if err != nil {
		return fact{}, err
	}
	switch token := token.(type) {
	case bool:
		return fact{kind: boolFact, value: strconv.FormatBool(token)}, nil
	case json.Number:
		return fact{kind: numberFact, value: token.String()}, nil
	case string:
		return fact{kind: textFact, value: token}, nil
	case json.Delim:
		if token == '{' {
			return parseChildren(dec, objectFact)
		}
		return parseChildren(dec, listFact)
	}
	return fact{kind: nullFact, value: "null"}, nil
}

func parseChildren(dec *json.Decoder, kind factKind) (fact, error) {
	parent := fact{kind: kind}
	for dec.More() {
		var key fact
		var err error
		if kind == objectFact {
			if key, err = parseFact(dec); err != nil {
				return fact{}, err
			}
		}
		child, err := parseFact(dec)
		if err != nil {
			return fact{}, err
		}
		child.key = key.value
		parent.children = append(parent.children, child)
	}
	_, err := dec.Token()
	return parent, err
}

func (f fact) writeJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	// The buffer keeps its first error for Flush.
	f.encode(func(s string) { _, _ = out.WriteString(s) }, "\n")
	_ = out.WriteByte('\n')
	return out.Flush()
}

func (f fact) encode(emit func(string), newline string) {
	switch f.kind {
	case nullFact, boolFact, numberFact:
		emit(f.value)
	case textFact:
		emit(quote(f.value))
	case listFact:
		emit("[")
		f.encodeChildren(emit, newline)
		emit("]")
	case objectFact:
		emit("{")
		f.encodeChildren(emit, newline)
		emit("}")
	}
}

func (f fact) encodeChildren(emit func(string), newline string) {
	indented := newline + "  "
	for i, child := range f.children {
		if i > 0 {
			emit(",")
		}
		emit(indented)
		if f.kind == objectFact {
			emit(quote(child.key) + ": ")
		}
		child.encode(emit, indented)
	}
	if len(f.children) > 0 {
		emit(newline)
	}
}

func quote(text string) string {
	var out strings.Builder
	enc := json.NewEncoder(&out)
	enc.SetEscapeHTML(false)
	_ = enc.Encode(text) // Every string can be encoded.
	return strings.TrimSuffix(out.String(), "\n")
}
