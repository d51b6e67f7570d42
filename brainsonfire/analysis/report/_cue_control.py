"""What a figure from the motor strip may be taken to show, given that from the back of the head."""

# The control "does about as well" from this share of the motor strip's lead over chance. It is the
# share at which another region is suspect in the drumming decoder's controls.
_RIVAL_SHARE = 0.6


def control_note(motor_lead: float, control_lead: float | None) -> str:
    """A lead is a score minus its chance level. The control's is None if it has no electrodes."""
    if control_lead is None:
        return (
            "This cap has no working electrode at the back of the head, so nothing shows whether "
            "the motor strip's figure comes from moving or from seeing the cue."
        )
    what = "The control is the same classifier, trained on the back of the head instead."
    if motor_lead <= 0:
        return f"{what} The motor strip does no better than chance, so there is nothing to explain."
    if control_lead >= _RIVAL_SHARE * motor_lead:
        return (
            f"{what} Here it has at least {_RIVAL_SHARE:.0%} of the motor strip's lead over "
            "chance, so that lead may come from seeing the cue, or from luck, and not from moving."
        )
    return (
        f"{what} Here it has less than {_RIVAL_SHARE:.0%} of the motor strip's lead over chance. "
        "That speaks against the cue as the cause, but does not rule out muscles or luck."
    )
