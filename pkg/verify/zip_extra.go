package verify

import (
	"bytes"
	"encoding/binary"
)

// maxExtraSize leaves no room to hide a file.
const maxExtraSize = 96

// readExtra widens each value that overflowed. Besides ZIP64 it accepts only
// times and owners, since other fields can rename an entry or make it a link.
func readExtra(extra []byte, values ...*int64) bool {
	const zip64, ntfsTimes, unixTimes, unixOwner = 0x0001, 0x000a, 0x5455, 0x7875
	if len(extra) > maxExtraSize {
		return false
	}
	var wide *bytes.Reader
	for len(extra) > 0 {
		if len(extra) < 4 {
			return false
		}
		tag, end := binary.LittleEndian.Uint16(extra), 4+int(binary.LittleEndian.Uint16(extra[2:]))
		switch {
		case end > len(extra):
			return false
		case tag == zip64 && wide == nil:
			wide = bytes.NewReader(extra[4:end])
		case tag != ntfsTimes && tag != unixTimes && tag != unixOwner:
			return false
		}
		extra = extra[end:]
	}
	for _, value := range values {
		if *value == overflow32 && (wide == nil || readRecord(wide, value) != nil || *value < 0) {
			return false
		}
	}
	return true
}
