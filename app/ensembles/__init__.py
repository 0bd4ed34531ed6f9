"""Runs a case under many sets of changes on Dask workers, into one dataset."""
