"""The errors that a user can mend."""


class VelpickError(Exception):
    """Bad input. The message is one sentence that names the file, the cause and the remedy."""


class SettingError(VelpickError):
    """A setting lies outside its range, or contradicts another."""


class OutputError(VelpickError):
    """A file could not be written; whatever had its name before is untouched."""


class Cancelled(Exception):
    """Raised through a job's progress callback to unwind it."""
