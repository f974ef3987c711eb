"""The numeric route: mpmath on the geometry of the ellipse. It knows no series."""
