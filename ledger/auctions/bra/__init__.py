"""The base residual auction, and the kinds of offer that only it takes."""
