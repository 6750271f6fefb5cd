"""The options of `halftone`, `halftone_pages`, `Pipeline` and the command's `render`."""

from halftone_c.options.declarations import OPTIONS, Options, PipelineOptions

__all__ = ["OPTIONS", "Options", "PipelineOptions"]
