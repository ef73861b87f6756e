package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/holdfast-api/holdfast/internal/gate"
)

// checkedCodec is the server's codec, held to the standard encoder. An answer that differs becomes a 500, which fails its test.
type checkedCodec struct{ gate.Codec }

func (c checkedCodec) MarshalWrite(w io.Writer, v any) error {
	var got, want bytes.Buffer
	if err := c.Codec.MarshalWrite(&got, v); err != nil {
		return err
	}
	if err := json.NewEncoder(&want).Encode(v); err != nil {
		return err
	}
	if !bytes.Equal(got.Bytes(), want.Bytes()) {
		return fmt.Errorf("a %T was written as %.2000s, and encoding/json writes %.2000s", v, got.Bytes(), want.Bytes())
	}
	_, err := got.WriteTo(w)
	return err
}
