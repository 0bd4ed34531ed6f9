"""Runs a basin as sub-basins on Dask workers, each passing its river's water and solutes to the next."""
