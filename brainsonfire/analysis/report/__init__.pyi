from ._figures import draw_head
from ._files import write_report
from ._group import groups_in_words
from ._json import report_as_json
from ._wording import study_in_words
from ._written import NUMBERS, PAGE, WrittenReport, written_report

__all__ = [
    "NUMBERS",
    "PAGE",
    "WrittenReport",
    "draw_head",
    "groups_in_words",
    "report_as_json",
    "study_in_words",
    "write_report",
    "written_report",
]
