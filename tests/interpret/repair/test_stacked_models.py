"""One heading for two models, whose ratios only a marked rule divides."""

from dataclasses import replace

from pipeline.interpret.interpreter import interpret
from pipeline.interpret.profile import Profile
from pipeline.read.text import read_text

TABLE = """\
Ratio¦C200 C300¦C201 C301
¦Rated torque (Nm)¦Rated torque (Nm)
5¦80¦120
10¦85¦130
20¦90¦140
40¦95¦150"""


def sizes(marked):
    document = read_text(TABLE.replace("¦", "\t").encode())
    [table] = document.tables
    cells = tuple(replace(c, marked_rule=c.printed in marked) for c in table.cells)
    result = interpret("test", replace(document, tables=(replace(table, cells=cells),)), Profile())
    return {fact.value: fact.size for fact in result.facts}


def test_each_model_gets_the_ratios_on_its_side():
    assert sizes({"90", "150"}) == {
        **{80: "C200", 85: "C200", 90: "C300", 95: "C300"},
        **{120: "C201", 130: "C201", 140: "C201", 150: "C301"},
    }


def test_a_column_that_lacks_its_rule_is_withheld():
    assert set(sizes({"90"})) == {80, 85, 90, 95}
