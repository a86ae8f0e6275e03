"""How much `make experiments` runs: the standard form, the long one, and a smoke test."""

from __future__ import annotations

from dataclasses import dataclass

from experiments.harness.limits import Limits, memory_limit


@dataclass(frozen=True)
class Settings:
    """Sizes, and limits in seconds for one run of one solver. None stands for all there are."""

    command: str
    atlas_vertices: int
    sparse_graphs: int
    sparse_vertices: tuple[int, int]
    patchworks: int
    patchwork_vertices: tuple[int, int]
    agreement_seconds: float
    injected_faults: int | None
    known_counts: int | None
    known_seconds: float
    census_vertices: int  # How far the enumeration goes.
    census_seconds: float
    series_points: int | None
    series_seconds: float
    networks: int | None
    network_seconds: float
    counter_seconds: float  # For a model count of a network.
    reach_sizes: int | None
    reach_seeds: int
    gibibytes: float
    calibration_graphs: int  # In each family.
    narrowing_steps: int
    share_graphs: int
    share_seconds: float

    def limits(self, seconds: float, cpu: bool = False) -> Limits:
        return Limits(seconds, memory_limit(self.gibibytes), cpu)


STANDARD = Settings(
    command="make experiments",
    atlas_vertices=6,
    sparse_graphs=40,
    sparse_vertices=(8, 10),
    patchworks=300,
    patchwork_vertices=(12, 60),
    agreement_seconds=60,
    injected_faults=None,
    known_counts=None,
    known_seconds=1,
    census_vertices=9,
    census_seconds=180,
    series_points=None,
    series_seconds=2,
    networks=None,
    network_seconds=12,
    counter_seconds=6,
    reach_sizes=None,
    reach_seeds=3,
    gibibytes=4,
    calibration_graphs=80,
    narrowing_steps=6,
    share_graphs=20,
    share_seconds=10,
)

FULL = Settings(
    command="make experiments-full",
    atlas_vertices=7,
    sparse_graphs=200,
    sparse_vertices=(8, 13),
    patchworks=1500,
    patchwork_vertices=(12, 60),
    agreement_seconds=120,
    injected_faults=None,
    known_counts=None,
    known_seconds=30,
    census_vertices=10,
    census_seconds=7200,
    series_points=None,
    series_seconds=30,
    networks=None,
    network_seconds=300,
    counter_seconds=120,
    reach_sizes=None,
    reach_seeds=10,
    gibibytes=16,
    calibration_graphs=400,
    narrowing_steps=6,
    share_graphs=100,
    share_seconds=300,
)

SMOKE = Settings(
    command="python -m experiments --smoke",
    atlas_vertices=3,
    sparse_graphs=1,
    sparse_vertices=(6, 7),
    patchworks=1,
    patchwork_vertices=(12, 12),
    agreement_seconds=10,
    injected_faults=1,
    known_counts=1,
    known_seconds=10,
    census_vertices=0,
    census_seconds=0,
    series_points=2,
    series_seconds=0.2,
    networks=2,
    network_seconds=10,
    counter_seconds=2,
    reach_sizes=0,
    reach_seeds=1,
    gibibytes=1,
    calibration_graphs=1,
    narrowing_steps=2,
    share_graphs=0,
    share_seconds=10,
)
