"""What every benchmark does first: it finds the edsger program and imports a map with it."""

import argparse
import json
from pathlib import Path

from servers import run


def add_program_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--edsger", "--binary", type=Path, help="the program",
                        default=Path(__file__).resolve().parents[1] / "build/edsger")


def bounds_of(edsger: Path, dataset: Path) -> list[float]:
    """West, south, east and north."""
    bounds: list[float] = json.loads(run([edsger, "inspect", dataset]))["bounds"]
    return bounds


def import_map(edsger: Path, extract: Path, folder: Path, *options: str) -> Path:
    """Returns the dataset."""
    dataset = folder / "map.edsger"
    run([edsger, "import", extract, "-o", dataset, *options])
    return dataset
