"""The thread that turns the ring's samples into what the views draw. No Qt."""

from app.worker.display import Column, Config, Display
from app.worker.thread import Worker

__all__ = ["Column", "Config", "Display", "Worker"]
