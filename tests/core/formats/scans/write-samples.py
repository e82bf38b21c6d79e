"""Writes one small scan in every container, with other people's libraries: write-samples.py FOLDER"""
import os
import sys

import h5py
import numpy as np
import scipy.io
import tifffile

os.chdir(sys.argv[1])
view, row, column = np.indices((12, 3, 5))
data = 100 + 15 * view + 5 * row + column

for name, kind in dict(f4="<f4", f8be=">f8", u2="<u2", i4be=">i4", i8="<i8", f2="<f2").items():
    np.save(f"{name}.npy", data.astype(kind))
np.save("fortran.npy", np.asfortranarray(data.astype("f4")))
np.save("sinograms.npy", data.transpose(1, 0, 2).astype("f4"))
np.save("swapped.npy", data.transpose(0, 2, 1).astype("f4"))
data.astype(">u2").tofile("frames.raw")
with open("spaced.raw", "wb") as file:
    file.write(b"header " + b"gap".join(image.astype("<f4").tobytes() for image in data))

scipy.io.savemat("plain.mat", {"counts": data.astype("f8"), "note": "hello"})
scipy.io.savemat("nested.mat", {"scan": {"counts": data.astype("u2"), "other": np.eye(3), "list": np.array([1, "a"], object)}}, do_compression=True)
with h5py.File("v73.mat", "w", userblock_size=512) as file:
    file["counts"] = data.T.astype("f8")
with open("v73.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
with h5py.File("chunked.h5", "w") as file:
    file.create_dataset("entry/counts", data=data.astype("i8"), chunks=(5, 1, 5), compression="gzip")

grey = {"photometric": "minisblack"}
tifffile.imwrite("pages.tif", data.astype("u2"), **grey)
tifffile.imwrite("deflated.tif", data.astype("u2"), compression="zlib", predictor=True, **grey)
tifffile.imwrite("big.tif", data.astype("f4"), bigtiff=True, byteorder=">", rowsperstrip=2, **grey)
tifffile.imwrite("tiled.tif", data.astype("f4"), tile=(16, 16), **grey)
tifffile.imwrite("part9.tif", data[:7].astype("u2"), **grey)
tifffile.imwrite("part10.tif", data[7:].astype("u2"), **grey)
os.mkdir("views")
for index, image in enumerate(data, 1):
    tifffile.imwrite(f"views/View_{index}.TIF", image.astype("u2"), **grey)
flat, dark = 1000 + 10 * column[0] + row[0], 20 + column[0]
tifffile.imwrite("flats.tif", np.stack([flat - 3, flat + 3]).astype("u2"), **grey)
np.save("dark.npy", dark)

with h5py.File("exchange.h5", "w") as file:
    file["exchange/data"], file["exchange/data_white"], file["exchange/data_dark"] = data.astype("u2"), np.stack([flat - 3, flat + 3]), dark[None]
    file["exchange/theta"] = np.radians(10 * np.arange(12))
    file["exchange/theta"].attrs["units"] = "rad"
    file["measurement/instrument/detector/actual_pixel_size_x"] = 2.5
    file["measurement/instrument/detector/actual_pixel_size_x"].attrs["units"] = "microns"

parameters = dict(angles=10.0 * np.arange(12), distanceSourceOrigin=400.0, distanceSourceDetector=550.0, pixelSize=0.05, pixelSizePost=0.2,
                  target="Mo", voltage="45", xRayFilter="Al", xRayFilterThickness="0.5")
scipy.io.savemat("helsinki.mat", {"CtData": {"type": "2d", "sinogram": data[:, 0] / 100, "parameters": parameters}}, do_compression=True)
for unit in ["Centimetres", "inch"]:
    scipy.io.savemat(f"helsinki-{unit}.mat", {"CtData": {"sinogram": data[:, 0] / 100, "parameters": {**parameters, "distanceUnit": unit}}})
