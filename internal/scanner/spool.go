package scanner

import (
	"bufio"
	"bytes"
	"encoding/gob"
	"fmt"
	"io"
	"os"
)

// spoolMemory is how much a spool holds before it moves to a temporary file.
const spoolMemory = 2 << 20

// spool keeps a list of any length, to be read again in order. Its errors are the server's, not the file's.
type spool[T any] struct {
	count   int
	encoder *gob.Encoder
	pending bytes.Buffer
	file    *os.File
	size    int64
}

func (s *spool[T]) add(item *T) error {
	if s.encoder == nil {
		s.encoder = gob.NewEncoder(&s.pending)
	}
	s.count++
	err := s.encoder.Encode(item)
	if err == nil && s.pending.Len() > spoolMemory {
		err = s.spill()
	}
	if err != nil {
		return fmt.Errorf("spool results: %w", err)
	}
	return nil
}

func (s *spool[T]) spill() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "holdfast-results-"); err != nil {
			return err
		}
		// Where an open file can lose its name, not even a crash leaves results behind.
		_ = os.Remove(s.file.Name())
	}
	written, err := s.pending.WriteTo(s.file)
	s.size += written
	return err
}

// each visits every item until visit fails.
func (s *spool[T]) each(visit func(*T) error) error {
	var items io.Reader = bytes.NewReader(s.pending.Bytes())
	if s.file != nil {
		items = bufio.NewReaderSize(io.MultiReader(io.NewSectionReader(s.file, 0, s.size), items), headSize)
	}
	decoder := gob.NewDecoder(items)
	for range s.count {
		var item T
		if err := decoder.Decode(&item); err != nil {
			return fmt.Errorf("read spooled results: %w", err)
		}
		if err := visit(&item); err != nil {
			return err
		}
	}
	return nil
}

func (s *spool[T]) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}
