"""Times parallelproj's list-mode pair: parallelproj.py LIBRARY JSON, in a folder that holds the events. See time-of-flight.ts."""
import json
import sys
import time
from ctypes import CDLL, c_float, c_int, c_longlong, c_short, c_ubyte, sizeof
from pathlib import Path

library, work = CDLL(sys.argv[1]), json.loads(sys.argv[2])


def read(name, kind):
    data = Path(name).read_bytes()
    return (kind * (len(data) // sizeof(kind))).from_buffer_copy(data)


def floats(*values):
    return (c_float * len(values))(*values)


starts, ends, volume, times = read("starts", c_float), read("ends", c_float), read("volume", c_float), read("times", c_short)
values, behind = (c_float * len(times))(), type(volume)()
origin = floats(*[(1 - count) * pitch / 2 for count, pitch in zip(work["shape"], work["voxel"])])


def seconds(function, image):
    start = time.perf_counter()
    function(starts, ends, image, origin, floats(*work["voxel"]), values, c_longlong(len(times)), (c_int * 3)(*work["shape"]),
             c_float(work["width"]), floats(work["sigma"]), floats(0), c_float(3), times, c_ubyte(0), c_ubyte(0))
    return time.perf_counter() - start


total = seconds(library.joseph3d_fwd_tof_lm, volume) + seconds(library.joseph3d_back_tof_lm, behind)
Path("values").write_bytes(values)
Path("seconds").write_text(str(total))
