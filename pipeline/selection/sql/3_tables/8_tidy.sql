-- These served only to build the tables above.
DROP TABLE statements;
DROP TABLE mounting_forms;
DROP TABLE sheet_keys;
DROP TABLE figures;
DROP TABLE joints;
DROP TABLE best_cases;
DROP MACRO sizing.is_shaft_limit;
