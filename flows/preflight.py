"""Refusing, before any work, a run that could not finish."""

from ..study.settings_file import Study
from ..study.workshop import Plan
from ..tasks.estimate.choices import choose_methods


def preflight(study: Study, plan: Plan) -> None:
    with study.locating():
        choose_methods(study.settings.credibility, study.settings.methods)
    report = study.settings.report
    if plan.html and (report.templates or report.logo):
        from ..tasks.report.pages import environment, logo_address

        environment(study)
        logo_address(study)
    if plan.pdf and not study.settings.compute.dask_scheduler:
        from ..tasks.report.pdf import require_pango

        require_pango()
