"""The table of alignment methods."""

from importlib import import_module

from .request import Request, Result

# Each has a function `align(Request) -> Result`, and is imported on first use because it loads kernels.
_MODULES = {
    "progressive": ".progressive.method",
    "consistency": ".consistency.method",
    "segments": ".segments.method",
    "mincut": ".segments.mincut",
    "exact": ".exact.method",
}


def run(method: str, request: Request) -> Result:
    """Align by the method of that name."""
    return import_module(_MODULES[method], __package__).align(request)
