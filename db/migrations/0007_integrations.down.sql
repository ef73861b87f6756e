DROP TABLE webhook_deliveries, webhooks, idempotency_keys;
DROP FUNCTION holdfast_claim_key;
