"""Figures of a whole size, against the sizes around it."""

from tests.check.tables import check_text, withheld


def table(sizes, masses):
    torques = (2, 5, 6, 7, 11, 20, 40)
    rows = (f"Q-{s}¦9¦{t}¦{m}" for s, t, m in zip(sizes, torques, masses, strict=True))
    return "\n".join(["Size¦Ratio¦Rated torque (Nm)¦Mass (g)", *rows])


def test_sizes_whose_numbers_are_only_names_go_by_their_printed_order():
    sizes, masses = (15, 10, 11, 12, 16, 13, 14), (190, 310, 380, 405, 620, 880, 1420)
    assert check_text(table(sizes, masses))[1] == []


def test_a_size_that_is_small_in_all_its_figures_is_only_warned_of():
    masses, peak = (5, 7, 7, 21, 35, 1.8, 11), (14, 17, 17, 60, 120, 5.5, 36)
    rows = zip(range(7), (10, 8, 8, 9, 9, 8, 9), masses, peak, strict=True)
    head = "Size¦Ratio¦Mass (kg)¦Peak torque (Nm)\n"
    facts, findings = check_text(head + "\n".join(f"QD0{s}¦{i}¦{t}¦{p}" for s, i, t, p in rows))
    assert withheld(facts) == []
    assert {"1.8", "5.5"} <= {finding.printed for finding in findings}


def test_a_slip_among_sizes_in_order_is_withheld():
    sizes, masses = range(10, 17), (190, 310, 380, 4050, 620, 880, 1420)
    assert withheld(check_text(table(sizes, masses))[0]) == ["4050"]
