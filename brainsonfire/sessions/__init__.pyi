from ._bids import export_bids
from ._block_reader import StoredBlock
from ._block_writer import BlockWriter
from ._event_choice import EventChoice
from ._importing import add_imported_block, read_import, with_movements
from ._manifest import CONDITIONS, DRUMMING, Block, Condition, as_condition
from ._models import MODEL, newest_trained, replace_model, trained_sessions
from ._recorder import Recorder
from ._session import (
    MANIFEST,
    SIMULATED_EEG,
    Session,
    SessionWriter,
    locked,
    next_free,
    open_sessions,
    writing,
)

__all__ = [
    "CONDITIONS",
    "DRUMMING",
    "MANIFEST",
    "MODEL",
    "SIMULATED_EEG",
    "Block",
    "BlockWriter",
    "Condition",
    "EventChoice",
    "Recorder",
    "Session",
    "SessionWriter",
    "StoredBlock",
    "add_imported_block",
    "as_condition",
    "export_bids",
    "locked",
    "newest_trained",
    "next_free",
    "open_sessions",
    "read_import",
    "replace_model",
    "trained_sessions",
    "with_movements",
    "writing",
]
