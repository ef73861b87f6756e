package textenc

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\ufeff"

// narrowDecoder tells UTF-8 from Windows-1252 by the first character outside ASCII, however
// late it comes. The choice then holds, because pairs such as ß“ are valid in both.
// A stray byte in a UTF-8 file is read as Windows-1252 too.
type narrowDecoder struct {
	started     bool // past any leading byte-order marks
	decided     bool
	windows1252 bool
}

func (d *narrowDecoder) Reset() { *d = narrowDecoder{} }

func (d *narrowDecoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		rest := src[read:]
		if n := asciiPrefix(rest); n > 0 {
			d.started = true
			copied := copy(dst[written:], rest[:n])
			written, read = written+copied, read+copied
			if copied < n {
				return written, read, transform.ErrShortDst
			}
			continue
		}
		if !atEOF && !utf8.FullRune(rest) {
			return written, read, transform.ErrShortSrc
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		char, size := d.decode(rest)
		read += size
		if d.started || char != '\ufeff' {
			d.started = true
			written += utf8.EncodeRune(dst[written:], char)
		}
	}
	return written, read, nil
}

// decode reads one character that is not ASCII.
func (d *narrowDecoder) decode(src []byte) (char rune, size int) {
	char, size = utf8.DecodeRune(src)
	invalid := size == 1
	if !d.decided {
		d.decided, d.windows1252 = true, invalid
	}
	if invalid || d.windows1252 {
		return charmap.Windows1252.DecodeByte(src[0]), 1
	}
	return char, size
}

func asciiPrefix(src []byte) int {
	for i, b := range src {
		if b >= utf8.RuneSelf {
			return i
		}
	}
	return len(src)
}
