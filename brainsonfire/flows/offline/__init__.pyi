from ._erasing import Erasure, erase, forget_sessions, plan_erasure
from ._exporting import export_sessions
from ._file_decoding import decode_file
from ._imagery_training import TrainedImagery, learn_imagery, train_imagery
from ._importing import import_files
from ._learning import learn
from ._participants import correct_code, list_participants
from ._protocol_check import ProtocolCheck
from ._protocol_files import load_protocol
from ._protocols import Step, StudyProtocol, commands_of
from ._python import Model, evaluate, train
from ._reporting import report_sessions
from ._simulating import simulate_session
from ._training import Trained, train_sessions

__all__ = [
    "Erasure",
    "Model",
    "ProtocolCheck",
    "Step",
    "StudyProtocol",
    "Trained",
    "TrainedImagery",
    "commands_of",
    "correct_code",
    "decode_file",
    "erase",
    "evaluate",
    "export_sessions",
    "forget_sessions",
    "import_files",
    "learn",
    "learn_imagery",
    "list_participants",
    "load_protocol",
    "plan_erasure",
    "report_sessions",
    "simulate_session",
    "train",
    "train_imagery",
    "train_sessions",
]
