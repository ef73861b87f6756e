-- Row security. A transaction sees one workspace, or nothing, unless it declares itself a system
-- transaction. A transaction-local setting reads as '' afterwards, hence NULLIF. The CASE is opaque
-- to the planner, which would otherwise count the query's own workspace filter twice.
CREATE FUNCTION holdfast_visible(workspace_id bigint) RETURNS boolean LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN current_setting('holdfast.system', true) = 'on' THEN true
                ELSE workspace_id = NULLIF(current_setting('holdfast.workspace_id', true), '')::bigint END
$$;

-- FORCE binds the table's owner too.
CREATE PROCEDURE holdfast_confine(tab regclass, visible text DEFAULT 'holdfast_visible(workspace_id)')
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', tab);
    EXECUTE format('CREATE POLICY workspace ON %s USING (%s)', tab, visible);
END $$;

CREATE FUNCTION holdfast_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% on % is not allowed', TG_OP, TG_TABLE_NAME USING ERRCODE = 'integrity_constraint_violation';
END $$;

-- Lets an UPDATE change only the columns that the trigger names.
CREATE FUNCTION holdfast_frozen_except() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF to_jsonb(NEW) - TG_ARGV <> to_jsonb(OLD) - TG_ARGV THEN
        RAISE EXCEPTION 'the content of % cannot change', TG_TABLE_NAME USING ERRCODE = 'integrity_constraint_violation';
    END IF;
    RETURN NEW;
END $$;

CREATE FUNCTION holdfast_held(holds jsonb) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT coalesce(jsonb_path_exists(holds, '$[*] ? (exists(@.id) && !exists(@.released_at))'), false)
$$;

CREATE SEQUENCE hold_ids;

CREATE TABLE installation (
    only_row      boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    id            uuid NOT NULL DEFAULT gen_random_uuid(),
    bucket_paired boolean NOT NULL DEFAULT false,
    periods       jsonb,
    pruned_at     timestamptz
);
INSERT INTO installation DEFAULT VALUES;

CREATE TABLE workspaces (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    slug          text NOT NULL CONSTRAINT workspaces_slug_key UNIQUE CHECK (slug !~ '^[0-9]*$'),
    name          text NOT NULL,
    posture       text NOT NULL CHECK (posture IN ('active', 'suspended_read_only')),
    pseudonym_key bytea NOT NULL,
    -- Rises with each change to a rule set. The access check reads it, so no server uses stale rules.
    rules_version bigint NOT NULL DEFAULT 0,
    created_at    timestamptz NOT NULL
);

CREATE TABLE users (
    id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    issuer  text NOT NULL,
    subject text NOT NULL,
    UNIQUE (issuer, subject)
);

CREATE TABLE managed_environments (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL REFERENCES workspaces,
    slug                   text NOT NULL CHECK (slug !~ '^[0-9]*$'),
    name                   text NOT NULL,
    hardening              json, -- jsonb would rewrite its numbers
    hardening_updated_at   timestamptz,
    current_review_pack_id bigint, -- the line of packs that have no review
    holds                  jsonb,
    held                   boolean NOT NULL GENERATED ALWAYS AS (holdfast_held(holds)) STORED,
    created_at             timestamptz NOT NULL,
    UNIQUE (workspace_id, id),
    CONSTRAINT managed_environments_slug_key UNIQUE (workspace_id, slug)
);

CREATE TABLE members (
    id               bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id     bigint NOT NULL REFERENCES workspaces,
    user_id          bigint NOT NULL REFERENCES users,
    name             text NOT NULL,
    role             text NOT NULL CHECK (role IN ('owner', 'manager', 'operator', 'auditor', 'customer')),
    all_environments boolean NOT NULL CHECK (all_environments OR role <> 'owner'),
    created_at       timestamptz NOT NULL,
    UNIQUE (workspace_id, id),
    CONSTRAINT members_user_key UNIQUE (user_id, workspace_id)
);

CREATE TABLE member_environments (
    workspace_id           bigint NOT NULL,
    member_id              bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    PRIMARY KEY (member_id, managed_environment_id),
    FOREIGN KEY (workspace_id, member_id) REFERENCES members (workspace_id, id) ON DELETE CASCADE,
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
);

-- The tokens themselves are never stored.
CREATE TABLE service_tokens (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id bigint NOT NULL,
    member_id    bigint NOT NULL,
    nonce        text NOT NULL UNIQUE, -- ties a token to its row, since a restore lets ids be drawn again
    created_at   timestamptz NOT NULL,
    expires_at   timestamptz NOT NULL,
    revoked_at   timestamptz,
    FOREIGN KEY (workspace_id, member_id) REFERENCES members (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX ON service_tokens (member_id);

CALL holdfast_confine('service_tokens');
CALL holdfast_confine('workspaces', 'holdfast_visible(id)');
CALL holdfast_confine('managed_environments');
CALL holdfast_confine('members');
CALL holdfast_confine('member_environments');
CALL holdfast_confine('users',
    'holdfast_visible(NULL) OR EXISTS (SELECT FROM members WHERE members.user_id = users.id)');

-- Users span workspaces, so a confined transaction gets the id of one through here.
CREATE FUNCTION holdfast_user_id(p_issuer text, p_subject text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    was text := coalesce(current_setting('holdfast.system', true), '');
    result bigint;
BEGIN
    PERFORM set_config('holdfast.system', 'on', true);
    INSERT INTO users (issuer, subject) VALUES (p_issuer, p_subject) ON CONFLICT DO NOTHING;
    SELECT id INTO STRICT result FROM users WHERE issuer = p_issuer AND subject = p_subject;
    PERFORM set_config('holdfast.system', was, true);
    RETURN result;
END $$;

-- The lock order is environment, workspace, audit head. Whoever waits for a busy environment
-- holds nothing yet, so other environments go on.
CREATE FUNCTION holdfast_lock(p_workspace_id bigint, p_environment_id bigint, p_exclusive boolean)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF p_environment_id IS NOT NULL AND p_exclusive THEN
        PERFORM pg_advisory_xact_lock(hashtextextended('holdfast.environment', p_environment_id));
    ELSIF p_environment_id IS NOT NULL THEN
        PERFORM pg_advisory_xact_lock_shared(hashtextextended('holdfast.environment', p_environment_id));
    END IF;
    IF p_environment_id IS NULL AND p_exclusive THEN
        PERFORM pg_advisory_xact_lock(hashtextextended('holdfast.workspace', p_workspace_id));
    ELSIF p_workspace_id IS NOT NULL THEN
        PERFORM pg_advisory_xact_lock_shared(hashtextextended('holdfast.workspace', p_workspace_id));
    END IF;
END $$;

-- Reads the facts for the access check, and confines the transaction to the member's workspace.
-- It gives no row for someone who is not a member, and their transaction then sees nothing.
-- With a lock, the facts are read again once it is held. Only someone in scope can take one.
CREATE FUNCTION holdfast_enter(
    p_role text, p_lock text, p_issuer text, p_subject text, p_member_id bigint, p_token_nonce text,
    p_workspace_slug text, p_workspace_id bigint, p_environment_slug text, p_environment_id bigint,
    OUT workspace_id bigint, OUT workspace_slug text, OUT workspace_name text, OUT posture text, OUT rules_version bigint,
    OUT user_id bigint, OUT issuer text, OUT subject text, OUT name text,
    OUT member_id bigint, OUT role text, OUT all_environments boolean, OUT environment_ids text,
    OUT environment_id bigint, OUT environment_slug text, OUT environment_name text, OUT environment_holds jsonb
) RETURNS SETOF record LANGUAGE plpgsql ROWS 1 AS $$
DECLARE
    ignored text := set_config('holdfast.system', 'on', true);
BEGIN
    -- First, because a plan that was made for another role would have to be made again.
    IF p_role <> '' THEN
        ignored := set_config('role', p_role, true);
    END IF;
    IF p_member_id <> 0 THEN
        SELECT u.issuer, u.subject INTO p_issuer, p_subject
        FROM members m JOIN users u ON u.id = m.user_id WHERE m.id = p_member_id;
    END IF;
    IF p_token_nonce <> '' THEN
        SELECT p_subject INTO p_subject FROM service_tokens t WHERE t.nonce = p_token_nonce AND t.revoked_at IS NULL;
    END IF;
    IF p_workspace_id <> 0 THEN
        SELECT w.slug INTO p_workspace_slug FROM workspaces w WHERE w.id = p_workspace_id;
    END IF;
    IF p_environment_id <> 0 THEN
        SELECT e.slug INTO p_environment_slug
        FROM managed_environments e JOIN workspaces w ON w.id = e.workspace_id
        WHERE e.id = p_environment_id AND w.slug = p_workspace_slug;
    END IF;
    LOOP
        SELECT w.id, w.slug, w.name, w.posture, w.rules_version, u.id, u.issuer, u.subject,
               m.name, m.id, m.role, m.all_environments,
               CASE WHEN NOT m.all_environments THEN
                   ARRAY(SELECT me.managed_environment_id FROM member_environments me WHERE me.member_id = m.id)::text END,
               coalesce(e.id, 0), coalesce(e.slug, ''), coalesce(e.name, ''), e.holds
        INTO workspace_id, workspace_slug, workspace_name, posture, rules_version, user_id, issuer, subject,
             name, member_id, role, all_environments, environment_ids,
             environment_id, environment_slug, environment_name, environment_holds
        FROM workspaces w
        CROSS JOIN users u
        -- The LIMIT makes this one lookup. As a plain join it may walk all of the user's memberships.
        CROSS JOIN LATERAL (SELECT * FROM members x WHERE x.user_id = u.id AND x.workspace_id = w.id LIMIT 1) m
        LEFT JOIN managed_environments e ON e.workspace_id = w.id AND e.slug = p_environment_slug
        WHERE w.slug = p_workspace_slug AND u.issuer = p_issuer AND u.subject = p_subject;

        EXIT WHEN p_lock = '' OR workspace_id IS NULL;
        EXIT WHEN p_environment_slug IS DISTINCT FROM ''
            AND (environment_id = 0 OR NOT (all_environments OR environment_id = ANY (environment_ids::bigint[])));
        PERFORM holdfast_lock(workspace_id, NULLIF(environment_id, 0), p_lock = 'exclusive');
        p_lock := '';
    END LOOP;

    ignored := set_config('holdfast.system', '', true)
        || set_config('holdfast.workspace_id', coalesce(workspace_id::text, ''), true);
    IF workspace_id IS NOT NULL THEN
        RETURN NEXT;
    END IF;
END $$;
