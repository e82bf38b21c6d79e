"""Beamlines' folders, scanners' side files, RTK and NXtomo."""
import os
import zlib

import h5py
import numpy as np
import tifffile

from rays import COLUMN, COLUMNS, PITCH, ROW, ROWS, TO_AXIS, TO_DETECTOR, TURN, X, Y, Z, grid, integrals


def turntable(degrees, axis=(COLUMNS - 1) / 2, level=(ROWS - 1) / 2, parallel=False):
    """Seen from the source, with the table turning clockwise from above as the angle grows."""
    views = []
    for t in np.radians(degrees):
        ahead, right = np.array([-np.sin(t), np.cos(t), 0]), np.array([np.cos(t), np.sin(t), 0])
        pitch = PITCH / 2 if parallel else PITCH
        pixels = grid((TO_DETECTOR - TO_AXIS) * ahead, right, -Z, (COLUMN - axis) * pitch, (ROW - level) * pitch)
        views.append(integrals(pixels - ahead if parallel else -TO_AXIS * ahead, pixels))
    return np.array(views)


def write(path, content):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "wb") as file:
        file.write(content.replace("\n", "\r\n").encode() if isinstance(content, str) else content)


def tiffs(pattern, images, first=0):
    os.makedirs(os.path.dirname(pattern), exist_ok=True)
    for number, image in enumerate(images, first):
        tifffile.imwrite(pattern % number, np.round(image).astype("u2"))


# A beamline's folders
HALF = np.arange(45) * 4.0
flat, dark = 40000 + 100 * COLUMN + 50 * ROW, 200 + COLUMN
beamline = dark + (flat - dark) * np.exp(-turntable(HALF, axis=24.2, parallel=True))
tiffs("tiff/Tomo/dark_nut_%d.tif", beamline, 1)
tiffs("tiff/Flat_Before/dark_nut_%d.tif", [flat - 100] * 2)
tiffs("tiff/Flat_After/dark_nut_%d.tif", [flat + 100] * 2)
tiffs("tiff/dark_nut_dark_%02d.TIFF", [dark] * 3)
write("tiff/Angles.csv", "Winkel\n" + "".join(f"{a:.1f}\n".replace(".", ",") for a in [0, 0, *HALF, HALF[-1]]))
for name, angles in {"full": TURN, "closed": np.linspace(0, 360, 61), "half": HALF, "short": np.arange(40) * 3.0}.items():
    tiffs(f"sinogram-{name}/slice%d.tif", [50000 * np.exp(-turntable(angles, axis=24.2, parallel=True)[:, 5])])
write("raw/stack.bin", bytes(100) + (30000 * np.exp(-turntable(TURN))).astype(">u2").tobytes())

# Nikon, once as seen from behind the detector
for name, mirrored in {"nikon": False, "nikon-mirrored": True}.items():
    images = 60000 * np.exp(-turntable(10 + TURN, axis=25.5))
    tiffs(f"{name}/part 7_%04d.tif", images[..., ::-1] if mirrored else images, 1)
    tiffs(f"{name}/part 7_flat_%d.tif", [flat])
    offset = -16 if mirrored else 16
    write(f"{name}/part 7.xtekct", f"""[XTekCT]
Name=part 7
InputFolderName=
SrcToObject={TO_AXIS}
SrcToDetector={TO_DETECTOR}
DetectorPixelsX={COLUMNS}
DetectorPixelsY={ROWS}
DetectorPixelSizeX={PITCH}
DetectorPixelSizeY={PITCH}
CentreOfRotationTop={offset}
CentreOfRotationBottom={offset}
WhiteLevel=60000.0
Projections=60
InitialAngle=10
AngularStep=6
[CTPro]
Filter_ThicknessMM=0.250
Filter_Material=Copper
[Xrays]
XraykV=160
""")

# SkyScan: a short scan against the sense that its log suggests, and one with it
for name, sign in {"skyscan": -1, "skyscan-reversed": 1}.items():
    tiffs(f"{name}/Tooth1~00%08d.tif", 57000 * np.exp(-turntable(sign * 3.0 * np.arange(74), axis=22.5, level=4.5)))
    tiffs(f"{name}/Tooth1~00_rec%08d.tif", [flat] * 9)
    log = f"""[System]
Scanner=SkyScan1272
Camera Pixel Size (um)=  {PITCH * 500}
[Acquisition]
Filename Prefix=Tooth1~00
Number Of Files=  74
Number of Rows= {ROWS}
Number Of Columns= {COLUMNS}
Camera binning=2x2
Optical Axis (line)=  7
Camera to Source (mm)={TO_DETECTOR}
Object to Source (mm)={TO_AXIS}
Source Voltage (kV)=  80
Reference Intensity=57000
Rotation Step (deg)=3.000
Filter=Al 0.5mm + Cu 38um
Rotation Direction=CC
[Reconstruction]
Filter type=0
"""
    write(f"{name}/Tooth1~00.log", log)
    write(f"{name}/Tooth1~00_rec.log", log + "[File name convention]\nFilename Prefix=Tooth1_rec\n")

# Phoenix, with the image that closes the turn
tiffs("phoenix/plug%05d.tif", 9000 * np.exp(-turntable(np.arange(61) * -6.0, axis=24.5, level=6)), 1)
write("phoenix/plug.pca", f"""[Geometry]
FDD={TO_DETECTOR}
FOD={TO_AXIS}
VoxelSizeX={PITCH * TO_AXIS / TO_DETECTOR}
cx=24.5
cy=6
[CalibValue]
NumberImages=18
[CT]
NumberImages=60
RotationSector=360.000
[Image]
DimX={COLUMNS}
DimY={ROWS}
FreeRay=9000
[Detector]
PixelsizeX={PITCH / 2}
PixelsizeY={PITCH / 2}
Binning=1
[Warmup]
Voltage=185
[Xray]
Voltage=120
Filter=0.2Cu
""")


def rtk(name, varying, shared, compressed=False):
    """RTK turns the volume by the Euler angles' negatives; y is the axis and z points up."""
    def about(axis, degrees):
        i, j = (axis + 1) % 3, (axis + 2) % 3
        matrix, a = np.eye(3), np.radians(degrees)
        matrix[i, i], matrix[i, j], matrix[j, i], matrix[j, j] = np.cos(a), -np.sin(a), np.sin(a), np.cos(a)
        return matrix

    def tags(values):
        return "".join(f"  <{key}>{value}</{key}>\n" for key, value in values.items())

    shared = {"SourceToIsocenterDistance": TO_AXIS, "SourceToDetectorDistance": TO_DETECTOR, **shared}
    origin, images, xml = (-170.0, -50.0), [], ""
    for view in range(60):
        own = {"GantryAngle": (271 + 6 * view) % 360, **varying(view)}
        xml += f"<Projection>\n{tags(own)}<Matrix>0 0 0 0</Matrix></Projection>\n"
        get = lambda key: {**shared, **own}.get(key, 0)
        turn = about(2, -get("InPlaneAngle")) @ about(0, -get("OutOfPlaneAngle")) @ about(1, -get("GantryAngle"))
        to_patient = np.array([X, -Z, Y]) @ turn.T
        u, v = origin[0] + PITCH * COLUMN + get("ProjectionOffsetX"), origin[1] + PITCH * ROW + get("ProjectionOffsetY")
        radius, reach, height = get("RadiusCylindricalDetector"), get("SourceToDetectorDistance"), get("SourceToIsocenterDistance")
        side, bow = (radius * np.sin(u / radius), radius * (1 - np.cos(u / radius))) if radius else (u, 0 * u)
        pixels = np.stack([side, v, height - reach + bow], -1)
        source = np.array([get("SourceOffsetX"), get("SourceOffsetY"), height]) if reach else pixels + Z
        images.append(integrals(source @ to_patient.T, pixels @ to_patient.T))
    write(f"{name}/geometry.xml", '<?xml version="1.0"?>\n<!DOCTYPE RTKGEOMETRY>\n<RTKThreeDCircularGeometry version="3">\n'
          f"{tags(shared)}{xml}</RTKThreeDCircularGeometry>\n")
    data = np.array(images, "<f4").tobytes()
    header = (f"ObjectType = Image\nNDims = 3\nBinaryData = True\nBinaryDataByteOrderMSB = False\nCompressedData = {compressed}\n"
              f"TransformMatrix = 1 0 0 0 1 0 0 0 1\nOffset = {origin[0]} {origin[1]} 0\nElementSpacing = {PITCH} {PITCH} 1\n"
              f"DimSize = {COLUMNS} {ROWS} 60\nElementType = MET_FLOAT\nElementDataFile = ")
    if compressed:
        write(f"{name}/stack.mhd", header + "stack.zraw\n")
        write(f"{name}/stack.zraw", zlib.compress(data))
    else:
        write(f"{name}/projections.mha", (header + "LOCAL\n").encode() + data)
        write(f"{name}/fdk.mha", (header + "LOCAL\n").encode() + bytes(len(data)))


rtk("rtk", lambda view: {"ProjectionOffsetX": -21 + np.sin(view), "ProjectionOffsetY": 3, "SourceOffsetX": np.cos(view),
                         "SourceToDetectorDistance": TO_DETECTOR + 5 * np.sin(view)}, {})
rtk("rtk-arc", lambda view: {}, {"RadiusCylindricalDetector": TO_DETECTOR, "ProjectionOffsetX": -30}, compressed=True)
rtk("rtk-helix", lambda view: {"SourceOffsetY": view - 25, "ProjectionOffsetY": view - 25}, {})
rtk("rtk-leaning", lambda view: {}, {"InPlaneAngle": 357, "OutOfPlaneAngle": 4, "ProjectionOffsetX": -25})
rtk("rtk-parallel", lambda view: {}, {"SourceToDetectorDistance": 0, "ProjectionOffsetX": -12})

# NXtomo, with its frames in a second file
os.makedirs("nexus")
frames = [dark, flat - 100, *beamline[:20], 0 * flat, *beamline[20:], flat + 100]
with h5py.File("nexus/frames.h5", "w") as file:
    file["entry/data"] = np.round(frames).astype("u2")
for name, link in {"scan.nxs": "frames.h5", "../astray.nxs": "../elsewhere/frames.h5"}.items():
    with h5py.File(f"nexus/{name}", "w") as file:
        entry = file.create_group("entry1/tomo_entry")
        entry["definition"] = "NXtomo"
        entry["instrument/detector/data"] = h5py.ExternalLink(link, "/entry/data")
        entry["instrument/detector/image_key"] = [2, 1, *[0] * 20, 3, *[0] * 25, 1]
        entry["data/image_key"] = h5py.SoftLink("/entry1/tomo_entry/instrument/detector/image_key")
        entry["data/loop"] = h5py.SoftLink("/entry1")
        for path, value, unit in [("sample/rotation_angle", [0, 0, *HALF[:20], 7, *HALF[20:], 0], "degree"),
                                  ("instrument/detector/x_pixel_size", PITCH / 2000, "m"),
                                  ("instrument/beam/incident_energy", 53000, "eV")]:
            entry[path] = value
            entry[path].attrs["units"] = unit
