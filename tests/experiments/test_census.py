import json

from experiments.census import record_census
from tests.processes import A003024, A007984, ROOT


def test_records_of_runs_match_the_published_values():
    for record in record_census(5, jobs=1), json.loads((ROOT / "results" / "census-10.json").read_text()):
        n = record["vertices"]
        assert int(record["mecs"]) == sum(map(int, record["mecs_by_edges"])) == A007984[n]
        assert sum(map(int, record["dags_by_edges"])) == A003024[n] and record["agrees"]
