DROP TABLE webhook_deliveries, webhooks, idempotency_keys;
