import pytest

from tests.read.documents import above, grids, html, read

HEAD = ["Size", "Ratio", "Torque"]
BODY = [["A1", "3", "20"], ["A1", "5", "26"], ["A2", "3", "51"]]


def divs(table, row, cell):
    rows = ("".join(f"<span {cell}>{text}</span>" for text in texts) for texts in [HEAD, *BODY])
    return f"<h2>Ratings</h2><div {table}>{''.join(f'<div {row}>{r}</div>' for r in rows)}</div>"


@pytest.mark.parametrize(
    "css",
    [
        ".t{display:table} .r{display:table-row} .c{display:table-cell}",
        ".r{display:table-row} .c{display:table-cell}",
        ".t{display:grid;grid-template-columns:8em repeat(2,minmax(0,1fr))} .r{display:contents}",
        ".r{display:grid;grid-template-columns:1fr 1fr 1fr}",
        ".r{display:flex}",
        ".c{float:left;width:33%}",
        ".c{display:inline-block;width:6em}",
    ],
)
def test_a_table_made_by_styles(css):
    document = read(f"<style>{css}</style>" + divs("class=t", "class=r", "class=c"), "html")
    assert grids(document) == [[HEAD, *BODY]]
    assert above(document.tables[0]) == ["# Ratings"]


@pytest.mark.parametrize(
    "names",
    [("role=grid", "role=row", "role=gridcell"), ("", "class=spec-row", "class=cell")],
)
def test_a_table_made_by_roles_or_names(names):
    assert grids(read(divs(*names), "html")) == [[HEAD, *BODY]]


def test_items_flow_around_the_spans_of_a_grid():
    items = "<p style='grid-column:1/-1'>Title</p>" + "".join(f"<p>{text}</p>" for text in HEAD)
    items += "<p style='grid-row:span 2'>A1</p><p>3</p><p>20</p><p>5</p><p>26</p>"
    document = read(f"<div style='display:grid;grid-template-columns:1fr 1fr 1fr'>{items}", "html")
    assert grids(document) == [[HEAD, ["A1", "3", "20"], ["", "5", "26"]]]
    assert above(document.tables[0]) == ["Title"]


def test_a_list_of_definitions_is_a_table_and_a_menu_is_not():
    pairs = [["Ratio", "5"], ["Torque", "26 Nm"], ["Mass", "1.2 kg"]]
    menu = "<div style='display:flex'><a>Home</a><a>Products</a></div>" * 4
    terms = "".join(f"<dt>{term}</dt><dd>{value}</dd>" for term, value in pairs)
    assert grids(read(f"<div>{menu}</div><dl>{terms}</dl>", "html")) == [pairs]


@pytest.mark.parametrize("stack", ["{}<br>{}", "<p>{}</p><p>{}</p>", "<ul><li>{}<li>{}</ul>"])
def test_stacks_in_step_become_rows(stack):
    rows = [HEAD, ["A1", stack.format(3, 5), stack.format(20, 260)], BODY[2]]
    (table,) = (document := read(html(rows), "html")).tables
    assert grids(document) == [[HEAD, ["A1", "3", "20"], ["", "5", "260"], BODY[2]]]
    assert [cell.row_span for cell in table.cells if cell.printed == "A1"] == [2]


def test_an_empty_line_holds_its_place_in_a_stack():
    document = read(html([HEAD, ["A1", "3<br>5<br>7", "20<br><br>24"]]), "html")
    assert grids(document) == [[HEAD, ["A1", "3", "20"], ["", "5", ""], ["", "7", "24"]]]


@pytest.mark.parametrize(
    ("head", "row"),
    [
        (HEAD, ["A1", "3<br>5<br>7", "20<br>260"]),
        (HEAD, ["A1", "3", "20<br>260"]),
        (HEAD, ["Rated<br>Torque", "Nm<br>lb-in", "20<br>260"]),
        (["Size", "Mass kg (lb)", "Torque"], ["A1", "1<br>2.2", "20<br>260"]),
    ],
)
def test_other_stacks_stay_in_their_cell_and_apart(head, row):
    ((_, found),) = grids(read(html([head, row]), "html"))
    assert found[-1] == "20;\n260"


def test_figures_set_side_by_side_in_step_become_columns():
    def items(*figures):
        return "\n".join(f"<span>{figure}</span>" for figure in figures)

    rows = [["Ratio", items(3, 5, 7)], ["Speed", "1500"], ["Torque", items(95, 110, 105)]]
    assert grids(read(html(rows), "html")) == [
        [["Ratio", "3", "5", "7"], ["Speed", "1500", "", ""], ["Torque", "95", "110", "105"]]
    ]
    rows[2][1] = items(95, 110)
    assert grids(read(html(rows), "html"))[0][2] == ["Torque", "95; 110"]
