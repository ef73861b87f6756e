package store

import (
	"crypto/rand"
	"fmt"
	"strings"

	"github.com/holdfast-api/holdfast/internal/domain/artifact"
)

// UnfinishedFile is a place in the bucket that no record owns yet. It is recorded
// before its first byte is written, so a crash leaves no file that cannot be found.
type UnfinishedFile struct {
	Owned
	Path string
	// Condemned marks a file whose record has let go of it. Only its bytes are left to remove.
	Condemned bool
}

// TableName implements GORM's Tabler.
func (UnfinishedFile) TableName() string { return "unfinished_files" }

// ReserveFile records a new path for a file of the family. No user's text goes into it.
func (t *Tenant) ReserveFile(family artifact.Family) (*UnfinishedFile, error) {
	file := &UnfinishedFile{Path: fmt.Sprintf("workspaces/%d/environments/%d/%s/%s",
		t.Workspace.ID, t.Environment.ID, family, strings.ToLower(rand.Text()))}
	return file, t.insert(file)
}

// SettleFile takes the file off the unfinished list, and reports whether it was
// still on it. Only one caller is told so, and that one owns or removes the bytes.
func (t *Tenant) SettleFile(file *UnfinishedFile) (bool, error) {
	result := t.inScope(file.TableName()).Delete(file)
	return result.RowsAffected == 1, result.Error
}

// AdoptFile hands the file to a record that this transaction writes.
func (t *Tenant) AdoptFile(file *UnfinishedFile) error {
	settled, err := t.SettleFile(file)
	if err == nil && !settled {
		return fmt.Errorf("%s was pruned as abandoned before it was finished", file.Path)
	}
	return err
}
