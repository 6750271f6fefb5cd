"""Error diffusion: Floyd-Steinberg to equation 23 of Lau, Arce and Gallagher."""
