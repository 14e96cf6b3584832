"""`mofette run` as a function."""

import contextlib
import os
import shutil
import tempfile
import weakref
from pathlib import Path

from mofette.driver import arguments, program
from mofette.driver.arguments import Settings
from mofette.driver.script import Script
from mofette.errors import BadInput, Error, Lost, PolicyTimeout
from mofette.policy import OnStep, Policy
from mofette.results import AnyPath, Results


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # and not a fork of it
        shutil.rmtree(folder, ignore_errors=True)


def _temporary_results() -> Results:
    folder = tempfile.mkdtemp(prefix="mofette-results-")
    results = Results(folder)
    weakref.finalize(results, _remove, folder, os.getpid())
    return results


def _check_functions(policy: object, on_step: object, settings: Settings) -> None:
    for name, function in (("policy", policy), ("on_step", on_step)):
        if function is not None and not callable(function):
            raise BadInput(f"{name} must be a function, not {function!r}")
    if (chosen := settings.get("equilibration.policy", "script")) != "script":
        raise BadInput(f"policy= and on_step= take the place of equilibration.policy: {chosen}")


def _failure(outcome: program.Outcome, script: Script | None) -> BaseException:
    if script and script.exception is not None:
        return script.exception
    error = outcome.error()
    if isinstance(error, Lost) and "equilibration.timeout" in str(error):
        error = PolicyTimeout(*error.args)
        error.log = outcome.log
        if script and (stack := script.stuck_at()):
            error.add_note(f"The function was at:\n{stack.rstrip()}")
    return error


def _execute(words: list[str], scratch: Path, script: Script | None, echo: bool) -> None:
    outcome = program.execute(["run", *words], scratch, script.serve if script else None, echo)
    if outcome.status != 0:
        raise _failure(outcome, script)


def run(
    case: AnyPath | Settings,
    set: Settings | None = None,
    policy: Policy | None = None,
    out: AnyPath | None = None,
    *,
    on_step: OnStep | None = None,
    timeout: float | None = None,
    workers: int | None = None,
    threads: int | None = None,
    ranks: int | None = None,
    pool: str | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool = False,
) -> Results:
    """Runs a case, given as a file or a dict, with the dotted keys of `set` changed.

    `policy` is called at every Newton iteration, and `on_step` after every accepted step; each
    call may take `timeout` seconds. An exception in either ends the run and is raised here.
    Without `out`, the results' folder is removed once nothing refers to them.
    """
    if resume and out is None:
        raise BadInput("resume needs out, the folder of the run to go on with")
    results = _temporary_results() if out is None else Results(out)
    with contextlib.ExitStack() as stack:
        scratch = stack.enter_context(program.scratch_folder())
        words = arguments.source(case, scratch) + arguments.overrides(set)
        words += arguments.options(out=results.folder, workers=workers, threads=threads, pool=pool)
        words += arguments.options(ranks=ranks, resume=bool(resume), overwrite=bool(overwrite))
        script = None
        if policy is not None or on_step is not None:
            _check_functions(policy, on_step, set or {})
            endpoint = f"ipc://{scratch}/policy"
            script = stack.enter_context(contextlib.closing(Script(endpoint, policy, on_step)))
            keys = {"policy": "script", "endpoint": endpoint, "timeout": timeout}
            words += arguments.overrides(
                {f"equilibration.{key}": value for key, value in keys.items() if value is not None}
            )
        try:
            _execute(words, scratch, script, progress)
        except Error as error:
            began = not isinstance(error, BadInput) and (results.folder / "settings.yaml").exists()
            if began and error.results is None:
                error.results = results
            raise
    return results
