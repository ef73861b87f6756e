DROP TABLE audit_events, audit_heads;
