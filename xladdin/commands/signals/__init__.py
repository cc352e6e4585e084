"""Chromatograms in a workbook: loading, processing, naming their peaks, calibration and export."""
