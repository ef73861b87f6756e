package rest

import (
	"context"
	_ "embed" // for the reference page
	"io/fs"
	"net/http"

	swaggerui "github.com/swaggo/files/v2"

	"github.com/holdfast-api/holdfast/api"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

var (
	//go:embed docs.html
	docsPage []byte
	//go:embed docs.js
	docsScript []byte
)

const javaScript = "text/javascript; charset=utf-8"

var bundled = map[string]string{"swagger-ui.css": "text/css; charset=utf-8", "swagger-ui-bundle.js": javaScript}

func (s *server) GetDocs(context.Context, api.GetDocsRequestObject) (api.GetDocsResponseObject, error) {
	return document{"text/html; charset=utf-8", docsPage}, nil
}

func (s *server) GetDocsAsset(_ context.Context, r api.GetDocsAssetRequestObject) (api.GetDocsAssetResponseObject, error) {
	if r.Asset == "start.js" {
		return document{javaScript, docsScript}, nil
	}
	contentType, known := bundled[r.Asset]
	if !known {
		return nil, fault.Absent()
	}
	content, err := fs.ReadFile(swaggerui.FS, r.Asset)
	return document{contentType, content}, err
}

// VisitGetDocsResponse keeps the page, into which people paste tokens, from talking to any other host.
func (d document) VisitGetDocsResponse(w http.ResponseWriter) error {
	w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'")
	return d.send(w)
}

func (d document) VisitGetDocsAssetResponse(w http.ResponseWriter) error { return d.send(w) }
