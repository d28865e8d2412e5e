"""The timeline under its earlier name, until every view has moved to the new one."""

from app.session.timeline.timeline import Timeline as Screen

__all__ = ["Screen"]
