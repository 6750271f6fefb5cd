"""Any inks on any paper: what they are, how they mix, and the tables that separate into them."""
