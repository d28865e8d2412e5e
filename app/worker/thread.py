"""The worker thread, and the analysis of one stream that it runs."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter

import numpy as np

from app.audio.inputs.bursts import Bursts
from app.audio.ring import RingBuffer, RingReader, Samples
from app.audio.source import Source
from app.worker.chart import ChartQueue
from app.worker.column_writer import ColumnWriter
from app.worker.display import Column, Config, Display
from app.worker.health import InputHealth
from app.worker.live_tile import LiveTile
from app.worker.melody import MelodyQueue
from app.worker.metering import Metering, MeterReading
from app.worker.settled_note import SettledNote
from app.worker.spectra import Spectra
from app.worker.tone_canceller import LONGEST_DELAY_S, ToneCanceller
from dspcore import Analyzer, Frame
from dspcore.arrays import FloatArray, without_damage

# The spectrogram is computed, and the lines of pitch are drawn, this many columns at a time.
# One at a time would cost the Analyzer 24% more CPU, and the Tuner 18%.
_COLUMN_BATCH = 8
_UNSEEN_COLUMN_BATCH = 80  # while the window is frozen or hidden; it saves a quarter of the CPU
_FULL_RATE_FRAME_S = 1 / 60  # with longer frames, the batch grows in proportion
HISTORY_COLUMNS = 4096  # more than the sound that the ring keeps
_POLL_S = 0.003
_LEAD_SHARE = 0.35  # of a screen's frame: time enough to analyse its sound before the window looks
# If the window has not asked for a frame for this long, the worker wakes only this often.
_IDLE_S = 0.1
_BATCH_HOPS = 32
# With this many hops waiting, more than arrive in a frame of the screen, the worker is late.
_BEHIND_HOPS = 4
_RESTART_S = 0.25
_NO_SOUND = np.zeros(0)
_of_spectra = attrgetter("spectrum", "average_s", "peak_hold", "channel", "all_channels")
_of_spectrogram = attrgetter("spectrogram", "plain_spectrogram")

log = logging.getLogger(__name__)


class Analysis:
    """One ring's reader and analyzer, and the results so far."""

    def __init__(self, ring: RingBuffer, config: Config, start: int) -> None:
        self.ring = ring
        self.latest: Display | None = None
        self.columns: deque[Column] = deque(maxlen=HISTORY_COLUMNS)
        self.health = InputHealth()
        self.melody = MelodyQueue()  # in the ring's time
        self.chart = ChartQueue()  # likewise
        self.lost_samples = 0
        self.column_batch = _COLUMN_BATCH
        self._reader = RingReader(ring, start)
        self.bursts = Bursts(ring)
        self._analyzer = Analyzer(ring.rate_hz)
        self._canceller = ToneCanceller(self._analyzer)
        self._config = config
        self._spectra = Spectra(config, ring)
        self._settled = SettledNote()
        self._metering: Metering | None = None
        self._hop_s = self._analyzer.hop / ring.rate_hz
        self.tile = LiveTile(ring.rate_hz, self._analyzer.hop)  # replaced for another transform
        self._recent: deque[Column] = deque(maxlen=self.tile.kept)
        self._writer = self._new_writer()

    @property
    def behind(self) -> bool:
        return self._due_hops() >= _BEHIND_HOPS

    def _due_hops(self) -> int:
        due = self._reader.available - self.bursts.samples_not_due()
        return max(due, 0) // self._analyzer.hop

    def step(self, config: Config) -> bool:
        """Analyse what has arrived. Return whether that brought the results up to date."""
        analyzer, reader, ring = self._analyzer, self._reader, self.ring
        hops = min(self._due_hops(), _BATCH_HOPS)
        if not hops:
            return False
        self._configure(config)
        block, lost = reader.read(hops * analyzer.hop)
        self.lost_samples += lost
        frames = self._canceller.process(block, config.tone_hz)
        if not frames:
            return False
        chosen = block[:, [analyzer.channel - 1]] if analyzer.channel else block
        self.health.update(chosen, frames, analyzer.hop, ring.rate_hz)
        shift_s = reader.position / ring.rate_hz - frames[-1].time_s
        if config.charts:
            self.chart.process(frames, shift_s, config.notes_tuning)
        else:
            self.chart.flush()
        if config.melody:
            self.melody.process(frames, shift_s)
        else:
            self.melody.flush()
        behind = hops == _BATCH_HOPS and reader.available >= analyzer.hop
        spectra, hop_s, columns = self._spectra, self._hop_s, []
        position = reader.position - len(frames) * analyzer.hop
        for frame in frames:
            shown = frame is frames[-1] and not behind
            position += analyzer.hop
            spectra.update(frame, hop_s, position, shown=shown, watched=config.spectrum_shows)
            bare = replace(frame, samples=_NO_SOUND, spectrum=None, new_spectra=())
            columns.append(Column(hop_s, frame.cents, bare, position, ring.time_s(position - 1)))
        self._add_columns(columns, frames[-1].samples[-len(frames) * analyzer.hop :])
        meter, settled_hz = self._measure(frames, chosen), self._settled_hz(frames)
        is_skipping = behind or not config.spectrum_shows  # so `spectra.newest` may be old
        if spectra.newest and (self.latest or not behind):
            self.latest = Display(
                config=config,
                frame=frames[-1],
                time_s=ring.time_s(reader.position - 1),
                position=reader.position,
                arrival_s=ring.arrival_s(reader.position - 1),
                spectrum=(is_skipping and frames[-1].spectrum) or spectra.newest,
                mean_power=spectra.mean_power,
                average_s=spectra.averaged_s,
                held_power=spectra.held_power,
                held_s=spectra.elapsed_s,
                channels=spectra.channels,
                settled_hz=settled_hz,
                masked_by_tone=self._canceller.is_masking,
                meter=meter,
            )
        return not behind

    def _new_writer(self) -> ColumnWriter | None:
        """Return a writer that begins with the sound in the ring, so the history is drawn anew."""
        if not self._config.spectrogram:
            return None
        return ColumnWriter(self.ring, self.tile, self._config.plain_spectrogram, self._recent)

    def _add_columns(self, columns: list[Column], samples: FloatArray) -> None:
        hop = self._analyzer.hop
        self.tile.append(columns[0].position // hop - 1, samples.reshape(-1, hop))
        self._recent.extend(columns)
        if writer := self._writer:
            writer.unread.extend(columns)
            if len(writer.unread) >= self.column_batch:
                writer.process()
        self.columns.extend(columns)

    def _configure(self, config: Config) -> None:
        old, self._config = self._config, config
        if _of_spectra(config) != _of_spectra(old):
            self._spectra = Spectra(config, self.ring)
        elif config.curve_restarts != old.curve_restarts:
            self._spectra.restart()
        if _of_spectrogram(config) != _of_spectrogram(old):
            self.tile = self.tile.copy(with_spectrogram=False)
            self._writer = self._new_writer()
        if (config.meter, config.channel) != (old.meter, old.channel):
            self._metering = None
        present = config.channel is not None and config.channel <= self.ring.channels
        self._canceller.is_drone = config.melody
        self._analyzer.meters = config.note_meters
        self._analyzer.channel = config.channel if present else None
        self._analyzer.tuning, self._analyzer.spectrum = config.tuning, config.spectrum

    def _measure(self, frames: list[Frame], block: Samples) -> MeterReading | None:
        meter, resets = self._config.meter, self._config.meter_resets
        if meter is None:
            return None
        self._metering = self._metering or Metering(
            meter, self.ring.rate_hz, block.shape[1], resets
        )
        samples = frames[-1].samples[-len(frames) * self._analyzer.hop :]
        self._metering.process(samples, without_damage(block.astype(float)), resets)
        return self._metering.reading

    def _settled_hz(self, frames: list[Frame]) -> float | None:
        """Return the settled pitch at the newest frame, if there is one."""
        if not self._config.note_meters:
            return None
        delay_s = LONGEST_DELAY_S if self._config.tone_hz else 0.0
        for frame in frames:
            self._settled.update(frame, delay_s)
        return self._settled.hz


class Worker:
    """Analyses whatever ring `source` has. `source` and `config` may be replaced at any time."""

    def __init__(self, config: Config, warn: Callable[[str], object]) -> None:
        self.config = config
        self.source: Source | None = None
        self.analysis: Analysis | None = None
        self._warn = warn
        self.column_batch = _COLUMN_BATCH
        self._lost_earlier = 0
        self._looked_s = 0.0
        self._look_every_s = _IDLE_S
        self._stopping = threading.Event()
        self._wanted = threading.Event()
        self.thread = threading.Thread(target=self._run, name="worker", daemon=True)
        self.thread.start()

    @property
    def dropped_samples(self) -> int:
        """Samples that a device lost, or that were overwritten before they were analysed."""
        return self._lost_earlier + _dropped(self.analysis)

    def pace(self, period_s: float) -> None:
        """Say that the window looks now, and will again every `period_s`.

        One batch just before each look costs much less than one for every hop, and is no later.
        """
        self._looked_s, self._look_every_s = time.perf_counter(), period_s
        self.column_batch = round(_COLUMN_BATCH * period_s / _FULL_RATE_FRAME_S)
        if analysis := self.analysis:
            analysis.column_batch = self.column_batch
            analysis.bursts.frame_s = period_s
        if not self._wanted.is_set():
            self._wanted.set()

    def pace_unseen(self) -> None:
        """Say that the newest sound is not on screen, until the next `pace`."""
        if analysis := self.analysis:
            analysis.column_batch = _UNSEEN_COLUMN_BATCH

    def stop(self) -> None:
        self._stopping.set()
        self._wanted.set()

    def _run(self) -> None:
        failed_ring = None
        while not self._stopping.is_set():
            source = self.source
            ring = source.ring if source else None
            try:
                if ring and (self.analysis is None or self.analysis.ring is not ring):
                    # The samples that caused a fault are not tried again.
                    start = ring.written if ring is failed_ring else 0
                    self._replace(Analysis(ring, self.config, start))
                current = ring and self.analysis and self.analysis.step(self.config)
                self._rest(current=bool(current))
            except Exception as error:
                log.exception("The analysis failed")
                self._warn(f"The analysis hit a fault and was restarted ({error!r}).")
                failed_ring = ring
                self._replace(None)
                self._stopping.wait(_RESTART_S)

    def _rest(self, *, current: bool) -> None:
        since_s, period_s = time.perf_counter() - self._looked_s, self._look_every_s
        if self.analysis and self.analysis.behind:
            return
        if since_s > _IDLE_S:
            self._wanted.clear()
            self._wanted.wait(_IDLE_S)
        else:
            time.sleep(-(since_s + _LEAD_SHARE * period_s) % period_s if current else _POLL_S)

    def _replace(self, analysis: Analysis | None) -> None:
        old, self.analysis = self.analysis, analysis
        self._lost_earlier += _dropped(old)


def _dropped(analysis: Analysis | None) -> int:
    if analysis is None:
        return 0
    by_device = sum(gap.samples for gap in list(analysis.ring.gaps) if gap.dropped)
    return analysis.lost_samples + by_device
