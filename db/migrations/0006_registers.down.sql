DROP TABLE restore_items, restore_runs, backup_items, backups, backup_schedules, policy_versions, policies,
    inventory_items;
