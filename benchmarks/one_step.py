"""Runs a draft, and prints the seconds of one step. Usage: one_step.py STEP SETTINGS FOLDER"""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from credrate.flows.steps import begun
from credrate.study.settings_file import read_study
from credrate.study.workshop import Plan


def timed(name: str, work: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    start = time.perf_counter()
    result = work(*args, **kwargs)
    if name == sys.argv[1]:
        print(time.perf_counter() - start)
    return result


if __name__ == "__main__":
    study, folder = read_study(Path(sys.argv[2])), Path(sys.argv[3]).absolute()
    plan = Plan(draft=True, pdf=sys.argv[1] == "render-pdf")
    with begun(study, plan, folder, lambda _: None) as job:
        replace(job, step=timed).rate(folder)
