"""`gearcat select`."""

import json
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pipeline.commands.options import WorkspaceOption, open_workspace, say
from pipeline.selection.cycle import read_cycle
from pipeline.selection.speeds import with_speeds

if TYPE_CHECKING:
    from pipeline.selection.query import Question, Row

_MISSES_SHOWN = 5
# Every other parameter is the macros' argument of the same name, or gives a speed.
_NOT_FOR_SQL = ("workspace", "reducer", "output_format")


class Format(StrEnum):
    """How to print the answer."""

    table = "table"
    json = "json"
    csv = "csv"


def _option(panel: str, flag: str, text: str) -> Any:
    return typer.Option(flag, help=text, rich_help_panel=panel)


_duty = partial(_option, "Duty")
_shaft = partial(_option, "Loads on the output shaft")
_answer = partial(_option, "Answer")


def select(
    context: typer.Context,
    n1_rpm: Annotated[
        float | None, _duty("--input-rpm", "The input speed; with --cycle, its fastest by default.")
    ] = None,
    n2_rpm: Annotated[
        float | None, _duty("--output-rpm", "The wanted output speed at that input speed.")
    ] = None,
    ratio: Annotated[
        float | None, _duty("--ratio", "The wanted ratio, in place of --output-rpm.")
    ] = None,
    torque_nm: Annotated[float | None, _duty("--torque", "The steady output torque, N·m.")] = None,
    input_kw: Annotated[
        float | None, _duty("--input-kw", "The input power, in place of --torque.")
    ] = None,
    cycle: Annotated[
        Path | None,
        _duty(
            "--cycle", "A duty cycle as CSV (seconds,input_rpm,torque_nm), in place of --torque."
        ),
    ] = None,
    hours: Annotated[
        float | None, _duty("--hours", "Hours of running a day; by default 10.")
    ] = None,
    shock: Annotated[
        str | None,
        _duty("--shock", "uniform (default), moderate, heavy, fluctuating or reversing."),
    ] = None,
    starts_per_hour: Annotated[
        float | None, _duty("--starts-per-hour", "By default one for each rest of the cycle.")
    ] = None,
    service_factor: Annotated[
        float | None, _duty("--service-factor", "Your own factor, in place of the catalog's.")
    ] = None,
    peak_torque_nm: Annotated[
        float | None, _duty("--peak-torque", "The torque when starting or stopping, N·m.")
    ] = None,
    emergency_torque_nm: Annotated[
        float | None, _duty("--emergency-torque", "The torque in a rare shock, N·m.")
    ] = None,
    emergency_stops: Annotated[
        float | None, _duty("--emergency-stops", "How many such shocks in the reducer's life.")
    ] = None,
    life_h: Annotated[float | None, _duty("--life-h", "The life needed, hours.")] = None,
    ambient_c: Annotated[float | None, _duty("--ambient-c", "The ambient temperature.")] = None,
    max_oil_c: Annotated[
        float | None, _duty("--max-oil-c", "An oil temperature limit below the maker's.")
    ] = None,
    allowed_ed_percent: Annotated[
        float | None, _duty("--allowed-ed-percent", "The %ED that the printed catalog allows.")
    ] = None,
    allowed_run_min: Annotated[
        float | None, _duty("--allowed-run-min", "The unbroken running time that it allows.")
    ] = None,
    torque_limited: Annotated[
        bool | None,
        _duty(
            "--torque-limited/--torque-unlimited",
            "Worm, with --input-kw of a servo: whether its drive limits the torque.",
        ),
    ] = None,
    fixed_member: Annotated[
        str | None, _duty("--fixed-member", "Strain wave: internal_gear (default) or flex_gear.")
    ] = None,
    radial_n: Annotated[float | None, _shaft("--radial-n", "The radial load.")] = None,
    thrust_n: Annotated[float | None, _shaft("--thrust-n", "The thrust load.")] = None,
    pitch_radius_mm: Annotated[
        float | None,
        _shaft("--pitch-radius-mm", "Of a sprocket, gear or pulley, in place of --radial-n."),
    ] = None,
    coupling: Annotated[
        str | None, _shaft("--coupling", "chain, gear, belt, v_belt or flat_belt.")
    ] = None,
    shaft_shock: Annotated[
        str | None,
        _shaft("--shaft-shock", "The class of shock on the shaft, if not that of --shock."),
    ] = None,
    load_offset_mm: Annotated[
        float | None,
        _shaft("--load-offset-mm", "Worm: the radial load's place, outboard of mid-shaft."),
    ] = None,
    load_distance_mm: Annotated[
        float | None, _shaft("--load-distance-mm", "Others: its place, from the output face.")
    ] = None,
    position_factor: Annotated[
        float | None, _shaft("--position-factor", "Planetary: the factor from the catalog's graph.")
    ] = None,
    thrust_offset_mm: Annotated[
        float | None, _shaft("--thrust-offset-mm", "The thrust's distance from the axis.")
    ] = None,
    thrust_toward: Annotated[
        str | None, _shaft("--thrust-toward", "motor or output; by default the worse.")
    ] = None,
    form: Annotated[
        str | None, _shaft("--form", "The mounting form; by default every one must pass.")
    ] = None,
    series: Annotated[str | None, _answer("--series", "Only this series.")] = None,
    motor: Annotated[
        str | None, _answer("--motor", "Only those that take this servo motor, with its adapter.")
    ] = None,
    max_mass_kg: Annotated[float | None, _answer("--max-mass-kg", "None heavier.")] = None,
    max_backlash_arcmin: Annotated[
        float | None, _answer("--max-backlash-arcmin", "None with more backlash.")
    ] = None,
    order_by: Annotated[
        str | None, _answer("--order-by", "size (default), mass or backlash.")
    ] = None,
    ratio_tolerance: Annotated[
        float | None, _answer("--ratio-tolerance", "How far the ratio may be out; by default 0.1.")
    ] = None,
    reducer: Annotated[
        str | None,
        _answer("--explain", "Show every check of one reducer, named as SERIES/SIZE/RATIO."),
    ] = None,
    fully_checked: Annotated[
        bool, _answer("--fully-checked", "Pass none with a check left unmade.")
    ] = False,
    output_format: Annotated[Format, _answer("--format", "How to print it.")] = Format.table,
    workspace: WorkspaceOption = None,
) -> None:
    """List the reducers that pass their maker's procedure for a duty, best first."""
    database = open_workspace(context, workspace).database
    arguments = {name: v for name, v in context.params.items() if name not in _NOT_FOR_SQL}
    if cycle:
        arguments["cycle"] = json.dumps(read_cycle(cycle))
    flags = {option.name or "": option.opts[0] for option in context.command.params}
    arguments = with_speeds(arguments, flags)

    from pipeline.selection import output
    from pipeline.selection.query import Answer, Question

    question = Question(database, arguments, flags)
    if reducer is not None:
        answer = question.checks(reducer)
    else:
        found = question.candidates()
        answer = Answer(found.columns, [row for row in found.rows if row["passes"]])
        if not answer.rows:
            _say_misses(question, found.rows)
    if service_factor is not None and service_factor < 1:
        say("Warning: a --service-factor under 1 lets the load exceed the maker's rating.")
    if output_format != Format.table:
        output.write_data(answer, as_json=output_format == Format.json)
    elif reducer is not None:
        # The same series may be in several catalogs.
        for its_id in dict.fromkeys(row["reducer_id"] for row in answer.rows):
            typer.echo(its_id)
            typer.echo(output.checks([row for row in answer.rows if row["reducer_id"] == its_id]))
    elif answer.rows:
        typer.echo(output.reducers(answer.rows))


def _say_misses(question: "Question", misses: "list[Row]") -> None:
    from pipeline.selection import output

    if misses:
        say("No reducer passes. The nearest misses:")
        say(output.table(misses[:_MISSES_SHOWN], output.MISSES))
        say("Add --explain SERIES/SIZE/RATIO to see every check of one.")
        return
    say("No reducer passes: none has a ratio near enough to the wanted one.")
    if others := question.at_nearest_ratios(_MISSES_SHOWN).rows:
        say("The nearest misses, which a wider --ratio-tolerance would pass:")
        say(output.reducers(others))
