"""Drawings and GIS files: their layers, shapes and reference systems. Nodes and walls both come from these."""
