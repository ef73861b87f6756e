-- Reads many callers at once. Each row ends with its caller's place in the arrays, counted from 1.
-- As holdfast_enter does, it sets row security itself, and leaves no workspace in sight afterwards.
-- Every part of it is a lookup by key. The plan is kept, so it must use the indexes even if it is made while tables are small.
CREATE FUNCTION holdfast_callers(
    p_role text, p_issuers text[], p_subjects text[], p_member_ids bigint[], p_token_nonces text[],
    p_workspace_slugs text[], p_workspace_ids bigint[], p_environment_slugs text[], p_environment_ids bigint[]
) RETURNS TABLE (
    workspace_id bigint, workspace_slug text, workspace_name text, posture text, rules_version bigint,
    user_id bigint, issuer text, subject text, name text,
    member_id bigint, role text, all_environments boolean, environment_ids bigint[],
    environment_id bigint, environment_slug text, environment_name text, environment_holds jsonb, n bigint
) LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan SET jit = off SET enable_seqscan = off SET enable_bitmapscan = off AS $$
DECLARE
    ignored text := set_config('holdfast.system', 'on', true);
BEGIN
    IF p_role <> '' THEN
        ignored := set_config('role', p_role, true);
    END IF;
    RETURN QUERY SELECT c.*, asked.n
    FROM unnest(p_issuers, p_subjects, p_member_ids, p_token_nonces, p_workspace_slugs, p_workspace_ids, p_environment_slugs, p_environment_ids)
        WITH ORDINALITY AS asked(issuer, subject, member_id, nonce, workspace_slug, workspace_id, environment_slug, environment_id, n),
    LATERAL (SELECT * FROM holdfast_caller(asked.issuer, asked.subject, asked.member_id, asked.nonce,
        asked.workspace_slug, asked.workspace_id, asked.environment_slug, asked.environment_id) LIMIT 1) c;
    ignored := set_config('holdfast.system', '', true);
END $$;
