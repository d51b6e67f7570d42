from ._figures import draw_head
from ._files import PAGE, collect_numbers, write_report
from ._wording import findings_in_words, online_in_words, participant_label

__all__ = [
    "PAGE",
    "collect_numbers",
    "draw_head",
    "findings_in_words",
    "online_in_words",
    "participant_label",
    "write_report",
]
