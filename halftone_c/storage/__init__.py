"""What every stored file shares: safe writing, text decoding and the versioned archive."""
