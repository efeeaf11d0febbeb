"""How pictures and pages write numbers and settings."""

import math

import pandas as pd

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
BANDS = {"sem": "standard error", "std": "standard deviation of the plain runs"}
HEAVY_MARK = "†"
HEAVY_NOTE = f"{HEAVY_MARK} a few runs carry this mean, so σ understates its error"


def count(number: int) -> str:
    """10⁶ for a power of ten, and otherwise 2,500."""
    is_power = number >= 100 and str(number).rstrip("0") == "1"
    return power_of_ten(number) if is_power else f"{number:,}"


def power_of_ten(number: float, tick: float = 0) -> str:
    """As plain text, since typesetting formulas would take a fifth of a picture's time."""
    return "10" + str(round(math.log10(number))).translate(SUPERSCRIPTS)


def rounded_to(number: float, spread: float) -> str:
    """To the second significant digit of the spread."""
    if spread <= abs(number) * 1e-9:
        return f"{number:.6g}"
    decimals = 1 - math.floor(math.log10(spread))
    return f"{round(number, decimals) + 0.0:,.{max(decimals, 0)}f}"


def plus_minus(mean: float, spread: float) -> str:
    exact = spread <= abs(mean) * 1e-9
    return f"{rounded_to(mean, spread)} ± {0 if exact else rounded_to(spread, spread)}"


def settings_line(table: pd.DataFrame, band: str) -> str:
    """What keeps a reduced figure from passing for the full one."""
    runs = " or ".join(f"{number:,}" for number in table["runs"].unique())
    seeds = " or ".join(map(str, table["seed"].unique()))
    horizon = count(int(table["arrivals"].max()))
    return f"{runs} runs a curve, {horizon} arrivals, seed {seeds}; ± one {BANDS[band]}"
