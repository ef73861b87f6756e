package verify

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/mod/sumdb/note"
)

const (
	maxKeysSize = 1 << 20
	maxNoteSize = 16 << 10
)

// Keys are the public keys that the caller trusts. The zero value trusts none.
type Keys struct{ verifiers note.Verifiers }

// ParseKeys reads note verifier keys, one a line, as /v1/keys serves them.
func ParseKeys(r io.Reader) (Keys, error) {
	text, err := readText(r, "the list of keys", maxKeysSize)
	if err != nil {
		return Keys{}, err
	}
	var verifiers []note.Verifier
	// The note package takes a key that is listed twice for two keys, and then trusts neither.
	seen := map[string]bool{"": true}
	for i, line := range trimmedLines(text) {
		if seen[string(line)] {
			continue
		}
		seen[string(line)] = true
		verifier, err := note.NewVerifier(string(line))
		if err != nil { // The line is not quoted: it may be a secret, given by mistake.
			return Keys{}, refuse(ErrMalformed, "line %d is not a public key: expected NAME+HASH+KEY, one a line, as /v1/keys serves them", i+1)
		}
		verifiers = append(verifiers, verifier)
	}
	return Keys{note.VerifierList(verifiers...)}, nil
}

// open returns a note only if one of the keys signed it.
func (k Keys) open(signed []byte, what string) (*note.Note, error) {
	if len(signed) > maxNoteSize {
		return nil, refuse(ErrMalformed, "%s is larger than the limit of %d bytes", what, maxNoteSize)
	}
	opened, err := note.Open(signed, k.verifiers)
	if err == nil {
		return opened, nil
	}
	if unverified, ok := errors.AsType[*note.UnverifiedNoteError](err); ok {
		signer := unverified.Note.UnverifiedSigs[0]
		return nil, refuse(ErrUnknownKey, "%s is signed by %.80q (%08x), which is not among the keys given", what, signer.Name, signer.Hash)
	}
	if invalid, ok := errors.AsType[*note.InvalidSignatureError](err); ok {
		return nil, refuse(ErrAltered, "%s does not match its signature by %q", what, invalid.Name)
	}
	// A signature line starts with an em dash, which is the first thing that a wrong code page spoils.
	if bytes.HasPrefix(signed, []byte(originPrefix)) && bytes.Contains(signed, []byte("\n\n")) && !bytes.Contains(signed, []byte("— ")) {
		return nil, refuse(ErrMalformed, "%s has lost the dash before its signature, as when a file is saved in another encoding; %s", what, downloadAgain)
	}
	return nil, refuse(ErrMalformed, "%s is not a signed note: expected its text, one empty line, and a signature line", what)
}
