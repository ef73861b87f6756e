DROP TABLE finding_exception_decisions, finding_exceptions, findings, disowned_reports, finding_sources;
DROP FUNCTION holdfast_doubted_reports;
