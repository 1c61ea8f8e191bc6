"""What Granary raises and warns with."""


class InputError(ValueError):
    """A fault in what was given. The message names the place, the value and the rule."""


class RunError(RuntimeError):
    """A failure of the machine or of a device."""


class GranaryWarning(UserWarning):
    """Something that was assumed or repaired, or a figure that should not be trusted."""
