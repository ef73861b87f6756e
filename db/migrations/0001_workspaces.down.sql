DROP TABLE service_tokens, member_environments, members, managed_environments, users, workspaces, installation;
DROP SEQUENCE hold_ids;
DROP PROCEDURE holdfast_confine;
DROP FUNCTION holdfast_enter, holdfast_lock, holdfast_user_id, holdfast_held, holdfast_frozen_except,
    holdfast_refuse, holdfast_visible;
