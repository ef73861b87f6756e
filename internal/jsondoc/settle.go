package jsondoc

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/wI2L/jsondiff"
)

func decode(data []byte, into any) error {
	dec := json.NewDecoder(bytes.NewReader(data))
	dec.UseNumber()
	return dec.Decode(into)
}

// Settle returns doc with its names sorted and without the members that drop names, at any
// depth. The fingerprint is equal for documents that then mean the same: 1.0 is 1, and nothing is rounded.
func Settle(doc json.RawMessage, drop func(name string) bool) (settled json.RawMessage, fingerprint string, err error) {
	var value any
	if err := decode(doc, &value); err != nil {
		return nil, "", err
	}
	var meaning bytes.Buffer
	describe(&meaning, value, drop)
	settled, err = json.Marshal(value)
	return settled, fmt.Sprintf("%x", sha256.Sum256(meaning.Bytes())), err
}

// describe writes one spelling of value, and deletes the dropped members from it on the way.
func describe(w *bytes.Buffer, value any, drop func(string) bool) {
	switch v := value.(type) {
	case map[string]any:
		maps.DeleteFunc(v, func(name string, _ any) bool { return drop(name) })
		w.WriteByte('{')
		for _, name := range slices.Sorted(maps.Keys(v)) {
			describe(w, name, drop)
			describe(w, v[name], drop)
		}
		w.WriteByte('}')
	case []any:
		w.WriteByte('[')
		for _, item := range v {
			describe(w, item, drop)
		}
		w.WriteByte(']')
	case string:
		fmt.Fprintf(w, "%d\"%s", len(v), v)
	case json.Number:
		w.WriteString(plainNumber(string(v)) + ";")
	default:
		fmt.Fprintf(w, "%v;", v)
	}
}

// plainNumber spells a number as its significant digits and an exponent. It never expands one.
func plainNumber(text string) string {
	mantissa, power, _ := strings.Cut(strings.ToLower(text), "e")
	exponent, err := strconv.ParseInt(cmp.Or(power, "0"), 10, 32)
	if err != nil {
		return text
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := strings.TrimLeft(whole+fraction, "-0")
	significant := strings.TrimRight(digits, "0")
	if significant == "" {
		return "0"
	}
	exponent += int64(len(digits) - len(significant) - len(fraction))
	if whole[0] == '-' {
		significant = "-" + significant
	}
	return significant + "e" + strconv.FormatInt(exponent, 10)
}

// Diff returns the JSON Patch (RFC 6902) that turns from into to.
func Diff(from, to json.RawMessage) (json.RawMessage, error) {
	patch, err := jsondiff.CompareJSON(from, to, jsondiff.UnmarshalFunc(decode))
	patch = slices.DeleteFunc(patch, func(op jsondiff.Operation) bool {
		was, wasNumber := op.OldValue.(json.Number)
		is, isNumber := op.Value.(json.Number)
		return wasNumber && isNumber && plainNumber(string(was)) == plainNumber(string(is))
	})
	if err != nil || len(patch) == 0 {
		return json.RawMessage(`[]`), err
	}
	return json.Marshal(patch)
}
