"""The package's exception."""


class DevnodeError(RuntimeError):
    """The program is missing, did not start, has ended or has refused a request."""
