"""The peaks of a run of windows, picked only for those that are asked for."""

from collections.abc import Callable

from dspcore.sinusoids.hum import SortedPeaks, split_hum
from dspcore.sinusoids.picker import PeakPicker, Sinusoids, Spectra

PeakSource = Callable[[], SortedPeaks]  # one window's, picked when it is first called

_PREFETCH = 12  # windows picked in one go, since numpy's calls cost more than their arithmetic


class LazyPeaks:
    """`spectra` returns the picker's transforms of a slice of the windows.

    A request also picks some later windows, as far apart as the last two requests, or at first
    `spacing` apart. That changes the cost alone, never a result.
    """

    def __init__(
        self, picker: PeakPicker, spectra: Callable[[slice], Spectra], spacing: int = 1
    ) -> None:
        self._picker = picker
        self._spectra = spectra
        self._spacing = spacing
        self._picked: dict[int, Sinusoids] = {}
        self._row = -1  # the last window that was asked for
        self._sorted: SortedPeaks | None = None  # that window's peaks

    def at(self, row: int) -> SortedPeaks:
        """Return one window's peaks."""
        if self._sorted and row == self._row:
            return self._sorted
        if row not in self._picked:
            spacing = max(row - self._row, 1) if self._sorted else self._spacing
            rows = range(row, row + spacing * _PREFETCH, spacing)
            spectra = self._spectra(slice(rows.start, rows.stop, rows.step))
            self._picked.update(zip(rows, self._picker.pick(spectra), strict=False))
        self._row = row
        self._sorted = split_hum(self._picked[row], self._picker.bin_hz)
        return self._sorted
