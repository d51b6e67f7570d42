from ._account import account_for_decoding, codes_with_counts
from ._bids import export_bids
from ._block_facts import BlockFacts
from ._block_reader import DecoderStart, DecoderTuning, StoredBlock
from ._block_writer import BlockWriter
from ._eeglab import export_eeglab
from ._event_choice import EventChoice
from ._game_import import ImportedBlock
from ._importing import (
    add_imported_block,
    add_imported_blocks,
    delete_superseded_imports,
    holds_simulated_eeg,
    read_blocks,
    read_import,
    with_movements,
)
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
from ._own_files import finished_name, is_session_file, is_session_folder
from ._people import assign_code, group_by_person, known_sessions, next_free, open_sessions
from ._person import Person, are_one_person, check_code, identities
from ._recorder import Recorder
from ._register import (
    ErasedPerson,
    Register,
    RegisteredSession,
    editing_register,
    folder_id,
    register_file,
    remember_exports,
    remember_session,
)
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
    "BlockFacts",
    "BlockWriter",
    "Condition",
    "DecoderStart",
    "DecoderTuning",
    "ErasedPerson",
    "EventChoice",
    "ImportedBlock",
    "Live",
    "Person",
    "Recorder",
    "Register",
    "RegisteredSession",
    "Session",
    "SessionWriter",
    "SteeredBy",
    "StoredBlock",
    "account_for_decoding",
    "add_imported_block",
    "add_imported_blocks",
    "are_one_person",
    "as_condition",
    "assign_code",
    "check_code",
    "codes_with_counts",
    "delete_superseded_imports",
    "editing_register",
    "export_bids",
    "export_eeglab",
    "finished_name",
    "folder_id",
    "group_by_person",
    "holds_simulated_eeg",
    "identities",
    "is_session_file",
    "is_session_folder",
    "known_sessions",
    "locked",
    "model_name",
    "newest_trained",
    "next_free",
    "notes_checked_for_emg",
    "open_sessions",
    "read_blocks",
    "read_import",
    "register_file",
    "remember_exports",
    "remember_session",
    "replace_model",
    "trained_sessions",
    "with_movements",
    "writing",
]
