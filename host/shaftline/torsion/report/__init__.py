"""The page of `shaftline torsion`. Start at `page`."""
