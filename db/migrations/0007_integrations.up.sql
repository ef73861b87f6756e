CREATE TABLE idempotency_keys (
    caller       text NOT NULL,
    key          text NOT NULL,
    workspace_id bigint NOT NULL REFERENCES workspaces,
    fingerprint  bytea NOT NULL,
    status       integer NOT NULL,
    location     text NOT NULL,
    body         bytea NOT NULL,
    rights       jsonb NOT NULL, -- the caller's, when they were answered
    created_at   timestamptz NOT NULL,
    PRIMARY KEY (caller, key)
);
CREATE INDEX ON idempotency_keys (created_at);

CREATE TABLE webhooks (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id bigint NOT NULL REFERENCES workspaces,
    url          text NOT NULL,
    actions      text[] NOT NULL,
    enabled      boolean NOT NULL,
    secret       text NOT NULL,
    created_at   timestamptz NOT NULL,
    UNIQUE (workspace_id, id)
);

CREATE TABLE webhook_deliveries (
    id              bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id    bigint NOT NULL,
    webhook_id      bigint NOT NULL,
    audit_event_id  bigint NOT NULL,
    action          text NOT NULL,
    status          text NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'succeeded', 'failed', 'cancelled')),
    attempts        integer NOT NULL DEFAULT 0,
    response_status integer NOT NULL DEFAULT 0,
    error           text NOT NULL DEFAULT '',
    created_at      timestamptz NOT NULL,
    attempted_at    timestamptz,
    FOREIGN KEY (workspace_id, webhook_id) REFERENCES webhooks (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX ON webhook_deliveries (webhook_id, id);
CREATE INDEX ON webhook_deliveries (created_at);

CALL holdfast_confine('idempotency_keys');
CALL holdfast_confine('webhooks');
CALL holdfast_confine('webhook_deliveries');
