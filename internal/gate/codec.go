package gate

import (
	"encoding/json"
	"io"

	gojson "github.com/goccy/go-json"
	"github.com/oapi-codegen/runtime"
)

// The generated server has one codec for the whole process, which must be set before anything is served.
func init() { runtime.SetJSONCodec(Codec{}) }

// Codec writes answers with an encoder that takes a third as long as the standard one. The end-to-end tests hold
// every answer to the bytes that the standard one gives. What callers send is still read by the standard decoder.
type Codec struct{ runtime.StdJSONCodec }

// MarshalWrite implements runtime.StreamingJSONCodec.
func (Codec) MarshalWrite(w io.Writer, v any) error { return gojson.NewEncoder(w).Encode(v) }

// UnmarshalRead implements runtime.StreamingJSONCodec.
func (Codec) UnmarshalRead(r io.Reader, v any) error { return json.NewDecoder(r).Decode(v) }
