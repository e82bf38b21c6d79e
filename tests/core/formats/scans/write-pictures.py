"""Writes views as PNG and JPEG, and a beamline's NeXus file, into the folder that is given."""
import sys
from pathlib import Path

import h5py
import numpy as np
import tifffile
from PIL import Image

root = Path(sys.argv[1])
VIEWS, ROWS, COLUMNS = 12, 8, 24
counts = 100 + 5 * np.arange(VIEWS)[:, None, None] + 2 * np.arange(ROWS)[:, None] + 3 * np.arange(COLUMNS)


def picture(values, mode):
    if mode == "I;16":
        return Image.fromarray((250 * values).astype(np.uint16))
    return Image.fromarray(values.astype(np.uint8)).convert(mode)


def folder(name, ending, mode="L", **options):
    (root / name).mkdir(exist_ok=True)
    for view, values in enumerate(counts):
        picture(values, mode).save(root / name / f"view_{view}.{ending}", **options)
    picture(np.full((ROWS, COLUMNS), 250), mode).save(root / name / f"flat.{ending}", **options)
    np.savetxt(root / name / "angles.txt", 15 * np.arange(VIEWS))


for name, mode in {"grey": "L", "rgb": "RGB", "alpha": "LA", "rgba": "RGBA", "palette": "P", "deep": "I;16"}.items():
    folder(name, "png", mode)
folder("jpeg", "jpg", quality=98)
folder("jpeg-rgb", "JPEG", "RGB", quality=98, progressive=True)
folder("previews", "jpg", quality=5)
for view, values in enumerate(counts):
    tifffile.imwrite(root / "previews" / f"view_{view}.tif", values.astype(np.uint16))
tifffile.imwrite(root / "previews" / "flat.tif", np.full((ROWS, COLUMNS), 250, np.uint16))

with h5py.File(root / "beamline.nxs", "w") as file:
    keys = [1] + VIEWS * [0] + [2]
    turns = np.r_[0, 15 * np.arange(VIEWS), 165].astype(float)
    file["entry/instrument/bus/image_key"] = file["entry/instrument/camera/image_key"] = keys
    file["entry/camera/frames"] = np.concatenate([np.full((1, ROWS, COLUMNS), 250), counts, np.zeros((1, ROWS, COLUMNS))])
    file["entry/camera/a_theta_set"], file["entry/camera/b_theta"] = turns + 0.5, turns
    file["entry/camera/mirror_angle"], file["entry/camera/ring_current"] = 3 + turns / 1e4, 300 - 2 * turns
