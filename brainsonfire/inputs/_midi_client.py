"""One interface to the two Python bindings of RtMidi, for the pads and for the melody.

python-rtmidi is the long-established one, and is used wherever it is installed. It has no wheels
for Python 3.13 and later, so there supriya-midi takes its place. That wraps the same C++ library,
so ports have the same names and stored settings hold; it has wheels for Linux, Windows and macOS;
and it reports errors to Python. Against it stands that all its releases are betas. Of the others,
rtmidi2 aborts the process on a JACK error, pygame's PortMidi has no JACK, and pylibremidi wraps
another library, with another interface.
"""

import ctypes
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import mido

from brainsonfire._base import on_this_system
from brainsonfire.errors import BofError

_POLL_SECONDS = 0.001  # about as long as a MIDI cable takes to carry one note


class MidiClient:
    """Lists the MIDI inputs or outputs, and can open one of them."""

    def __init__(self, output: bool = False, name: str = "") -> None:
        # JACK can stall if two programs join under one name at once, even on different servers.
        name = name or f"Brains on Fire {os.getpid()}"
        self.closed = False
        self._listener: threading.Thread | None = None
        # RtMidi's errors are collected, because the libraries would raise even its warnings.
        errors: list[str] = []
        self._errors = errors
        # mido's way to ask for JACK: MIDO_BACKEND=mido.backends.rtmidi/UNIX_JACK.
        api = os.environ.get("MIDO_BACKEND", "").partition("/")[2]
        try:
            self._client = _new_client(output, api, name)
        except BofError:
            raise
        except Exception as error:  # each library has error classes of its own
            raise BofError(_no_midi_system(api)) from error
        self._client.set_error_callback(lambda _kind, text, _data: errors.append(text))
        self.get_ports()  # an absent JACK server is only reported on first use
        if errors and api == "UNIX_JACK":
            self.close()
            raise BofError(_no_midi_system(api))

    def get_ports(self) -> list[str]:
        """The full names of the ports that are there now."""
        self._errors.clear()
        return [port for port in self._client.get_ports() if port]  # nameless: just unplugged

    def open(self, port: str) -> None:
        """Connect to the port of that full name. If that fails, the client is closed."""
        ports = self._client.get_ports()
        self._errors.clear()
        if port in ports:
            self._client.open_port(ports.index(port))
        else:
            self._errors.append("it is no longer there")
        if self._errors:
            self.close()
            cure = on_this_system(
                linux="Plug it in again, and close other programs that use it.",
                windows="Close other music programs and browser tabs that use it: Windows may "
                "give a port to only one program at a time.",
                macos="Plug it in again, and look for it in Audio MIDI Setup's MIDI Studio.",
            )
            raise BofError(f"Cannot open '{port}': {self._errors[0].rstrip('.')}. {cure}")

    def listen(self, receive: Callable[[mido.Message], None]) -> None:
        """Have an open input call `receive` with each message, from another thread.

        That thread asks RtMidi for its messages. RtMidi's own callback is not used, because
        supriya-midi crashes if a message is on its way to Python while the port is closed.
        """

        with suppress(AttributeError):  # a binding without this filter still gives the notes
            self._client.ignore_types(sysex=True, timing=True, active_sense=False)

        def deliver() -> None:
            while not self.closed:
                if event := self._client.get_message():
                    with suppress(ValueError):  # a message that was cut short
                        receive(mido.Message.from_bytes(event[0]))
                else:
                    time.sleep(_POLL_SECONDS)

        self._listener = threading.Thread(target=deliver, daemon=True)
        self._listener.start()

    def send(self, message: mido.Message) -> None:
        self._client.send_message(message.bytes())

    def close(self, unplugged: bool = False) -> None:
        """`unplugged` says that the open port's device has gone."""
        if self.closed:
            return
        self.closed = True
        if self._listener:
            self._listener.join()
        if unplugged and sys.platform == "win32":
            # Closing such a port may free memory twice and crash (RtMidi's issue 376). Its
            # destructor would close it too, so the client gets a reference that is never released.
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._client))
            return
        self._client.close_port()
        self._client.delete()


def _new_client(output: bool, api: str, name: str) -> Any:
    """A client of whichever library loads. `api` is RtMidi's name for a MIDI system, or empty."""
    with suppress(ImportError):
        import rtmidi

        chosen = getattr(rtmidi, f"API_{api}", rtmidi.API_UNSPECIFIED)
        return (rtmidi.MidiOut if output else rtmidi.MidiIn)(chosen, name)
    if sys.platform == "linux":
        # The wheel brings a JACK library that cannot talk to a server of another version. The
        # system's own takes precedence if it is loaded first.
        with suppress(OSError):
            ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
    try:
        import supriya_midi
    except ImportError as error:
        raise BofError(_no_library()) from error
    # Left to choose while no kit is plugged in, it would settle on a dummy that never has ports.
    usual = on_this_system(linux="LINUX_ALSA", windows="WINDOWS_MM", macos="MACOSX_CORE")
    chosen = getattr(supriya_midi.RtMidiAPI, api, supriya_midi.RtMidiAPI[usual])
    return (supriya_midi.MidiOut if output else supriya_midi.MidiIn)(chosen, name)


def _no_library() -> str:
    return "No MIDI library could be loaded. Run `pip install --pre supriya-midi`" + on_this_system(
        linux=", and install ALSA's library (on Debian or Ubuntu, `sudo apt install libasound2`).",
        windows=", and install Microsoft's Visual C++ Redistributable.",
        macos=".",
    )


def _no_midi_system(api: str) -> str:
    if api == "UNIX_JACK":
        cure = "MIDO_BACKEND asks for JACK: start its server, or unset that variable."
    else:
        cure = on_this_system(
            linux="Run `sudo modprobe snd-seq`, or with JACK set "
            "MIDO_BACKEND=mido.backends.rtmidi/UNIX_JACK.",
            windows="Look for the kit in Device Manager, and install its maker's driver.",
            macos="Open Audio MIDI Setup, and rescan in its MIDI Studio window.",
        )
    return f"This machine has no MIDI system. {cure} The keyboard works without."
