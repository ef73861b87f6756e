// Package keys keeps an installation's secrets in one file, outside the database.
package keys

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	formatVersion = 1
	secretSize    = 32
)

// Key is one secret. ID is public, and names the key in what it signs.
type Key struct {
	ID        string    `json:"id"`
	Secret    []byte    `json:"secret"`
	CreatedAt time.Time `json:"created_at"`
}

// Set is the keys of one purpose, oldest first. The newest signs, and all of them verify.
type Set []Key

// Current is the key that signs.
func (s Set) Current() Key { return s[len(s)-1] }

// Find returns the key with this id.
func (s Set) Find(id string) (Key, bool) {
	i := slices.IndexFunc(s, func(k Key) bool { return k.ID == id })
	if i < 0 {
		return Key{}, false
	}
	return s[i], true
}

// Ring is every key. No key serves two purposes.
type Ring struct {
	Version int `json:"version"`
	Token   Set `json:"token"`
	Link    Set `json:"link"`
	// Signing holds the Ed25519 seeds that sign packs and checkpoints.
	Signing Set `json:"signing"`
}

// Purpose names one of a ring's sets.
type Purpose string

// The purposes.
const (
	Token   Purpose = "token"
	Link    Purpose = "link"
	Signing Purpose = "signing"
)

func (r *Ring) sets() map[Purpose]*Set {
	return map[Purpose]*Set{Token: &r.Token, Link: &r.Link, Signing: &r.Signing}
}

// New returns a ring of fresh keys.
func New(now time.Time) Ring {
	ring := Ring{Version: formatVersion}
	for _, set := range ring.sets() {
		*set = Set{newKey(now)}
	}
	return ring
}

func newKey(now time.Time) Key {
	secret := make([]byte, secretSize)
	_, _ = rand.Read(secret) // never fails
	return Key{ID: strings.ToLower(rand.Text()[:10]), Secret: secret, CreatedAt: now.UTC().Truncate(time.Second)}
}

// Load reads a ring. The error wraps fs.ErrNotExist if there is no such file.
func Load(path string) (Ring, error) {
	data, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return Ring{}, err
	}
	var ring Ring
	if json.Unmarshal(data, &ring) != nil || ring.Version != formatVersion { // the decoder's error may quote a secret
		return Ring{}, fmt.Errorf("%s is not a Holdfast key file of version %d", path, formatVersion)
	}
	for purpose, set := range ring.sets() {
		if len(*set) == 0 || slices.ContainsFunc(*set, func(k Key) bool { return k.ID == "" || len(k.Secret) != secretSize }) {
			return Ring{}, fmt.Errorf("%s needs %s keys, each with an id and a secret of %d bytes", path, purpose, secretSize)
		}
	}
	return ring, nil
}

// Create writes a new ring, whole or not at all. The error wraps fs.ErrExist if the file is there.
func Create(path string, now time.Time) error {
	return write(path, New(now), os.Link)
}

// LoadOrCreate reads the ring, making it first if need be. Of several processes that do so at once, one wins.
func LoadOrCreate(path string, now time.Time) (Ring, error) {
	ring, err := Load(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return ring, err
	}
	if err := Create(path, now); err != nil && !errors.Is(err, fs.ErrExist) {
		return Ring{}, err
	}
	return Load(path)
}

func write(path string, ring Ring, publish func(from, to string) error) error {
	data, err := json.MarshalIndent(ring, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	temp, err := os.CreateTemp(filepath.Dir(path), ".keys-*") // readable by its owner only
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temp.Name()) }()
	_, err = temp.Write(append(data, '\n'))
	if err := errors.Join(err, temp.Sync(), temp.Close()); err != nil {
		return err
	}
	if err := publish(temp.Name(), path); err != nil {
		return err
	}
	syncDirectory(filepath.Dir(path))
	return nil
}

// syncDirectory keeps a crash from undoing a key that has signed already. Not every system can.
func syncDirectory(path string) {
	if dir, err := os.Open(filepath.Clean(path)); err == nil {
		_, _ = dir.Sync(), dir.Close()
	}
}
