package verify

import "io"

const maxDirectorySize = 4 << 20

// directory is what the end of a ZIP says of its directory.
type directory struct{ entries, start, size int64 }

// findDirectory reads the end record from the file's last bytes, and never searches for one.
func findDirectory(r io.ReaderAt, size int64) (directory, error) {
	var locator locatorRecord
	var end endRecord
	at := size - endSize
	if at >= locatorSize {
		if err := readRecord(io.NewSectionReader(r, at-locatorSize, locatorSize+endSize), &locator, &end); err != nil {
			return directory{}, err
		}
	}
	if end.Signature != endSignature || end.CommentSize != 0 {
		return directory{}, refuse(ErrMalformed, "the file does not end as a pack does: it is not a ZIP, is cut off, or has data appended")
	}
	d := directory{int64(end.Entries), int64(end.Start), int64(end.Size)}
	// Some unzippers follow a ZIP64 locator even when no field has overflowed.
	if locator.Signature == locatorSignature || end.Entries == overflow16 || end.Start == overflow32 || end.Size == overflow32 {
		var err error
		at -= end64Size + locatorSize
		if d, err = findDirectory64(r, at, locator, d); err != nil {
			return directory{}, err
		}
	}
	switch {
	case d.entries > MaxPackEntries || d.size > maxDirectorySize:
		return directory{}, refuse(ErrMalformed, "the ZIP's directory is larger than the limit of %d entries or %d bytes", MaxPackEntries, maxDirectorySize)
	case end.Disk != 0 || end.DirectoryDisk != 0 || end.EntriesOnDisk != end.Entries || min(d.entries, d.start, d.size) < 0:
		return directory{}, refuse(ErrMalformed, "the ZIP's end record is damaged")
	case d.start != at-d.size:
		return directory{}, refuse(ErrMalformed, "the ZIP's directory is not where its end record says: data was prepended, inserted or removed")
	}
	return d, nil
}

// findDirectory64 reads the ZIP64 records, which must agree with whatever the short one holds.
func findDirectory64(r io.ReaderAt, at int64, locator locatorRecord, short directory) (directory, error) {
	var end end64Record
	if at >= 0 {
		if err := readRecord(io.NewSectionReader(r, at, end64Size), &end); err != nil {
			return directory{}, err
		}
	}
	agrees := func(short, long, overflow int64) bool { return short == overflow || short == long }
	if locator != (locatorRecord{Signature: locatorSignature, Start: at, Disks: 1}) ||
		end.Signature != end64Signature || end.RecordSize != end64Size-12 ||
		end.Disk != 0 || end.DirectoryDisk != 0 || end.EntriesOnDisk != end.Entries ||
		!agrees(short.entries, end.Entries, overflow16) || !agrees(short.start, end.Start, overflow32) || !agrees(short.size, end.Size, overflow32) {
		return directory{}, refuse(ErrMalformed, "the ZIP's ZIP64 end record is damaged")
	}
	return directory{end.Entries, end.Start, end.Size}, nil
}
