from ._bids import export_bids
from ._block_reader import DecoderStart, DecoderTuning, StoredBlock
from ._block_writer import BlockWriter
from ._event_choice import EventChoice
from ._importing import add_imported_block, read_import, with_movements
from ._manifest import CONDITIONS, DRUMMING, MANIFEST, Block, Condition, Live, as_condition
from ._models import MODEL, model_name, newest_trained, replace_model, trained_sessions
from ._people import assign_code, group_by_person, known_sessions, next_free, open_sessions
from ._person import Person, check_code
from ._recorder import Recorder
from ._register import remember_session
from ._session import SIMULATED_EEG, Session, SessionWriter, locked, writing

__all__ = [
    "CONDITIONS",
    "DRUMMING",
    "MANIFEST",
    "MODEL",
    "SIMULATED_EEG",
    "Block",
    "BlockWriter",
    "Condition",
    "DecoderStart",
    "DecoderTuning",
    "EventChoice",
    "Live",
    "Person",
    "Recorder",
    "Session",
    "SessionWriter",
    "StoredBlock",
    "add_imported_block",
    "as_condition",
    "assign_code",
    "check_code",
    "export_bids",
    "group_by_person",
    "known_sessions",
    "locked",
    "model_name",
    "newest_trained",
    "next_free",
    "open_sessions",
    "read_import",
    "remember_session",
    "replace_model",
    "trained_sessions",
    "with_movements",
    "writing",
]
