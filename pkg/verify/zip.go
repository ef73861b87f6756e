package verify

import (
	"bufio"
	"compress/flate"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"strings"
)

// MaxPackEntries is how many entries a pack may have, its manifest and signature included.
const MaxPackEntries = 10_000

// archive is a ZIP that every unzipper reads alike: its entries, its directory and its end
// record fill the file, and agree. archive/zip forgives too much to promise that, and hides the offsets.
type archive struct {
	r       io.ReaderAt
	entries []*entry
	byName  map[string]*entry
}

type entry struct {
	name             string
	header           fileHeader
	size, compressed int64
	// start is where the local header is, and data where the content is.
	start, data int64
}

func openArchive(r io.ReaderAt, size int64) (*archive, error) {
	directory, err := findDirectory(r, size)
	if err != nil {
		return nil, err
	}
	a := &archive{r: r, byName: map[string]*entry{}}
	if a.entries, err = readDirectory(r, directory); err != nil {
		return nil, err
	}
	folded := map[string]bool{}
	for _, e := range a.entries {
		// Windows and macOS unpack names that differ only in case to one file.
		if folded[strings.ToLower(e.name)] {
			return nil, refuse(ErrAltered, "%q is in the pack twice", e.name)
		}
		folded[strings.ToLower(e.name)], a.byName[e.name] = true, e
	}
	return a, a.checkLayout(directory.start)
}

// extract writes an entry's content to w, and stops one byte past its declared size.
func (a *archive) extract(e *entry, w io.Writer) error {
	source := &watched{r: io.NewSectionReader(a.r, e.data, e.compressed)}
	packed := bufio.NewReader(source) // a ByteReader, of which flate takes no byte too many
	var content io.Reader = packed
	if e.header.Method == deflated {
		content = flate.NewReader(packed)
	}
	checksum := crc32.NewIEEE()
	size, damage := io.Copy(io.MultiWriter(w, checksum), io.LimitReader(content, e.size+1))
	_, rest := packed.ReadByte()
	switch {
	case source.err != nil:
		return source.err
	case size > e.size:
		return refuse(ErrAltered, "%q was changed: it inflates beyond its %d bytes", e.name, e.size)
	case damage != nil || size < e.size || checksum.Sum32() != e.header.CRC32:
		return refuse(ErrAltered, "%q was changed or damaged: it does not unpack to its size and checksum", e.name)
	case rest == nil:
		return refuse(ErrAltered, "%q has data hidden after its content", e.name)
	}
	return nil
}

// watched keeps a failure to read apart from damage in what was read.
type watched struct {
	r   io.Reader
	err error
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

// readRecord fills each part in turn.
func readRecord(r io.Reader, parts ...any) error {
	for _, part := range parts {
		err := binary.Read(r, binary.LittleEndian, part)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return refuse(ErrMalformed, "the ZIP is damaged: a record is cut off")
		}
		if err != nil {
			return err
		}
	}
	return nil
}
