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

-- Takes a key for this transaction. Its lock is what tells a request that is still running, and ends
-- with it even in a crash. The transaction is left unconfined, since a caller's keys span workspaces.
CREATE FUNCTION holdfast_claim_key(p_caller text, p_key text, p_lapsed timestamptz) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    ignored text := set_config('holdfast.system', 'on', true);
    answered_at timestamptz;
BEGIN
    IF NOT pg_try_advisory_xact_lock(hashtextextended(p_caller || p_key, 1)) THEN
        RETURN 'running';
    END IF;
    SELECT created_at INTO answered_at FROM idempotency_keys WHERE caller = p_caller AND key = p_key;
    IF answered_at > p_lapsed THEN
        RETURN 'answered';
    ELSIF FOUND THEN
        DELETE FROM idempotency_keys WHERE caller = p_caller AND key = p_key;
    END IF;
    RETURN 'claimed';
END $$;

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
