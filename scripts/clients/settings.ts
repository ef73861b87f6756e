import assert from "node:assert/strict";

/** A variable that scripts/clients.sh sets. */
export function setting(name: string): string {
  const value = process.env[name];
  assert(value, `${name} is not set`);
  return value;
}
