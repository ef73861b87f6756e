ALTER TABLE managed_environments DROP CONSTRAINT managed_environments_pack_fkey;
DROP TABLE review_packs, reviews, evidence_snapshot_reports, evidence_snapshot_chunks, evidence_snapshots,
    stored_reports, operation_runs, unfinished_files;
DROP SEQUENCE review_pack_request_order;
DROP FUNCTION holdfast_keep_held, holdfast_withheld_reports;
