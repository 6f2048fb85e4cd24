"""What must hold between any two duties. Each example is one query over a table of duties."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.selection.asking import cycle, sql

SHOCKS = ["uniform", "moderate", "heavy", "fluctuating", "reversing"]
LOADS = {
    "peak_torque_nm": [30, 130, 900],
    "emergency_torque_nm": [45, 125, 260, 1400],
    "radial_n": [200, 900, 4000, 12000],
    "thrust_n": [300, 2500, 9000],
}
FORMS = ["K", "AOK", "B", "US", "WPC-CF", "WPU-CN", "WPU-SDH", "WPS-SR", "WPC-CD"]


@st.composite
def duties(draw):
    rpm = draw(st.sampled_from([100, 700, 1450, 1800, 2000, 2900, 4200]))
    load = draw(st.sampled_from([3, 8, 25, 70, 300]))
    duty = {"n1_rpm": rpm, "n2_rpm": rpm / draw(st.sampled_from([10, 20, 30, 50, 60, 100]))}
    duty |= {"torque_nm": None} | draw(
        st.sampled_from(
            [
                {"torque_nm": load},
                {"input_kw": load / 100},
                {"cycle": cycle((1, rpm / 2, 2 * load), (5, rpm, load), (3, 0, 0))},
            ]
        )
    )
    duty |= {name: draw(st.sampled_from([None, *sizes])) for name, sizes in LOADS.items()}
    distance = draw(st.sampled_from([None, 5, 60]))
    return duty | {
        "load_distance_mm": distance,
        "load_offset_mm": distance,
        "thrust_offset_mm": draw(st.sampled_from([0, 15])),
        "life_h": draw(st.sampled_from([None, 20000])),
        "hours": draw(st.sampled_from([2, 10, 16])),
        "shock": draw(st.sampled_from(SHOCKS[:-1])),
        "fully_checked": draw(st.booleans()),
    }


def passing(db, variants):
    """The reducers that pass each duty."""
    names = list(variants[0])
    values = ", ".join(
        f"({n}, {', '.join(sql(duty[name]) for name in names)})" for n, duty in enumerate(variants)
    )
    listed = [f"d.{name}" for name in names[:3]] + [f"{name} := d.{name}" for name in names[3:]]
    found = [set() for _ in variants]
    for n, reducer in db.execute(
        f"SELECT d.n, s.reducer_id FROM (VALUES {values}) AS d (n, {', '.join(names)}), "
        f"select_reducers({', '.join(listed)}) AS s"
    ).fetchall():
        found[n].add(reducer)
    return found


@settings(max_examples=12)
@given(duty=duties(), gain=st.sampled_from([1.05, 1.5, 4]))
def test_a_heavier_duty_never_lets_more_reducers_pass(db, duty, gain):
    grown = ("torque_nm", "input_kw", "life_h", "load_distance_mm", "thrust_offset_mm", *LOADS)
    changes = [{name: duty[name] * gain} for name in grown if duty.get(name)]
    changes += [{"hours": 24}, {"shock": SHOCKS[SHOCKS.index(duty["shock"]) + 1]}]
    if segments := duty.get("cycle"):
        changes.append({"cycle": [s | {"torque_nm": s["torque_nm"] * gain} for s in segments]})
    light, *heavier = passing(db, [duty, *(duty | change for change in changes)])
    assert [c for c, found in zip(changes, heavier, strict=True) if not found <= light] == []


@settings(max_examples=12)
@given(duty=duties())
def test_stating_one_more_load_never_adds_a_reducer(db, duty):
    for_each = [
        (duty | {name: None}, duty | {name: size}) for name in LOADS for size in LOADS[name]
    ]
    found = passing(db, [each for pair in for_each for each in pair])
    assert [more - fewer for fewer, more in zip(found[::2], found[1::2], strict=True)] == [
        set()
    ] * len(for_each)


@settings(max_examples=8)
@given(duty=duties())
def test_what_passes_with_no_form_passes_in_every_form(db, duty):
    # A component has no bearing, so in that form a shaft load is not checked.
    duty |= {"fully_checked": False}
    any_form, *named = passing(db, [duty | {"form": form} for form in [None, *FORMS]])
    assert [any_form - found for found in named] == [set()] * len(FORMS)
