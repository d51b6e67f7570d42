from ._files import PAGE, write_report
from ._wording import findings_in_words, participant_label

__all__ = ["PAGE", "findings_in_words", "participant_label", "write_report"]
