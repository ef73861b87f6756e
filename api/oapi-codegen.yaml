package: api
output: api/api.gen.go
generate:
  models: true
  echo-server: true
  strict-server: true
compatibility:
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [PII, SHA256, CSV]
