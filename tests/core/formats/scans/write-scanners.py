"""Writes exact projections of one lopsided phantom as each kind of scanner would: write-scanners.py FOLDER PHANTOM_JSON

Every format's rays come from its own description, not from Sinoptic's geometry.
"""
import json
import os
import sys
import zlib

import h5py
import numpy as np
import tifffile
from pydicom.dataset import Dataset, FileMetaDataset

os.chdir(sys.argv[1])
PHANTOM = json.loads(sys.argv[2])
ROWS, COLUMNS, PITCH, TO_AXIS, TO_DETECTOR = 12, 48, 8.0, 400.0, 700.0
ROW, COLUMN = np.indices((ROWS, COLUMNS))
X, Y, Z = np.eye(3)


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
TURN, HALF = np.arange(60) * 6.0, np.arange(45) * 4.0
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


def dicom(path, pixels, implicit=False, private=(), **attributes):
    made = data_set(private, **{
        "SOPClassUID": "1.2.840.10008.5.1.4.1.1.66", "SOPInstanceUID": f"2.25.{zlib.crc32(path.encode())}",
        "StudyInstanceUID": "2.25.1", "SeriesInstanceUID": "2.25.2", "PatientID": "P1", "SamplesPerPixel": 1,
        "PhotometricInterpretation": "MONOCHROME2", "BitsAllocated": 16, "BitsStored": 16, "HighBit": 15,
        "PixelRepresentation": 0, "Rows": pixels.shape[-2], "Columns": pixels.shape[-1], **attributes})
    if pixels.ndim == 3:
        made.NumberOfFrames = len(pixels)
    made.add_new(0x7FE00010, "OW", np.round(pixels).astype("<u2").tobytes())
    made.file_meta = FileMetaDataset()
    made.is_little_endian, made.is_implicit_VR = True, implicit
    made.file_meta.TransferSyntaxUID = "1.2.840.10008.1.2" + ("" if implicit else ".1")
    os.makedirs(os.path.dirname(path), exist_ok=True)
    made.save_as(path, write_like_original=False)


def data_set(private=(), **attributes):
    made = Dataset()
    for element in private:
        made.add_new(*element)
    for keyword, value in attributes.items():
        setattr(made, keyword, value)
    return made


def ct_pd_views(count, start=0.3, feed=0.0, flying=False, columns=COLUMNS):
    """Pixels, the detector's tags and the view's own, for each view."""
    c0, r0 = columns / 2 + 1.125, 6.5
    for view in range(count):
        phi, z0 = (start + view * 2 * np.pi / 48) % (2 * np.pi), feed * (view - count / 2)
        d_phi, d_z, d_rho = (0.004 * (-1) ** view, 1.5 * (-1) ** (view // 2), 6.0 * (-1) ** (view // 2)) if flying else (0, 0, 0)
        g, rise = (COLUMN[:, :columns] + 1 - c0) * PITCH / TO_DETECTOR, (ROW[:, :columns] + 1 - r0) * PITCH
        pixels = np.stack([-TO_AXIS * np.sin(phi) + TO_DETECTOR * np.sin(phi + g),
                           TO_AXIS * np.cos(phi) - TO_DETECTOR * np.cos(phi + g), z0 - rise], -1)
        source = np.array([-(TO_AXIS + d_rho) * np.sin(phi + d_phi), (TO_AXIS + d_rho) * np.cos(phi + d_phi), z0 + d_z])
        photons = (1 + view % 3) * (1e5 - 1000 * np.abs(np.arange(columns) - 20))
        yield (integrals(source * [1, -1, 1], pixels * [1, -1, 1]) + 0.1) / 1e-4, [
            (0x70291002, "FL", PITCH), (0x70291006, "FL", PITCH), (0x7029100B, "CS", "CYLINDRICAL"), (0x70291010, "US", ROWS),
            (0x70291011, "US", columns), (0x70311003, "FL", TO_AXIS), (0x70311031, "FL", TO_DETECTOR),
            (0x70311033, "FL", [c0, r0]), (0x70391009, "CS", "YES"),
        ], [(0x70311001, "FL", phi), (0x70311002, "FL", z0), (0x7033100B, "FL", d_phi), (0x7033100C, "FL", d_z),
            (0x7033100D, "FL", d_rho), (0x70331065, "FL", list(photons))]


SCALED = {"Modality": "CT", "RescaleSlope": "0.0001", "RescaleIntercept": "-0.1"}


def ct_pd(folder, views, source=1, kv=120, water="0.02", **more):
    for number, (pixels, detector, own) in enumerate(views, 1):
        private = [*detector, *own, (0x70331063, "US", source), (0x70411001, "DS", water)]
        dicom(f"{folder}/{zlib.crc32(bytes([number]))}.dcm", pixels.T, True, private, InstanceNumber=number, KVP=kv,
              SeriesInstanceUID=f"2.25.3{source}", SeriesNumber=source, **SCALED, **more)


ct_pd("ctpd", ct_pd_views(144, feed=-0.8, flying=True))
ct_pd("ctpd-dual/a", ct_pd_views(48), kv=140, PatientPosition="FFS")
ct_pd("ctpd-dual/b", ct_pd_views(48, start=1.95), source=2, kv=80, water="0.025", PatientPosition="FFS")
ct_pd("ctpd-unequal/a", ct_pd_views(12))
ct_pd("ctpd-unequal/b", ct_pd_views(12, columns=30), source=2)
views = list(ct_pd_views(48, flying=True))
dicom("ctpd-frames/all.dcm", np.array([pixels for pixels, _, _ in views]), private=views[0][1], **SCALED,
      PerFrameFunctionalGroupsSequence=[data_set([(0x70311100, "SQ", [data_set(own)])]) for _, _, own in views])


def c_arm(degrees):
    """The angle is the detector's, from the chest towards the left. The image is seen from the detector, head up."""
    views = []
    for a in np.radians(degrees):
        towards, right = np.array([np.sin(a), -np.cos(a), 0]), np.array([np.cos(a), np.sin(a), 0])
        u, v = (COLUMN - (COLUMNS - 1) / 2) * PITCH, (ROW - (ROWS - 1) / 2) * 7
        views.append(integrals(-TO_AXIS * towards, grid((TO_DETECTOR - TO_AXIS) * towards, right, -Z, u, v)))
    return np.array(views)


sweep = -110 + 3.0 * np.arange(74)
C_ARM = {"DistanceSourceToDetector": TO_DETECTOR, "DistanceSourceToPatient": TO_AXIS, "ImagerPixelSpacing": [7, PITCH], "KVP": 90}
dicom("xa/run.dcm", 60000 * np.exp(-c_arm(sweep)), Modality="XA", PositionerPrimaryAngle=-110, PixelIntensityRelationship="LIN",
      PositionerPrimaryAngleIncrement=list(sweep + 110), **C_ARM)
table = data_set([(0x00283002, "US", [4096, 0, 16]), (0x00283006, "OW", np.round(60000 * np.exp(-np.arange(4096) / 800)).astype("<u2").tobytes())])
dicom("xa-log/run.dcm", 800 * c_arm(sweep), Modality="XA", PositionerPrimaryAngle=-110, PixelIntensityRelationship="LOG",
      PositionerPrimaryAngleIncrement=3, ModalityLUTSequence=[table], **C_ARM)
dicom("xa-enhanced/run.dcm", 60000 * np.exp(-c_arm(sweep)), Modality="XA", KVP=90,
      SharedFunctionalGroupsSequence=[data_set(
          XRayGeometrySequence=[data_set(DistanceSourceToDetector=TO_DETECTOR, DistanceSourceToIsocenter=TO_AXIS)],
          FramePixelDataPropertiesSequence=[data_set(ImagerPixelSpacing=[7, PITCH])])],
      PerFrameFunctionalGroupsSequence=[data_set(PositionerPositionSequence=[data_set(PositionerPrimaryAngle=a)]) for a in sweep])
for number, (angle, view) in enumerate(zip(TURN - 180, c_arm(TURN - 180))):
    charge = 1000 * (1 + number % 2)
    dicom(f"dx/{number}.dcm", 30 * charge * np.exp(-view), Modality="DX", InstanceNumber=number, PositionerPrimaryAngle=angle,
          ExposureInuAs=charge, PixelIntensityRelationship="LIN", PixelIntensityRelationshipSign=1, FilterMaterial="ALUMINUM",
          FilterThicknessMinimum=2.5, FilterThicknessMaximum=2.5, **C_ARM)
for number in range(2):
    dicom(f"chest/{number}.dcm", flat, Modality="DX", InstanceNumber=number, PositionerPrimaryAngle=90 * number, **C_ARM)

# IEC 61217: at gantry angle 0 the source is overhead, and the receptor's y points to the head.
for number, g in enumerate(np.radians(TURN)):
    up, right, slide = np.array([np.sin(g), -np.cos(g), 0]), np.array([np.cos(g), np.sin(g), 0]), [14 + number % 2, -6]
    pixels = grid((TO_AXIS - TO_DETECTOR) * up, right, Z, slide[0] - 190 + PITCH * COLUMN, slide[1] + 40 - 7 * ROW)
    dicom(f"portal/RI.{number}.dcm", 65535 - 60000 * np.exp(-integrals(TO_AXIS * up, pixels)), Modality="RTIMAGE",
          InstanceNumber=number, GantryAngle=TURN[number], RadiationMachineSAD=TO_AXIS, RTImageSID=TO_DETECTOR,
          ImagePlanePixelSpacing=[7, PITCH], RTImagePosition=[-190, 40], XRayImageReceptorTranslation=[*slide, TO_AXIS - TO_DETECTOR],
          PixelIntensityRelationship="LIN", PixelIntensityRelationshipSign=-1, ExposureSequence=[data_set(KVP=6000)])

# A breast 120 mm thick, about the origin, on a support 10 mm over the detector. The source swings about a point 20 mm
# over that. Rows of the image run from the patient's left to right, and its first column is at the chest wall.
swing, views = np.linspace(-20, 20, 9), []
for a in np.radians(swing):
    pixels = grid(70 * Y, -X, -Z, (COLUMN.T - (COLUMNS - 1) / 2) * PITCH, (ROW.T + 0.5) * 7)
    views.append(60000 * np.exp(-integrals(50 * Y + 630 * np.array([np.sin(a), -np.cos(a), 0]), pixels)))
dicom("breast/sweep.dcm", np.array(views), Modality="MG", SOPClassUID="1.2.840.10008.5.1.4.1.1.13.1.5", PatientOrientation=["A", "R"],
      KVP=30, AnodeTargetMaterial="RHODIUM", BodyPartThickness=120, SharedFunctionalGroupsSequence=[data_set(
          XRayGeometrySequence=[data_set(DistanceSourceToDetector=650, DistanceSourceToIsocenter=630, DistanceSourceToPatient=640)],
          XRayFilterSequence=[data_set(FilterMaterial="SILVER", FilterThicknessMinimum=0.05)],
          FramePixelDataPropertiesSequence=[data_set(ImagerPixelSpacing=[PITCH, 7], PixelIntensityRelationship="LIN")])],
      PerFrameFunctionalGroupsSequence=[data_set(PositionerPositionSequence=[data_set(PositionerPrimaryAngle=45 + a)]) for a in swing])
