"""A policy of one's own, beside the fixed one: flash loosely while Newton is far off, and only
linearise near the solution while no cell changes its phases."""

from pathlib import Path

import mofette
from mofette import Decision, Report

CASE = Path(__file__).resolve().parent.parent / "cold-co2" / "h4.yaml"
SETTINGS = {"time.end": "30 d"}


def follow_residual(report: Report) -> Decision:
    residual = report.residual.max()
    settled = report.iteration > 0 and report.phase_changes == 0 and residual < 1e-3
    if settled and report.local_residual < 1e-3:
        return Decision(equilibrate=False)
    return Decision(equilibrate=True, tolerance=min(max(0.01 * residual, 1e-8), 1e-3))


def main() -> None:
    print(f"{'policy':10}{'Newton':>8}{'local':>10}{'mean T [K]':>14}")
    fixed = mofette.run(CASE, set=SETTINGS | {"equilibration.policy": "fixed"})
    scripted = mofette.run(CASE, set=SETTINGS, policy=follow_residual)
    for name, results in (("fixed", fixed), ("scripted", scripted)):
        summary, T = results.summary, results.fields()["T"].mean()
        print(f"{name:10}{summary['newton']:8}{summary['flash_iterations']:10}{T:14.4f}")


if __name__ == "__main__":
    main()
