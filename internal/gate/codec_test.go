package gate

import (
	"bytes"
	"encoding/json"
	"flag"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/holdfast-api/holdfast/api"
)

func TestUsersTextIsWrittenAsTheStandardEncoderWritesIt(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		require.NoError(t, seed.Set("1"))
	}
	require.NoError(t, flag.Set("rapid.nofailfile", "true"))
	awkward := rapid.SampledFrom([]string{"</script>", "&", `"`, `\`, "\u2028", "\u2029", "\x00", "\b\f\n\t", "\x7f", "\U0001F600"})
	text := rapid.Custom(func(t *rapid.T) (text string) {
		for _, piece := range rapid.SliceOf(rapid.OneOf(awkward, rapid.String())).Draw(t, "pieces") {
			text += piece
		}
		return text
	})
	documents := rapid.SampledFrom([]string{
		"null", "{ \"b\" : 1.0,\n\"a\": [1e400, -0, 12345678901234567890123] }", `{"a":"\ud83d\ude00 \u0041 \/","a":"<&>"}`, "[\"\u2028\"]",
	})
	rapid.Check(t, func(t *rapid.T) {
		answer := struct {
			Text     string
			Links    api.Links
			Score    float64
			Document api.JSONObject
		}{
			text.Draw(t, "text"), rapid.MapOf(text, text).Draw(t, "links"),
			rapid.Float64().Draw(t, "score"), api.JSONObject(documents.Draw(t, "document")),
		}
		var got, want bytes.Buffer
		require.NoError(t, Codec{}.MarshalWrite(&got, answer))
		require.NoError(t, json.NewEncoder(&want).Encode(answer))
		require.Equal(t, want.String(), got.String())
	})
}
