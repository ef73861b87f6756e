package verify

import (
	"bytes"
	"io"
	"regexp"
)

const (
	maxNameSize = 255

	asDownloaded = "verify the ZIP as it was downloaded"
)

// portablePath admits no name that a system would read as another, or as outside the pack's folder.
var portablePath = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*(/[\w-]+(\.[\w-]+)*)*$`)

func readDirectory(r io.ReaderAt, d directory) ([]*entry, error) {
	content := make([]byte, d.size)
	if err := readRecord(io.NewSectionReader(r, d.start, d.size), content); err != nil {
		return nil, err
	}
	records := bytes.NewReader(content)
	entries := make([]*entry, d.entries)
	for i := range entries {
		var err error
		if entries[i], err = readEntry(records); err != nil {
			return nil, err
		}
	}
	if records.Len() > 0 {
		return nil, refuse(ErrMalformed, "the ZIP's directory holds more than the %d entries that it declares", d.entries)
	}
	return entries, nil
}

func readEntry(r io.Reader) (*entry, error) {
	var record centralRecord
	if err := readRecord(r, &record); err != nil {
		return nil, err
	}
	h := record.Header
	if record.Signature != centralSignature || record.Disk != 0 || h.NameSize > maxNameSize {
		return nil, refuse(ErrMalformed, "the ZIP's directory is damaged")
	}
	name, extra := make([]byte, h.NameSize), make([]byte, h.ExtraSize)
	if err := readRecord(r, name, extra); err != nil {
		return nil, err
	}
	e := &entry{name: string(name), header: h, size: int64(h.Size), compressed: int64(h.Compressed), start: int64(record.Start)}
	switch {
	case !record.regular() || bytes.HasSuffix(name, []byte("/")):
		return nil, refuse(ErrMalformed, "%q is a directory or a link, and a pack holds only files; %s", name, asDownloaded)
	case !portablePath.Match(name):
		return nil, refuse(ErrMalformed, "%q is not a name that a pack can hold", name)
	case !h.plain():
		return nil, refuse(ErrMalformed, "%q is encrypted, or packed in a way that a pack never is; %s", name, asDownloaded)
	case record.CommentSize != 0 || !readExtra(extra, &e.size, &e.compressed, &e.start):
		return nil, refuse(ErrMalformed, "%q has a comment or an extra field that a pack never has; %s", name, asDownloaded)
	}
	return e, nil
}

func (r centralRecord) regular() bool {
	const dosLabelOrDirectory, unixRegular = 0x18, 0x8
	unixType := r.Attributes >> 28
	return r.Attributes&dosLabelOrDirectory == 0 && (unixType == 0 || unixType == unixRegular)
}

// plain excludes stored content with a descriptor, whose end a streaming unzipper has to guess.
func (h fileHeader) plain() bool {
	return h.Flags&^knownFlags == 0 && (h.Method == deflated || h.Method == stored && h.Flags&hasDescriptor == 0)
}
