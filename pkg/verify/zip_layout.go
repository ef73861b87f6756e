package verify

import (
	"fmt"
	"io"
)

// checkLayout walks the file as a streaming unzipper would. It must meet the
// directory's entries, in the directory's order, and nothing else.
func (a *archive) checkLayout(directoryStart int64) error {
	var at int64
	for i, e := range a.entries {
		if e.start != at {
			return refuse(ErrMalformed, "%q is not where it should start: the ZIP has data outside its entries, or entries that overlap", e.name)
		}
		at = directoryStart
		if i+1 < len(a.entries) {
			at = min(at, a.entries[i+1].start)
		}
		if err := e.checkLocal(io.NewSectionReader(a.r, e.start, max(at-e.start, 0))); err != nil {
			return err
		}
	}
	return nil
}

// checkLocal reads the span up to the next entry, which the header, the content and the descriptor must fill. It sets e.data.
func (e *entry) checkLocal(span *io.SectionReader) error {
	disagrees := refuse(ErrMalformed, "%q has a local header that disagrees with the ZIP's directory", e.name)
	var local localRecord
	if err := readRecord(span, &local); err != nil {
		return fmt.Errorf("%q: %w", e.name, err)
	}
	h := local.Header
	headerSize := localSize + int64(h.NameSize) + int64(h.ExtraSize)
	if local.Signature != localSignature || headerSize > span.Size() || h.Flags != e.header.Flags || h.Method != e.header.Method {
		return disagrees
	}
	name, extra := make([]byte, h.NameSize), make([]byte, h.ExtraSize)
	if err := readRecord(span, name, extra); err != nil {
		return err
	}
	declared := totals{crc32: h.CRC32, size: int64(h.Size), compressed: int64(h.Compressed)}
	if string(name) != e.name || !readExtra(extra, &declared.size, &declared.compressed) || !e.allows(declared) {
		return disagrees
	}
	e.data = e.start + headerSize
	if e.compressed > span.Size()-headerSize {
		return refuse(ErrMalformed, "%q overlaps what follows it in the ZIP", e.name)
	}
	contentEnd := headerSize + e.compressed
	return e.checkDescriptor(io.NewSectionReader(span, contentEnd, span.Size()-contentEnd))
}

// totals are what a ZIP says of an entry's content, in up to three places.
type totals struct {
	crc32            uint32
	compressed, size int64
}

func (e *entry) totals() totals { return totals{e.header.CRC32, e.compressed, e.size} }

// allows reports whether a local header may hold these. It may leave at zero what a descriptor will say.
func (e *entry) allows(local totals) bool {
	if e.header.Flags&hasDescriptor == 0 {
		return local == e.totals()
	}
	return (local.crc32 == 0 || local.crc32 == e.header.CRC32) &&
		(local.compressed == 0 || local.compressed == e.compressed) && (local.size == 0 || local.size == e.size)
}

func (e *entry) checkDescriptor(rest *io.SectionReader) error {
	const shortSize, longSize = 16, 24
	var signature uint32
	var found totals
	var err error
	switch described := e.header.Flags&hasDescriptor != 0; {
	case !described && rest.Size() == 0:
		return nil
	case described && rest.Size() == shortSize:
		var compressed, size uint32
		err = readRecord(rest, &signature, &found.crc32, &compressed, &size)
		found.compressed, found.size = int64(compressed), int64(size)
	case described && rest.Size() == longSize && max(e.size, e.compressed) >= overflow32:
		err = readRecord(rest, &signature, &found.crc32, &found.compressed, &found.size)
	default:
		return refuse(ErrMalformed, "%q is followed by data that the ZIP's directory does not list", e.name)
	}
	if err == nil && (signature != descriptorSignature || found != e.totals()) {
		return refuse(ErrMalformed, "%q has a data descriptor that disagrees with the ZIP's directory", e.name)
	}
	return err
}
