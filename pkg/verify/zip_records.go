package verify

// The records of a ZIP, field for field as in PKWARE's APPNOTE, section 4.3.

const (
	zipMagic = "PK\x03\x04"

	localSignature      = 0x04034b50
	descriptorSignature = 0x08074b50
	centralSignature    = 0x02014b50
	end64Signature      = 0x06064b50
	locatorSignature    = 0x07064b50
	endSignature        = 0x06054b50

	localSize   = 30
	end64Size   = 56
	locatorSize = 20
	endSize     = 22

	stored   = 0
	deflated = 8

	// hasDescriptor says that the checksum and the sizes follow the content.
	hasDescriptor = 1 << 3
	// knownFlags adds the level of compression and the mark of a UTF-8 name.
	knownFlags = hasDescriptor | 1<<1 | 1<<2 | 1<<11

	// A field that holds all ones stands for a ZIP64 field.
	overflow16 = 1<<16 - 1
	overflow32 = 1<<32 - 1
)

// fileHeader is what an entry's local header and its record in the directory both hold.
type fileHeader struct {
	ReaderVersion, Flags, Method, Time, Date uint16
	CRC32, Compressed, Size                  uint32
	NameSize, ExtraSize                      uint16
}

type localRecord struct {
	Signature uint32
	Header    fileHeader
}

type centralRecord struct {
	Signature                             uint32
	WriterVersion                         uint16
	Header                                fileHeader
	CommentSize, Disk, InternalAttributes uint16
	Attributes, Start                     uint32
}

type end64Record struct {
	Signature                    uint32
	RecordSize                   int64
	WriterVersion, ReaderVersion uint16
	Disk, DirectoryDisk          uint32
	EntriesOnDisk, Entries       int64
	Size, Start                  int64
}

type locatorRecord struct {
	Signature, Disk uint32
	Start           int64
	Disks           uint32
}

type endRecord struct {
	Signature                                   uint32
	Disk, DirectoryDisk, EntriesOnDisk, Entries uint16
	Size, Start                                 uint32
	CommentSize                                 uint16
}
