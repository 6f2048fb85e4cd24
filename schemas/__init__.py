"""One pandera model for each published table: the only statement of its types, keys and units."""

from schemas import details, history, meta, products, readings, sources
from schemas.base import Table

TABLES: dict[str, type[Table]] = {
    model.table_name(): model
    for model in (
        sources.Catalogs,
        sources.SourceTables,
        sources.Cells,
        sources.Facts,
        sources.Findings,
        readings.Readings,
        readings.Questions,
        products.Series,
        products.SeriesConstants,
        products.SeriesAdvice,
        products.FormGroups,
        products.Reducers,
        products.Ratings,
        products.GearedMotors,
        products.MotorFits,
        details.Motors,
        details.Dimensions,
        details.Masses,
        details.Characteristics,
        details.Loads,
        details.Factors,
        details.Options,
        details.SpareParts,
        history.Refreshes,
        history.Changes,
        meta.Meta,
    )
}
"""Every published table, each after the tables that it refers to."""

HISTORY: tuple[str, ...] = ("refreshes", "changes")
"""The tables that are carried from one refresh to the next, not built for each catalog."""

PER_CATALOG: tuple[str, ...] = tuple(name for name in TABLES if name not in (*HISTORY, "meta"))
"""The tables to which each catalog gives its own rows."""
