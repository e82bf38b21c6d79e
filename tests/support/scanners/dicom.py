"""DICOM-CT-PD, and radiographs that go round the patient."""
import os
import zlib

import numpy as np
from pydicom.dataset import Dataset, FileMetaDataset

from rays import COLUMN, COLUMNS, PITCH, ROW, ROWS, TO_AXIS, TO_DETECTOR, TURN, X, Y, Z, grid, integrals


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
    dicom(f"chest/{number}.dcm", 40000 + 100 * COLUMN, Modality="DX", InstanceNumber=number, PositionerPrimaryAngle=90 * number, **C_ARM)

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
