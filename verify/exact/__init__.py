"""The exact route: rational power series in e, Fourier series in an anomaly. Integers and Fractions only."""
