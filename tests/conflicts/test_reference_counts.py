import pytest

import mclpif
from reference_data import needs_data, points_and_weights, table

INSTANCES = sorted({(r["file"], r["radius"], r["link_range"]) for r in table("conflicts.csv")})


@needs_data
@pytest.mark.parametrize("instance", INSTANCES, ids="-".join)
def test_counts_match_the_reference_table(instance):
    file, radius, link_range = instance
    conflicts = mclpif.Conflicts(points_and_weights(file)[0], float(radius), float(link_range))
    for row in table("conflicts.csv"):
        if (row["file"], row["radius"], row["link_range"]) == instance:
            for column in ("all", "minimal"):
                arguments = row["family"], column == "minimal"
                assert conflicts.count(*arguments) == int(row[column]), arguments
                assert len(conflicts.find(*arguments)) == int(row[column]), arguments
