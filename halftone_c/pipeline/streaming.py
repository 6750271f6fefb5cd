"""`Pipeline`, for pictures that arrive in bands."""

import threading
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks, _progress, _threads
from halftone_c._arrays import Dots
from halftone_c.options import PipelineOptions
from halftone_c.pipeline import methods, runner
from halftone_c.pipeline.describing import describing
from halftone_c.pipeline.plan import Plan
from halftone_c.pipeline.settings import Settings
from halftone_c.reading import arrays
from halftone_c.reading.page import Dpi

if TYPE_CHECKING:
    from halftone_c.masks.clustered.design import Spot


@describing(PipelineOptions)
class Pipeline:
    """A picture's rows in, a printer's rows out, with the dots that `halftone` gives.

    Bands may have any height. Memory does not grow with the picture's, unless it is turned or the
    method needs the whole page: then the rows all come out after the last band. One thread at a
    time may use a pipeline.

    Parameters
    ----------
    shape : (height, width) or (height, width, channels)
        Of the whole picture, as an array that `halftone` would take.
    method : str
        One of `METHODS`.
    packed : bool
        Give (rows, row_bytes) or (inks, rows, row_bytes), most significant bit first.
    picture_dpi : float or (x, y), optional
        The picture's own resolution, which a file would state.
    dot_shape : str or spot function, optional
        The option `shape` of `halftone`, for clustered dots: round, elliptical, square, line or
        diamond.
    {options}

    Examples
    --------
    >>> photo = np.full((300, 400, 3), 200, np.uint8)
    >>> label = Pipeline(photo.shape, width=384, height=240, packed=True)
    >>> rows = [label.process(band) for band in np.split(photo, 10)]
    >>> np.vstack(rows).shape
    (240, 48)
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        method: str = methods.DEFAULT,
        *,
        packed: bool = False,
        picture_dpi: float | Dpi | None = None,
        dot_shape: "str | Spot | None" = None,
        **options: Unpack[PipelineOptions],
    ) -> None:
        if not isinstance(shape, tuple | list):
            raise TypeError(f"shape must be the picture's (height, width, channels), got {shape!r}")
        self._shape = tuple(_checks.integer("each side of shape", side, 1) for side in shape)
        self._samples = self._shape[2] if len(shape) == 3 else 1
        self._packed = _checks.flag("packed", packed)
        settings = Settings.parse(method, {**options, "shape": dot_shape})
        picture = arrays.describe(self._shape, settings.reading)
        picture = picture._replace(dpi=None if picture_dpi is None else _checks.dpi(picture_dpi))
        self._plan = plan = Plan(picture, settings)
        turned = picture.turned(plan.layout.turn)
        self._running = runner.start(plan, turned, self._samples, packed, _progress.silent)
        self._busy = threading.Lock()
        self.reset()

    @property
    def width(self) -> int:
        """Pixels in a row of the page."""
        return self._plan.width

    @property
    def height(self) -> int:
        """Rows in the page."""
        return self._plan.height

    @property
    def inks(self) -> int:
        """Planes of the page: the inks in printing order, or one plane of a palette's indices."""
        return len(self._plan.letters)

    @property
    def ink_names(self) -> list[str]:
        """Each plane's ink, named as by `halftone_plates`. It is empty for a palette."""
        treatment = self._plan.treatment
        return [] if treatment.indexed else treatment.ink_set.names

    @property
    def dpi(self) -> Dpi | None:
        """The page's (x, y) resolution, if it has one."""
        return self._plan.dpi

    def process(self, rows: ArrayLike) -> Dots:
        """Take the picture's next rows, and give the page's rows that they complete.

        Those are (rows, width) or (rows, width, inks), with 1 for a dot. Resizing looks a little
        ahead, so there may be none at first. The last band completes the page.
        """
        array = np.asarray(rows)
        row_shape = self._shape[1], self._samples
        if array.ndim not in (2, 3) or _arrays.with_inks(array).shape[1:] != row_shape:
            wanted = ", ".join(map(str, self._shape[1:]))
            raise ValueError(f"rows must have shape (rows, {wanted}), got {array.shape}")
        with _threads.alone(self._busy, "Pipeline"):
            if len(array) > self._rows_left:
                raise ValueError(
                    f"got {len(array)} rows, but the picture has only {self._rows_left} left of "
                    f"its {self._shape[0]}: call reset() before the next picture"
                )
            parts = self._push(array) if len(array) else []
        dots = runner.empty_band(self._plan, self.width, sum(map(len, parts)), self._packed)
        if parts:
            np.concatenate(parts, out=dots)
        if self.inks == 1:
            return dots[..., 0]
        return dots.transpose(2, 0, 1) if self._packed else dots

    def reset(self) -> None:
        """Return to the top, for another picture of the same shape."""
        with _threads.alone(self._busy, "Pipeline"):
            self._running.reset()
            self._rows_left = self._shape[0]
            self._unturned = _arrays.Collector(self._shape[0])

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("a Pipeline holds a page's state and cannot be pickled: send its options")

    def _push(self, array: NDArray[Any]) -> list[NDArray[Any]]:
        band = arrays.to_samples(array, self._plan.settings.reading)
        turn = self._plan.layout.turn
        is_first_band = self._rows_left == self._shape[0]
        if any(turn) and not is_first_band and band.dtype != self._dtype:
            raise TypeError("the bands of a picture that is turned must all have one type")
        self._dtype: np.dtype[Any] = band.dtype
        self._rows_left -= len(band)
        if not any(turn):
            return list(self._running.push(band))
        whole = self._unturned.add(band)
        return [] if whole is None else list(self._running.push(turn.view(whole)))
