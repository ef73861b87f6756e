package verify

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"

	"golang.org/x/mod/sumdb/tlog"
)

const originPrefix = "holdfast/v"

// Numbers have at most 18 digits, which keeps tlog's arithmetic from overflowing.
var checkpointLayout = regexp.MustCompile(`^` + originPrefix + `([1-9][0-9]{0,3})/` +
	`([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/workspaces/([1-9][0-9]{0,17})\n(0|[1-9][0-9]{0,17})\n([A-Za-z0-9+/]{43}=)\n$`)

// Checkpoint is the state of one workspace's audit trail: how many events it held, and their root hash.
type Checkpoint struct {
	InstallationID string
	WorkspaceID    int64
	Tree           tlog.Tree
}

// Origin names the trail.
func (c Checkpoint) Origin() string {
	return fmt.Sprintf("%s%d/%s/workspaces/%d", originPrefix, Version, c.InstallationID, c.WorkspaceID)
}

// Text is what gets signed. It fails for a checkpoint that no verifier would accept.
func (c Checkpoint) Text() (string, error) {
	text := fmt.Sprintf("%s\n%d\n%s\n", c.Origin(), c.Tree.N, c.Tree.Hash)
	if !checkpointLayout.MatchString(text) {
		return "", fmt.Errorf("%q is not a valid checkpoint", text)
	}
	return text, nil
}

// OpenCheckpoint verifies a signed checkpoint, even one whose line endings or Unicode encoding an editor changed.
func OpenCheckpoint(note []byte, keys Keys) (Checkpoint, error) {
	text, err := readText(bytes.NewReader(note), "the checkpoint", maxNoteSize)
	if err != nil {
		return Checkpoint{}, err
	}
	return openCheckpoint(string(bytes.Join(trimmedLines(text), []byte("\n")))+"\n", keys)
}

func openCheckpoint(signed string, keys Keys) (Checkpoint, error) {
	opened, err := keys.open([]byte(signed), "the checkpoint")
	if err != nil {
		return Checkpoint{}, err
	}
	fields := checkpointLayout.FindStringSubmatch(opened.Text)
	if fields == nil {
		return Checkpoint{}, refuse(ErrMalformed, "the signed text is not a Holdfast checkpoint of version %d", Version)
	}
	// The layout admits nothing that these could fail on.
	version, _ := strconv.Atoi(fields[1])
	workspace, _ := strconv.ParseInt(fields[3], 10, 64)
	size, _ := strconv.ParseInt(fields[4], 10, 64)
	root, _ := tlog.ParseHash(fields[5])
	if err := checkVersion("the checkpoint", version); err != nil {
		return Checkpoint{}, err
	}
	return Checkpoint{InstallationID: fields[2], WorkspaceID: workspace, Tree: tlog.Tree{N: size, Hash: root}}, nil
}
