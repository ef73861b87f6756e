#!/usr/bin/env bash
# Writes everything that is generated from openapi.yaml.
set -euo pipefail
cd "$(dirname "$0")/.."

codegen=$(scripts/tool.sh oapi-codegen)
"$codegen" -config api/oapi-codegen.yaml openapi.yaml
"$codegen" -config pkg/client/oapi-codegen.yaml openapi.yaml
# go:embed cannot reach a parent directory.
cp openapi.yaml api/openapi.gen.yaml
