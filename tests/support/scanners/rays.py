"""Exact projections of one phantom, for the scripts beside this one: SCRIPT FOLDER PHANTOM_JSON

Every format's rays come from its own description, not from Sinoptic's geometry.
"""
import json
import os
import sys

import numpy as np

os.chdir(sys.argv[1])
PHANTOM = json.loads(sys.argv[2])
ROWS, COLUMNS, PITCH, TO_AXIS, TO_DETECTOR = 12, 48, 8.0, 400.0, 700.0
ROW, COLUMN = np.indices((ROWS, COLUMNS))
X, Y, Z = np.eye(3)
TURN = np.arange(60) * 6.0


def integrals(sources, pixels):
    """Along the lines between points in DICOM's frame."""
    rays = (pixels - sources) / np.linalg.norm(pixels - sources, axis=-1, keepdims=True)
    total = 0
    for shape in PHANTOM:
        p, d = (sources - np.array(shape["centre"])) / shape["radii"], rays / shape["radii"]
        a, b, c = (d * d).sum(-1), (p * d).sum(-1), (p * p).sum(-1) - 1
        total = total + shape["value"] * 2 * np.sqrt(np.maximum(b * b - a * c, 0)) / a
    return total


def grid(origin, right, down, u, v):
    return origin + u[..., None] * right + v[..., None] * down
