from ._figures import draw_head
from ._files import PAGE, write_report
from ._json import report_as_json
from ._wording import study_in_words

__all__ = [
    "PAGE",
    "draw_head",
    "report_as_json",
    "study_in_words",
    "write_report",
]
