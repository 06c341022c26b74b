import json
import random
from fractions import Fraction

import pytest

from events.readings import Readings
from projections.performance.columns.meters.scanning import MW_FIELDS, scan

NAMES = ["G1", 'a"b', "ends\\", '\\"', '","actual_mw":"9', "{[:]}", "Ørsted 1.50", "dispatched"]
FIGURES = ["0", "7", "12.5", "0.001", "999999999999999", "0." + "0" * 25 + "1"]


def by_field(readings):
    names = readings.resources()
    return {
        field: {names[place]: values[n] for n, place in enumerate(givers)}
        for field, (givers, values) in scan(readings).columns.items()
    }


@pytest.mark.parametrize("seed", range(30))
def test_the_columns_are_what_the_readings_give(seed):
    dice, rows, expected = random.Random(seed), [], {}
    for name in dice.sample(NAMES, dice.randrange(len(NAMES))):
        row = {"actual_mw": dice.choice([*FIGURES, "-3.25"])}
        row |= {field: dice.choice(FIGURES) for field in MW_FIELDS[1:] if dice.random() < 0.3}
        row |= dice.choice([{}, {"dispatched": True}, {"dispatched": False}])
        for field, value in row.items():
            expected.setdefault(field, {})[name] = Fraction(value)
        rows.append({"resource": name, **row})
    assert by_field(Readings.parse(rows)) == expected


@pytest.mark.parametrize("separators", [(",", ":"), (", ", ": ")])
def test_json_in_another_form_is_read_too(separators):
    rows = [
        {"actual_mw": "1.5", "resource": "A", "excused_mw": None},
        {"resource": "B", "dispatched": False, "actual_mw": "2"},
    ]
    readings = Readings(json.dumps(rows, separators=separators).encode())
    assert by_field(readings) == {"actual_mw": {"A": 1.5, "B": 2}, "dispatched": {"B": 0}}


def test_a_very_fine_reading_leaves_pythons_zero_byte_alone():
    scan(Readings.parse([{"resource": "A", "actual_mw": FIGURES[-1]}]))
    assert list(chr(0).encode("latin-1")) == [0]
