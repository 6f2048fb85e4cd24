"""The parts of a table on several pages or in several files: read as one, accounted for apart.

Each page and each file counts its lines from the start. While the parts are read together, a later
one's lines are numbered on. Afterwards every fact and finding goes back to its own table and line.
"""

from bisect import bisect_left
from dataclasses import replace

from pipeline.interpret.table.account import Part, Work
from pipeline.interpret.table.grid import Row
from pipeline.records import Fact, Finding, digest


def join(whole: Work, part: Work, rows: list[Row], in_one_text: bool) -> list[Row]:
    """Move `rows` of `part` to the end of `whole`, and return them as they stand there."""
    if in_one_text and not whole.parts:
        whole.later.append(part.table)
        whole.context.lines |= part.context.lines
    else:
        last = whole.parts[-1] if whole.parts else None
        table = last.work.table if last else (whole.later or [whole.table])[-1]
        shift = table.last_line + (last.shift if last else 0)
        whole.parts.append(Part(part, part.rows, shift))
        rows = [
            {
                col: replace(s, cell=replace(s.cell, line=s.cell.line + shift))
                for col, s in r.items()
            }
            for r in rows
        ]
    whole.rows += rows
    part.rows = []
    return rows


def hand_back(whole: Work) -> None:
    """Give each later part of a table that has been read its own facts and findings."""
    shifts = [part.shift for part in whole.parts]
    if not shifts:
        return

    def move(record: Fact | Finding) -> Work:
        index = bisect_left(shifts, record.line or 0)
        if not index or record.line is None:
            return whole
        part = whole.parts[index - 1]
        log = part.work.log
        record.line -= part.shift
        record.table_id, record.file = log.table_id, log.file
        record.page = log.page if record.page == whole.log.page else record.page
        return part.work

    facts, findings, whole.facts, whole.log.findings = whole.facts, whole.log.findings, [], []
    for fact in facts:
        move(fact).facts.append(fact)
    for finding in findings:
        owner = move(finding)
        if owner is not whole:
            finding.finding_id = digest(finding.finding_id, owner.log.table_id)
        owner.log.findings.append(finding)
    for cell in whole.log.unassigned | whole.log.unrelated:
        if index := bisect_left(shifts, cell.line):
            part = whole.parts[index - 1]
            log = part.work.log
            cells = log.unassigned if cell in whole.log.unassigned else log.unrelated
            cells.add(replace(cell, line=cell.line - part.shift))
    for part in whole.parts:
        part.work.rows, part.work.log.unknown = part.rows, whole.log.unknown
