"""The state of the running program, under the thin widgets of app.ui. No Qt."""

from app.session.notices import Notice
from app.session.session import Session

__all__ = ["Notice", "Session"]
