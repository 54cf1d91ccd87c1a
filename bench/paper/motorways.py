"""Experiment 4: simulated trips on the Dutch motorways, through the router that is served."""

import itertools

from harness import Harness, Json, interval, table

ALGORITHMS = ["edsger-star", "live", "static"]
# From and to, as LON,LAT.
TRIPS = {
    "Short": ("4.7905,52.3297", "4.9876,52.3386"),
    "Medium": ("4.4126,51.9547", "5.5498,52.1656"),
    "Long": ("4.4126,51.9547", "6.8500,52.2000"),
}
RATES = (1e-4, 1, 100)
# The paper's rates are for each arc. Here they hold for a section of full length.
SECTION_KM = 3
CHAIN = 'radius = 1\n[[chain]]\nclasses = ["motorway", "motorway_link"]\n'


def two_states(onset: float, clearance: float) -> str:
    """The traffic of Experiment 1, with rates per hour."""
    return f"""format_version = 1
{CHAIN}state = [
  {{ name = "clear", speed_kmh = 100, near_speed_kmh = 80 }},
  {{ name = "congested", speed_kmh = 40, near_speed_kmh = 20, \
onset_per_km_hour = {onset / SECTION_KM}, mean_minutes = {60 / clearance} }}]
"""


def rush_hour() -> str:
    """The traffic of Experiment 2, with every road in its category I."""
    def speeds(usual: tuple[int, int], rush: tuple[int, int]) -> str:
        return ", ".join(f"{key} = {{ a = {before}, b = {before}, c = {before}, rush = {during} }}"
                         for key, before, during
                         in zip(("speed_kmh", "near_speed_kmh"), usual, rush))

    return f"""format_version = 1
global.states = ["a", "b", "c", "rush"]
global.rates_per_hour = [[0, 24, 0, 0], [0, 0, 24, 0], [0, 0, 0, 24], [0, 0, 0, 0]]
{CHAIN}state = [
  {{ name = "clear", {speeds((100, 80), (70, 60))} }},
  {{ name = "congested", {speeds((40, 20), (20, 10))}, onset_per_km_hour = {0.1 / SECTION_KM}, \
mean_minutes = 30, then = "recovering" }},
  {{ name = "recovering", {speeds((70, 50), (50, 40))}, mean_minutes = 15 }}]
"""


def import_map(harness: Harness) -> None:
    harness.edsger("import", harness.motorways, "--profile", "highway",
                   "-o", harness.out / "motorways.edsger")


def simulate(harness: Harness, traffic: str, trip: str, initial: str, *flags: str) -> Json:
    """By initial law and algorithm."""
    profile = harness.out / "last.toml"
    profile.write_text(traffic)
    origin, destination = TRIPS[trip]
    answer = harness.edsger("simulate", harness.out / "motorways.edsger", "--traffic", profile,
                            f"--from={origin}", f"--to={destination}", "--initial", initial,
                            "--runs", harness.runs, "--json", "--timings", *flags).answer
    return {law: result["algorithms"] for law, result in answer["initial"].items()}


def route(harness: Harness, trip: str, *flags: str) -> Json:
    origin, destination = TRIPS[trip]
    return harness.edsger("route", harness.out / "motorways.edsger", f"--from={origin}",
                          f"--to={destination}", *flags).answer


def kilometres(harness: Harness, trip: str) -> float:
    return float(route(harness, trip, "--traffic", "none")["routes"][0]["distance"] / 1000)


def cells(found: Json) -> list[str]:
    return [*(interval(found[name]["loss_percent"]) for name in ALGORITHMS),
            interval(found["live"]["extra_loss_percent"]),
            f"{1000 * found['edsger-star']['decision_s']['mean']:.2f}"]


def experiment_4(harness: Harness) -> str:
    import_map(harness)
    columns = [*ALGORITHMS, "live minus edsger-star", "Search (ms)"]
    rows = [[f"{trip}, {kilometres(harness, trip):.0f} km", law, *cells(found)] for trip in TRIPS
            for law, found in simulate(harness, two_states(0.1, 2), trip,
                                       "uniform,limiting").items()]
    rush = simulate(harness, rush_hour(), "Short", "limiting", "--global-state", "a")
    rows.append(["Short, before a rush hour", "limiting", *cells(rush["limiting"])])
    by_rates = [[f"{onset:g}", f"{clearance:g}",
                 *cells(simulate(harness, two_states(onset, clearance), "Short",
                                 "limiting")["limiting"])]
                for onset, clearance in itertools.product(RATES, RATES)]
    return (table("Experiment 4 (% loss)", ["Trip", "Initial states", *columns], rows)
            + table("Experiment 4, short trip, by rates (% loss)", ["α", "β", *columns], by_rates))
