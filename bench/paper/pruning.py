"""The last table of Experiment 4: the same trips within Yen's corridors."""

from harness import Harness, interval, table
from motorways import ALGORITHMS, TRIPS, import_map, route, simulate, two_states


def size(harness: Harness, trip: str, paths: int, detours: int) -> list[str]:
    options = ("corridor=true", f"paths={paths}", f"detours={detours}")
    corridor = route(harness, trip, "--option", *options)["corridor"]
    return [str(corridor["edges"]), str(corridor["processes"])]


def row(harness: Harness, trip: str, paths: int, detours: int) -> list[str]:
    found = simulate(harness, two_states(0.1, 2), trip, "limiting", "--corridor",
                     f"--paths={paths}", f"--detours={detours}")["limiting"]
    within = found["edsger-star-in-corridor"]
    return [trip, str(paths), str(detours), *size(harness, trip, paths, detours),
            *(f"{found[f'{name}-in-corridor']['loss_percent']['mean']:.2f}" for name in ALGORITHMS),
            interval(within["extra_loss_percent"]), f"{1000 * within['decision_s']['mean']:.2f}"]


def experiment_4_pruned(harness: Harness) -> str:
    import_map(harness)
    settings = [(1, 1), (5, 1), (10, 1), (25, 1), (5, 0)]
    return table("Experiment 4 within corridors (% loss)",
                 ["Trip", "m", "l", "Edges", "Processes", *ALGORITHMS,
                  "edsger-star minus the full network's", "Search (ms)"],
                 [row(harness, trip, *setting) for trip in TRIPS for setting in settings])
