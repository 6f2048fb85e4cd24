"""Draw facts at random and print each beside its table's header and its own line, for review.

python benchmarks/draw_facts.py WORKSPACE SEED [COUNT]
"""

import random
import sys
from pathlib import Path

import duckdb

MEANING = """concat_ws(' ', series, size, 'i=' || ratio, 'n=' || input_rpm, '<' || variant || '>',
    quantity, part, symbol, fit, '(' || condition || ')', bound, '=', value, text, mark)"""


def main(workspace: Path, seed: int, count: int) -> None:
    db = duckdb.connect(workspace / "warehouse" / "gearcat.duckdb", read_only=True)
    facts = db.execute(f"SELECT table_id, line, col, {MEANING} FROM facts ORDER BY fact_id")
    drawn = sorted(random.Random(seed).sample(facts.fetchall(), count))
    row = "SELECT string_agg(col || ':' || printed, ' ' ORDER BY col) FROM cells"
    shown = None
    for table_id, line, col, meaning in drawn:
        if table_id != shown:
            shown = table_id
            about = "SELECT caption FROM source_tables WHERE table_id = ?"
            print("\n#", table_id, db.execute(about, [table_id]).fetchall()[0][0])
            header = f"""{row} WHERE table_id = $1 AND line < (SELECT min(line) FROM cells
                WHERE table_id = $1 AND role <> 'label') GROUP BY line ORDER BY line"""
            for (text,) in db.execute(header, [table_id]).fetchall():
                print("#", text)
        (text,) = db.execute(f"{row} WHERE table_id = ? AND line = ?", [table_id, line]).fetchall()[
            0
        ]
        print(f"{line}:{col} {meaning}\n    {text}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) > 3 else 200)
