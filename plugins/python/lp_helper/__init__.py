"""
The helper process in which lp runs Python: python blocks and transcripts, modes that are Python modules,
mdreplace.py, and the client for Jupyter kernels.
"""
