"""The witness of place: the section or heading that a lane stands under, and its like elsewhere."""

from collections.abc import Iterator

from pipeline.interpret.labels import lexicon
from pipeline.interpret.labels.witnesses.lanes import (
    PROOF,
    TIERS,
    UNRELATED,
    WHOLE,
    Lane,
    Panel,
    Testimony,
    matters,
)

_OVERRULES = 3 * WHOLE


def same_label_elsewhere(panel: Panel) -> Iterator[Testimony]:
    """What an earlier table proved of a label holds in this one too."""
    for lane in panel.lanes:
        if not lane.understood and (reading := panel.proven_elsewhere.get(lane.name)):
            yield Testimony(lane, reading, 3, "an earlier table proved it of the same label")


def missing_rating(panel: Panel) -> Iterator[Testimony]:
    """A table of ratios with no torque in it likely has one among its unknown figures."""
    has_ratio = "ratio" in panel.keys or any(lane.points("ratio") >= PROOF for lane in panel.lanes)
    is_rated = any(each.reading in TIERS for lane in panel.lanes for each in lane.heard)
    if not has_ratio or is_rated or panel.reader.known.ratios:
        return
    figured = (o for o in panel.lanes if len(o.numbers) > max(1, len(o.texts) / 2))
    unknown = [o for o in figured if not o.unit and not o.heard]
    for lane in unknown:
        # Of several, none is the first guess.
        for tier in TIERS[: 1 if len(unknown) == 1 else 2]:
            yield Testimony(lane, tier, 1, "the table gives no other torque")


def other_load(panel: Panel) -> Iterator[Testimony]:
    """Beside the thrust load, the one other force that an output shaft allows is the radial."""
    forces = [lane for lane in panel.lanes if lane.has_kind("force")]
    is_thrust = any(lane.points("thrust_load_n") > lane.points("radial_load_n") for lane in forces)
    is_radial = any(lane.points("radial_load_n") > lane.points("thrust_load_n") for lane in forces)
    for lane in forces if is_thrust and not is_radial else ():
        is_open = lane.points("radial_load_n") == lane.points("thrust_load_n") > 0
        if is_open and {"output", "allowed"} <= lane.qualifiers and not lane.unexplained:
            yield Testimony(lane, "radial_load_n", 2, "the table's other load is the thrust")


def whose_figures(panel: Panel) -> Iterator[Testimony]:
    """Motor, encoder and gearhead share a page, and only the gearhead's figures are wanted."""
    owner = _other_owner(panel)
    for lane in panel.lanes:
        named = lane.understood or next((label.quantity for label in lane.labels), None)
        quantity = lexicon.quantities().get(named or "")
        if quantity and quantity.table == "motors":
            is_drives_speed = quantity.kind == "speed" and not owner
            if not (is_drives_speed or "motor_kw" in panel.keys or panel.reader.profile.series):
                yield Testimony(lane, UNRELATED, _OVERRULES, "they are a motor's")
        elif lane.is_under_motor and lane.has_kind("power"):
            yield Testimony(lane, "motor_kw", _OVERRULES, "it stands under the motor's heading")
        elif lane.is_under_motor and (quantity is None or matters(quantity.name)):
            yield Testimony(lane, UNRELATED, _OVERRULES, "they are a motor's")
        elif owner and not _is_the_gears(lane):
            yield Testimony(lane, UNRELATED, _OVERRULES, f"they are {owner}")


def _is_the_gears(lane: Lane) -> bool:
    return "gear" in lane.qualifiers and lane.understood is not None and matters(lane.understood)


def _other_owner(panel: Panel) -> str | None:
    """Whose the table's figures are, if not a reducer's. With a profile's series, it has a say."""
    context = panel.lanes[0].layout.context
    if context.is_vouched_for or panel.reader.profile.series:
        return None
    has_ratio = "ratio" in panel.keys or any(lane.points("ratio") >= 3 for lane in panel.lanes)
    has_torque = any(lane.has_kind("torque") or lane.understood in TIERS for lane in panel.lanes)
    is_own = "product" not in context.borrowed
    is_sheet = panel.lanes[0].layout.shape == "data sheet"
    if context.product == "example" and is_sheet:
        return "those of an example or a requirement"
    if context.product == "motor" and is_own and not (has_ratio and has_torque):
        return "a motor's"
    if has_ratio or (context.product == "geared motor" and (is_own or is_sheet)):
        return None
    if panel.is_driven or "motor_model" in panel.keys or panel.understood("motor_model"):
        return "a motor's"
    if is_sheet and context.product in ("motor", "other"):
        return "a motor's" if context.product == "motor" else "another product's"
    return None
