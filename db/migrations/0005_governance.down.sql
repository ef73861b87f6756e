DROP TABLE evaluation_rollups, governance_evaluations, rule_set_versions, rule_sets;
DROP PROCEDURE holdfast_add_evaluation_month;
DROP SEQUENCE governance_evaluation_ids;
DROP FUNCTION holdfast_committing;
