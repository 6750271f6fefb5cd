from . import eye as eye
from .eye import samples_per_degree as samples_per_degree
