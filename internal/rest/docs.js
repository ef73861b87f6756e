// Addresses are relative to the page, so the reference also works behind a proxy that adds a prefix.
const base = new URL(".", location.href).href;

SwaggerUIBundle({
  url: base + "openapi.yaml",
  dom_id: "#reference",
  deepLinking: true,
  docExpansion: "none",
  defaultModelsExpandDepth: 0,
  showExtensions: true,
  validatorUrl: null,
  requestInterceptor(request) {
    if (!request.url.startsWith(base)) request.url = request.url.replace(location.origin + "/", base);
    return request;
  },
});
