"""Writes the DICOM files that standard input describes as JSON, so that the reader is tested against pydicom."""
import json
import os
import sys

import numpy as np
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.encaps import encapsulate
from pydicom.filebase import DicomBytesIO
from pydicom.filewriter import write_file_meta_info


def data_set(attributes):
    made = Dataset()
    for key, value in attributes.items():
        if value is None:
            continue
        if key.startswith("0x"):
            made.add_new(int(key, 16), *value)
        elif key.endswith("Sequence"):
            setattr(made, key, [data_set(item) for item in value])
        else:
            setattr(made, key, value)
    return made


def rename_syntax(path, meta, syntax):
    """pydicom refuses to write a transfer syntax that is newer than itself."""
    with open(path, "rb") as source:
        data = source.read()
    meta.TransferSyntaxUID = syntax
    header = DicomBytesIO()
    write_file_meta_info(header, meta)
    with open(path, "wb") as target:
        target.write(data[:132] + header.getvalue() + data[144 + int.from_bytes(data[140:144], "little"):])


for file in json.load(sys.stdin):
    made = data_set(file["attributes"])
    if "pixels" in file:
        made.add_new(0x7FE00010, "OW", np.array(file["pixels"]).astype(f"<u{made.BitsAllocated // 8}").tobytes())
    if "fragment" in file:
        made.add_new(0x7FE00010, "OB", encapsulate([bytes(file["fragment"])]))
        made[0x7FE00010].is_undefined_length = True
    made.file_meta = FileMetaDataset()
    made.is_little_endian, made.is_implicit_VR = True, file.get("implicit", False)
    made.file_meta.TransferSyntaxUID = "1.2.840.10008.1.2" + (".4.90" if "fragment" in file else "" if made.is_implicit_VR else ".1")
    os.makedirs(os.path.dirname(file["path"]), exist_ok=True)
    made.save_as(file["path"], write_like_original=False)
    if "syntax" in file:
        rename_syntax(file["path"], made.file_meta, "1.2.840.10008.1.2" + file["syntax"])
