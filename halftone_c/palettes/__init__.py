"""Fixed sets of colours, as on e-paper: fitting a picture into one, and mixing its colours."""
