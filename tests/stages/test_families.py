from pipeline.records import Finding
from pipeline.stages.families import by_family


def test_a_finding_of_any_name_is_in_one_family():
    names = ["power", "schema", "unassigned", "a_check_of_next_year"]
    findings = [Finding(catalog_id="a", check_name=n, severity="error", message="") for n in names]
    errors = {family: found["errors"] for family, found in by_family(findings).items()}
    assert {family: n for family, n in errors.items() if n} == {
        "physics": 1,
        "schema": 1,
        "interpretation": 2,
    }
