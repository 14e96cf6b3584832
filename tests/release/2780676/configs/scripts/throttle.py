"""Injects as fast as a limit on the injector's pressure allows.

The pressure above the producer's is about proportional to the rate, so after each step
rate <- rate (target - p_producer) / (p - p_producer), up to what the pump can give.
"""

from pathlib import Path

import mofette
from mofette import Control, Step

CASE = Path(__file__).resolve().parent.parent / "cold-co2" / "h4.yaml"
SETTINGS = {"time.end": "120 d", "time.max_step": "10 d"}
LIMIT = 23e6  # Pa
MARGIN = 0.15e6  # Pa, for what the pressure gains within a step
FULL_RATE = 0.762  # mol/s
DAY = 86400


def throttle(step: Step) -> dict[str, Control]:
    injector, base = step.wells["injector"], step.wells["producer"].p
    rate = injector.rate * (LIMIT - MARGIN - base) / (injector.p - base)
    if rate > injector.rate:  # the pressure lags behind, so open only halfway
        rate = (rate + injector.rate) / 2
    return {"injector": Control(rate=min(rate, FULL_RATE))}


def main() -> None:
    free = mofette.run(CASE, set=SETTINGS | {"wells.0.inject.rate": FULL_RATE}).wells["injector"]
    # Nothing is known before the first step, so it is taken gently.
    gentle = SETTINGS | {"wells.0.inject.rate": FULL_RATE / 2}
    held = mofette.run(CASE, set=gentle, on_step=throttle).wells["injector"]
    print(f"{'t [d]':>8}{'rate [mol/s]':>14}{'p [MPa]':>10}")
    for t, rate, p in zip(held["t"], held["rate"], held["p"]):
        print(f"{t / DAY:8.1f}{rate:14.4f}{p / 1e6:10.3f}")
    highest, unthrottled = held["p"].max() / 1e6, free["p"].max() / 1e6
    print(f"Highest pressure: {highest:.3f} MPa, unthrottled {unthrottled:.3f}")


if __name__ == "__main__":
    main()
