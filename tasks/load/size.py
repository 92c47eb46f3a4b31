"""How large a study is, before anything is read."""

from ...reading.files import find_files
from ...study.errors import UserError
from ...study.settings_file import Study

_SMALL_BYTES = 4_000_000


def is_small(study: Study) -> bool:
    sources = {"exposure": study.settings.exposure, "claims": study.settings.claims}
    try:
        found = [find_files(study, source, name) for name, source in sources.items() if source]
    except UserError:
        return True  # loading reports it, together with any other fault
    return sum(path.stat().st_size for files in found for path in files.values()) <= _SMALL_BYTES
