from brainsonfire.outcome import Outcome, OutcomeKind
from brainsonfire.verdict import Verdict

__all__ = ["Outcome", "OutcomeKind", "Verdict"]
