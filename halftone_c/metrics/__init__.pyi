from . import eye as eye
from .color_difference import scielab as scielab
from .correlation import pair_correlation as pair_correlation
from .correlation import principal_wavelength as principal_wavelength
from .eye import samples_per_degree as samples_per_degree
from .perceived import perceived_error as perceived_error
from .spectra import anisotropy as anisotropy
from .spectra import radial_spectrum as radial_spectrum
