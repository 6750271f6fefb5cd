"""The options of a diffusion, checked, and in the form that C takes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks
from halftone_c._levels import Levels, LevelsLike
from halftone_c._native.diffusion import DiffuserOptions
from halftone_c._native.rules import usual_edge_noise
from halftone_c._wording import either, option, phrase
from halftone_c.diffusion.kernels import INKS_TOGETHER, Kernel, as_kernel, taps_of
from halftone_c.printer.models import Printer, split_printer

_SEEDED_KERNELS = ("ulichney", "zhou-fang", "balanced", "fine")
_MOST_OVERLAPPING = 16  # colours of a palette, as halftone.h says


class Recipe:
    """It takes the number of inks, then the options of `diffuse`."""

    def __init__(
        self,
        inks: int,
        kernel: str | Kernel | ArrayLike,
        *,
        serpentine: bool = True,
        hysteresis: ArrayLike = 0.0,
        interference: ArrayLike = 0.0,
        levels: LevelsLike | Levels = 2,
        printer: Printer | None = None,
        seed: int = 0,
        edge_noise: bool | None = None,
        independent_inks: bool = False,
    ) -> None:
        self.levels = Levels.parse(levels)
        self._kernel = kernel = as_kernel(kernel)
        self._serpentine = _checks.flag("serpentine", serpentine)
        self._gains = _hysteresis_matrix(hysteresis, inks)
        self._mixing = _interference_matrix(interference, inks)
        self._rhos, curve = split_printer(printer, inks)
        self._curves = [curve._correction(ink) for ink in range(inks)] if curve else []
        if self._rhos[0] and self.levels.number != 2:
            model = either(python="printer=DotOverlap", command=option("printer"))
            other = either(python="a ToneCurve", command=option("dot_gain"))
            raise ValueError(
                f"{model} models a printer with two levels, got {self.levels.number}: use {other}"
            )
        if edge_noise is None:
            edge_noise = usual_edge_noise(
                kernel if isinstance(kernel, str) else None,
                inks,
                has_hysteresis=bool(self._gains.any()),
                seed=_checks.seed(seed),
            )
        self._edge_noise = _checks.flag("edge_noise", edge_noise)
        self._seed = _checked_seed(seed, kernel, self._edge_noise)
        self._independent_inks = _checks.flag("independent_inks", independent_inks)
        if independent_inks and (kernel not in INKS_TOGETHER or inks == 1):
            raise ValueError(
                phrase("{independent_inks} applies only to 'fine' and 'balanced' with several inks")
            )

    @property
    def coupled(self) -> bool:
        """Whether an ink reads another, so that threads cannot share them out."""
        kernel = self._kernel
        if kernel == "fine" and not self._independent_inks:
            return True
        filters = () if isinstance(kernel, str) else (kernel.weights, kernel.feedback)
        return any(_off_diagonal(matrix) for matrix in (self._gains, self._mixing)) or any(
            each is not None and each.ndim == 4 for each in filters
        )

    def native(self, inks: slice = slice(None)) -> DiffuserOptions:
        """The C options for some of the inks."""
        kernel, rhos = self._kernel, self._rhos[inks]
        feedback = None if isinstance(kernel, str) else kernel.feedback
        return DiffuserOptions(
            len(rhos),
            self.levels.number,
            kernel if isinstance(kernel, str) else taps_of(kernel.weights, len(rhos)),
            self._serpentine,
            feedback=None if feedback is None else taps_of(feedback, len(rhos)),
            hysteresis=_flat_floats(self._gains[inks, inks]),
            interference=_flat_floats(self._mixing[inks, inks]),
            edge_noise=self._edge_noise,
            seed=self._seed,
            first_ink=inks.start or 0,
            page_inks=len(self._rhos),
            independent_inks=self._independent_inks,
            rho=np.array(rhos, np.float32) if rhos[0] else None,
            curves=self._curves[inks],
            coverages=self.levels.array,
        )


def to_palette(
    colors: NDArray[np.uint16],
    kernel: str | Kernel | ArrayLike,
    *,
    keep_grays: bool = False,
    cache: int = 0,
    serpentine: bool = True,
    hysteresis: ArrayLike = 0.0,
    printer: Printer | None = None,
    seed: int = 0,
    edge_noise: bool = True,
) -> DiffuserOptions:
    """The C options that diffuse to (count, 3) colours.

    Where error drains away at an edge, that edge would be a line of one colour. A printer's tone
    curve is not applied here: it belongs in the table that comes before.
    """
    kernel = as_kernel(kernel)
    gain = _checks.numbers("hysteresis", hysteresis)
    if gain.ndim:
        raise ValueError(phrase("{hysteresis} must be one number with a {palette}"))
    [rho], _ = split_printer(printer, 1)
    if rho and len(colors) > _MOST_OVERLAPPING:
        curve = either(python="a ToneCurve", command=option("dot_gain"))
        raise ValueError(
            f"diffusion models the overlap of up to {_MOST_OVERLAPPING} colours, and the palette "
            f"has {len(colors)}: use {curve}, or a mask"
        )
    return DiffuserOptions(
        3,
        len(colors),
        kernel if isinstance(kernel, str) else taps_of(kernel.weights, 3),
        _checks.flag("serpentine", serpentine),
        feedback=taps_of(_palette_feedback(kernel, float(gain)), 3) if gain else None,
        hysteresis=_flat_floats(gain * np.eye(3)) if gain else None,
        edge_noise=_checks.flag("edge_noise", edge_noise),
        seed=_checked_seed(seed, kernel, edge_noise),
        rho=np.full(3, rho, np.float32) if rho else None,
        palette=colors.ravel(),
        keep_grays=keep_grays,
        cache_choices=cache,
    )


def _palette_feedback(kernel: str | Kernel, gain: float) -> NDArray[np.float64]:
    """The kernel's own filter, or the shares ahead and below with which clusters form no stripes.

    The larger the clusters, the more they tend to run along the row. The line was found by trial.
    """
    if not isinstance(kernel, str) and kernel.feedback is not None:
        return kernel.feedback
    ahead = np.clip(0.55 - 0.1 * gain, 0.3, 0.5)
    return np.array([[0, 0, ahead], [0, 1 - ahead, 0]])


def _checked_seed(seed: int, kernel: str | Kernel, edge_noise: bool) -> int:
    """The seed, if anything is random."""
    if _checks.seed(seed) and not edge_noise and kernel not in _SEEDED_KERNELS:
        raise ValueError(
            phrase("{seed} does not apply: this kernel without {edge_noise} is not random")
        )
    return int(seed)


def _flat_floats(values: NDArray[np.float64]) -> NDArray[np.float32]:
    return np.clip(values, -1e30, 1e30).astype(np.float32).ravel()


def _off_diagonal(matrix: NDArray[np.float64]) -> bool:
    return bool(np.count_nonzero(matrix) > np.count_nonzero(matrix.diagonal()))


def _hysteresis_matrix(hysteresis: ArrayLike, inks: int) -> NDArray[np.float64]:
    gains = _checks.numbers("hysteresis", hysteresis)
    if gains.shape not in ((), (inks,), (inks, inks)):
        raise ValueError(
            f"{option('hysteresis')} must be a number, or have shape ({inks},) or "
            f"({inks}, {inks}), got {gains.shape}"
        )
    return gains if gains.ndim == 2 else np.eye(inks) * gains


def _interference_matrix(interference: ArrayLike, inks: int) -> NDArray[np.float64]:
    mixing = _checks.numbers("interference", interference)
    if mixing.shape not in ((), (inks, inks)):
        raise ValueError(
            f"{option('interference')} must be a number or have shape ({inks}, {inks}), "
            f"got {mixing.shape}"
        )
    if inks == 1 and not mixing.ndim and mixing:
        raise ValueError(phrase("{interference} does not apply to one ink: it acts between inks"))
    return mixing if mixing.ndim else np.where(np.eye(inks), 1.0, mixing)
