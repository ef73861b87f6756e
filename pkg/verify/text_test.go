package verify_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/holdfast-api/holdfast/pkg/verify"
)

type textFile struct {
	name, text string
	read       func(string) error
}

// textFiles starts with the keys, which alone are all ASCII.
func textFiles() []textFile {
	events := newTrail(3)
	return []textFile{
		{"keys", provider.public + "\n", func(s string) error { _, err := verify.ParseKeys(strings.NewReader(s)); return err }},
		{"checkpoint", provider.checkpoint(events.checkpoint()), func(s string) error { _, err := verify.OpenCheckpoint([]byte(s), trusted); return err }},
		{"receipt", string(events.receipt(2).bytes()), func(s string) error { _, err := verify.Receipt(strings.NewReader(s), trusted); return err }},
		{"export", events.export(provider).String(), func(s string) error { _, err := export{s}.verify(); return err }},
	}
}

func savedAs(e encoding.Encoding, text string) string {
	return must(encoding.ReplaceUnsupported(e.NewEncoder()).String(text))
}

func TestAFileThatAnEditorOrPowerShellSavedAgainStillVerifies(t *testing.T) {
	for _, file := range textFiles() {
		crlf := strings.ReplaceAll(file.text, "\n", "\r\n")
		for form, text := range map[string]string{
			"CRLF": crlf, "BOM": "\ufeff" + file.text, "no last newline": strings.TrimSpace(file.text), "blank lines": "\n" + file.text + "\n\n",
			"UTF-16LE": savedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf),
			"UTF-16BE": savedAs(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), crlf),
		} {
			assert.NoError(t, file.read(text), "%s with %s", file.name, form)
		}
	}
}

func TestAFileThatACodePageSpoiledIsNotCalledAltered(t *testing.T) {
	for _, file := range textFiles()[1:] {
		requireRefused(t, file.read(savedAs(charmap.Windows1252, file.text)), verify.ErrMalformed, "neither UTF-8 nor UTF-16")
		requireRefused(t, file.read(must(charmap.CodePage437.NewDecoder().String(file.text))), verify.ErrMalformed, "saved in another encoding")
	}
}

func TestAPackGivenInPlaceOfTextIsSaidToBeAZIP(t *testing.T) {
	for _, file := range textFiles() {
		requireRefused(t, file.read(string(newPack(provider).zip())), verify.ErrMalformed, "is a ZIP file")
	}
}
