package evidence

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"maps"
	"time"
)

// Findings yields findings by ascending id, and can be ranged over more than once.
// An error is the last thing it yields.
type Findings = iter.Seq2[Finding, error]

// Write encodes {"snapshot": doc, "findings": [...]}, one finding at a time.
func Write(w io.Writer, doc Document, findings Findings) error {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	buf.WriteString(`{"snapshot":`)
	if err := enc.Encode(doc); err != nil {
		return fmt.Errorf("encode snapshot: %w", err)
	}
	buf.WriteString(`,"findings":[`)
	separator := ""
	for f, err := range findings {
		if err != nil {
			return err
		}
		buf.WriteString(separator)
		separator = ","
		if err := enc.Encode(f); err != nil {
			return fmt.Errorf("encode finding %d: %w", f.ID, err)
		}
		if _, err := buf.WriteTo(w); err != nil {
			return err
		}
	}
	buf.WriteString("]}\n")
	_, err := buf.WriteTo(w)
	return err
}

// Read decodes what Write wrote. Each pass over the findings calls open again.
func Read(open func() io.Reader) (Document, Findings, error) {
	doc, _, err := readHead(open())
	if err != nil {
		return Document{}, nil, err
	}
	return doc, func(yield func(Finding, error) bool) {
		_, dec, err := readHead(open())
		for err == nil && dec.More() {
			var f Finding
			if err = dec.Decode(&f); err == nil && !yield(f, nil) {
				return
			}
		}
		if err == nil {
			// More is also false after a failed read, which must not pass for the end of the list.
			err = expect(dec, json.Delim(']'), json.Delim('}'))
		}
		if err != nil {
			yield(Finding{}, err)
		}
	}, nil
}

func readHead(r io.Reader) (Document, *json.Decoder, error) {
	var doc Document
	dec := json.NewDecoder(r)
	if err := expect(dec, json.Delim('{'), "snapshot"); err != nil {
		return doc, nil, err
	}
	if err := dec.Decode(&doc); err != nil {
		return doc, nil, fmt.Errorf("read snapshot: %w", err)
	}
	return doc, dec, expect(dec, "findings", json.Delim('['))
}

func expect(dec *json.Decoder, tokens ...json.Token) error {
	for _, want := range tokens {
		got, err := dec.Token()
		if err != nil {
			return fmt.Errorf("read snapshot: %w", err)
		}
		if got != want {
			return fmt.Errorf("read snapshot: found %v where %v belongs", got, want)
		}
	}
	return nil
}

// Fingerprint hashes the evidence. It leaves out the time of capture and the
// operation runs, which change without the evidence changing.
func Fingerprint(doc Document, findings Findings) (string, error) {
	doc.GeneratedAt = time.Time{}
	doc.Operations = nil
	doc.Summary.Counts.Operations = 0
	doc.Summary.Freshness = maps.Clone(doc.Summary.Freshness)
	delete(doc.Summary.Freshness, OperationsPart)

	hash := sha256.New()
	if err := Write(hash, doc, findings); err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
