package: client
output: pkg/client/client.gen.go
generate:
  models: true
  client: true
compatibility:
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [PII, SHA256, CSV]
  response-type-suffix: Result
