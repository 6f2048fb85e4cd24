from tests.report.pages import MARKUP, parsed, rewritten, text


def test_a_question_stands_once_for_its_findings_and_an_inference_shows_its_evidence(
    small, tmp_path
):
    page = parsed(
        rewritten(
            small,
            tmp_path,
            "INSERT INTO questions BY NAME SELECT 'ab12' AS question_id, 'typed' AS catalog_id, "
            "MARKUP AS text, to_json(['rated torque', MARKUP]) AS choices, 7 AS values_waiting",
            "INSERT INTO findings BY NAME SELECT unnest(['f1', 'f2']) AS finding_id, "
            "'typed' AS catalog_id, 'unknown_label' AS check_name, 'warning' AS severity, "
            "'What is it? gearcat answer ab12 CHOICE' AS message",
            "UPDATE facts SET evidence = MARKUP "
            "WHERE quantity = 'efficiency' AND catalog_id = 'typed'",
        )
    )
    [question] = page.xpath("//details[@data-kind='question']")
    assert question.get("data-also") == "ab12 f1 f2"
    assert "7 values waiting" in text(question) and MARKUP in text(question)
    assert [text(way) for way in question.iter("dt")] == ["rated torque", MARKUP, "Another answer"]
    assert {text(command) for command in question.iter("dd")} == {"gearcat answer ab12 CHOICE"}
    [row] = page.xpath("//section[@id='inferred']//tbody/tr")
    assert [text(cell) for cell in row][:4] == ["typed", "efficiency", "16", MARKUP]
    assert not page.xpath("//*[@id='live']")
