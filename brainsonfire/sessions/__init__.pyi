from ._account import account_for_decoding, codes_with_counts
from ._bids import export_bids
from ._block_reader import DecoderStart, DecoderTuning, StoredBlock
from ._block_writer import BlockWriter
from ._eeglab import export_eeglab
from ._event_choice import EventChoice
from ._importing import add_imported_block, holds_simulated_eeg, read_import, with_movements
from ._manifest import (
    CONDITIONS,
    DRUMMING,
    MANIFEST,
    Block,
    Condition,
    Live,
    SteeredBy,
    as_condition,
)
from ._models import (
    IMAGERY_MODEL,
    MODEL,
    model_name,
    newest_trained,
    replace_model,
    trained_sessions,
)
from ._movements import notes_checked_for_emg
from ._own_files import finished_name, is_session_file
from ._people import assign_code, group_by_person, known_sessions, next_free, open_sessions
from ._person import Person, check_code
from ._recorder import Recorder
from ._register import registered_folders, remember_session, retire_codes
from ._session import LOCK, SIMULATED_EEG, Session, SessionWriter, locked, writing

__all__ = [
    "CONDITIONS",
    "DRUMMING",
    "IMAGERY_MODEL",
    "LOCK",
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
    "SteeredBy",
    "StoredBlock",
    "account_for_decoding",
    "add_imported_block",
    "as_condition",
    "assign_code",
    "check_code",
    "codes_with_counts",
    "export_bids",
    "export_eeglab",
    "finished_name",
    "group_by_person",
    "holds_simulated_eeg",
    "is_session_file",
    "known_sessions",
    "locked",
    "model_name",
    "newest_trained",
    "next_free",
    "notes_checked_for_emg",
    "open_sessions",
    "read_import",
    "registered_folders",
    "remember_session",
    "replace_model",
    "retire_codes",
    "trained_sessions",
    "with_movements",
    "writing",
]
