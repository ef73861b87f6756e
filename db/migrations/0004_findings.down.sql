DROP TABLE finding_exception_decisions, finding_exceptions, findings, finding_sources;
