DROP FUNCTION holdfast_callers;
